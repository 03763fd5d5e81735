//! `evenload workers`.

mod places;
mod stop;

use std::io::{self, Write};

use anyhow::Result;
use evenload_proto::v1;
use evenload_report::visible;

use super::campaign::{state_name, stop_name};
use crate::remote::{ManageArgs, refused};
use crate::table;

#[derive(clap::Args)]
#[command(
    args_conflicts_with_subcommands = true,
    after_help = "\
Examples:
  evenload workers --all
  evenload workers --places --json
  evenload workers stop --host lab2 --after-tasks"
)]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Option<Action>,

    /// Also list the workers that have left or are lost, and the hosts and allocations that have ended
    #[arg(long)]
    all: bool,

    /// List only the ssh hosts and the Slurm or PBS allocations where runs start workers
    #[arg(long)]
    places: bool,

    /// Print a line of JSON per worker, or with --places per host or allocation
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    manage: ManageArgs,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Ask workers to exit, at once or after their current tasks
    Stop(stop::Args),
}

pub(crate) fn run(args: Args) -> Result<()> {
    if let Some(Action::Stop(args)) = args.action {
        return stop::run(args);
    }
    let request = v1::ListWorkersRequest { include_gone: args.all };
    let (workers, runs) = args.manage.with_client(async |client| {
        let workers = client.list_workers(request).await.map_err(refused)?.into_inner().workers;
        match client.list_runs(v1::ListRunsRequest {}).await {
            // A coordinator of an earlier release starts no workers.
            Err(status) if status.code() == tonic::Code::Unimplemented => Ok((workers, Vec::new())),
            runs => Ok((workers, runs.map_err(refused)?.into_inner().runs)),
        }
    })?;
    let places = places::chosen(&runs, args.all);
    if args.places {
        return places::print(&places, args.json);
    } else if args.json {
        return Ok(workers.iter().try_for_each(|worker| writeln!(io::stdout(), "{}", json(worker)))?);
    }
    let headings =
        ["host", "pid", "state", "slots", "running", "done", "seen", "version", "cpu", "solvers", "place"];
    table::write(io::stdout(), &headings, &workers.iter().map(row).collect::<Vec<_>>())?;
    for worker in &workers {
        if let Some((standing, cause)) = idled(worker) {
            writeln!(
                io::stdout(),
                "\n{}, pid {}, {standing}: {}",
                visible(&worker.host),
                worker.pid,
                visible(cause)
            )?;
        }
    }
    if !places.is_empty() {
        writeln!(io::stdout())?;
        places::print(&places, false)?;
    }
    Ok(())
}

/// That the worker gets no tasks, in a word, and why.
fn idled(worker: &v1::WorkerStatus) -> Option<(&'static str, &String)> {
    [("set aside", &worker.set_aside), ("held up", &worker.trouble)]
        .into_iter()
        .find(|(_, cause)| !cause.is_empty())
}

fn state(worker: &v1::WorkerStatus) -> String {
    state_name(worker.state().as_str_name())
}

fn row(worker: &v1::WorkerStatus) -> Vec<String> {
    vec![
        worker.host.clone(),
        worker.pid.to_string(),
        match idled(worker) {
            _ if worker.state() == v1::WorkerState::Active && worker.stop() != v1::Stop::Unspecified => {
                "stopping".to_owned()
            }
            Some((standing, _)) if worker.state() == v1::WorkerState::Active => standing.to_owned(),
            _ => state(worker),
        },
        worker.slots.to_string(),
        worker.running.to_string(),
        worker.done.to_string(),
        format!("{:.0} s ago", worker.seconds_since_seen.max(0.0)),
        worker.evenload_version.clone(),
        worker.cpu_model.clone(),
        worker.solvers.join(","),
        worker.place.clone(),
    ]
}

fn json(worker: &v1::WorkerStatus) -> serde_json::Value {
    serde_json::json!({
        "worker_id": worker.worker_id,
        "host": worker.host,
        "pid": worker.pid,
        "state": state(worker),
        "slots": worker.slots,
        "running": worker.running,
        "done": worker.done,
        "seconds_since_seen": worker.seconds_since_seen,
        "evenload_version": worker.evenload_version,
        "cpu_model": worker.cpu_model,
        "solvers": worker.solvers,
        "set_aside": Some(&worker.set_aside).filter(|cause| !cause.is_empty()),
        "trouble": Some(&worker.trouble).filter(|cause| !cause.is_empty()),
        "place": Some(&worker.place).filter(|place| !place.is_empty()),
        "stop": stop_name(worker.stop()),
    })
}
