//! `evenload workers`.

use std::io::{self, Write};

use anyhow::Result;
use evenload_proto::v1;
use evenload_report::visible;

use crate::remote::{ManageArgs, refused};
use crate::table;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  evenload workers --all")]
pub(crate) struct Args {
    /// Also list the workers that have left or are lost
    #[arg(long)]
    all: bool,

    /// Print a line of JSON per worker
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    manage: ManageArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let request = v1::ListWorkersRequest { include_gone: args.all };
    let workers =
        args.manage.with_client(async |client| client.list_workers(request).await.map_err(refused))?;
    let workers = workers.into_inner().workers;
    if args.json {
        return Ok(workers.iter().try_for_each(|worker| writeln!(io::stdout(), "{}", json(worker)))?);
    }
    let headings = ["host", "pid", "state", "slots", "running", "done", "seen", "version", "cpu", "solvers"];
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
    Ok(())
}

/// That the worker gets no tasks, in a word, and why.
fn idled(worker: &v1::WorkerStatus) -> Option<(&'static str, &String)> {
    [("set aside", &worker.set_aside), ("held up", &worker.trouble)]
        .into_iter()
        .find(|(_, cause)| !cause.is_empty())
}

fn state(worker: &v1::WorkerStatus) -> String {
    worker.state().as_str_name().trim_start_matches("WORKER_STATE_").to_lowercase()
}

fn row(worker: &v1::WorkerStatus) -> Vec<String> {
    vec![
        worker.host.clone(),
        worker.pid.to_string(),
        match idled(worker) {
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
    })
}
