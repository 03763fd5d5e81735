//! `evenload workers stop`.

use std::io::{self, Write};

use anyhow::{Result, anyhow};
use evenload_proto::v1;
use evenload_report::{plural, visible};

use crate::commands::campaign::StopArgs;
use crate::exit::bad_input;
use crate::logging::say;
use crate::remote::{ManageArgs, refused};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("choice").required(true).multiple(true), after_help = "\
A worker must meet every kind of condition that is given. It exits with 0 within a few seconds, or with
--after-tasks once its solves have ended. This command does not wait for that.

Examples:
  evenload workers stop --all --after-tasks
  evenload workers stop --host lab1,lab2")]
pub(super) struct Args {
    /// The workers with these ids, which `evenload workers --json` shows
    #[arg(group = "choice", value_name = "ID")]
    ids: Vec<String>,

    /// The workers on these hosts, as `evenload workers` names them
    #[arg(long = "host", group = "choice", value_name = "HOST", value_delimiter = ',')]
    hosts: Vec<String>,

    /// The workers that were started for this campaign alone, by `run` or with --campaign
    #[arg(long, group = "choice", value_name = "NAME")]
    campaign: Option<String>,

    /// Every worker, and also every run, so that none starts other workers in their place
    #[arg(long, group = "choice", conflicts_with_all = ["ids", "hosts", "campaign"])]
    all: bool,

    #[command(flatten)]
    how: StopArgs,
    #[command(flatten)]
    manage: ManageArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let request = v1::StopWorkersRequest {
        stop: args.how.stop().into(),
        all: args.all,
        worker_ids: args.ids.clone(),
        hosts: args.hosts.clone(),
        campaign: args.campaign,
    };
    let answer =
        args.manage.with_client(async |client| client.stop_workers(request).await.map_err(refused))?;
    let v1::StopWorkersResponse { workers, runs } = answer.into_inner();
    if workers.is_empty() && !args.all {
        return Err(bad_input(anyhow!("no active worker matches; `evenload workers` lists them")));
    }
    let and_runs = if runs > 0 { format!(" and {}", plural(runs, "run")) } else { String::new() };
    let asked = plural(workers.len() as u64, "worker");
    writeln!(io::stdout(), "Asked {asked}{and_runs} to stop {}.", args.how.when())?;

    let matches =
        |word: &str| workers.iter().any(|it| it.host == word || it.worker_id.eq_ignore_ascii_case(word));
    for word in args.ids.iter().chain(&args.hosts).filter(|word| !matches(word)) {
        say(format_args!("note: no active worker matches {}", visible(word)));
    }
    let too_old = workers.iter().filter(|worker| !worker.takes_stop).count();
    if too_old > 0 {
        say(format_args!(
            "note: {too_old} of them cannot be made to exit, because a worker of an earlier release does not know \
             the request. Such a worker gets no more tasks; end it with SIGTERM or Ctrl-C"
        ));
    }
    if !args.all && workers.iter().any(|worker| !worker.place.is_empty()) {
        say(
            "note: a run has started some of them, and may start others in their place; `evenload campaign stop` ends a run",
        );
    }
    Ok(())
}
