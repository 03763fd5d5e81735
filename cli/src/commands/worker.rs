//! `evenload worker`, and the worker that `--ssh` starts on a host.

use anyhow::{Result, ensure};
use evenload_launch::{AgentError, Assignment, be_agent};

use crate::database::SiteArgs;
use crate::exit::bad_input;
use crate::remote::RemoteArgs;
use crate::runtime;
use crate::worker_flags::WorkerFlags;

#[derive(clap::Args)]
#[command(after_help = "\
`evenload run` can start workers for you, with --ssh, --slurm or --pbs.

Examples:
  evenload worker
  evenload worker --join worker.join
  evenload worker --coordinator https://a:7466,https://b:7466 --token-file worker.token")]
pub(crate) struct Args {
    #[command(flatten)]
    flags: WorkerFlags,
    #[command(flatten)]
    remote: RemoteArgs,
    #[command(flatten)]
    site: SiteArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let coordinators = args.remote.for_worker(&args.site)?;
    runtime::until_stopped(async |stop| {
        Ok(evenload_worker::run(args.flags.options(coordinators).await?, stop.cancelled()).await?)
    })
}

pub(crate) fn run_over_ssh() -> Result<()> {
    runtime::until_stopped(async |signal| {
        let work = async |Assignment { coordinators, worker_flags, place, stop }| {
            let mut options = WorkerFlags::parse(&worker_flags)?.options(coordinators.into()).await?;
            options.place = place;
            evenload_worker::run(options, async { _ = signal.run_until_cancelled(stop.cancelled()).await })
                .await?;
            // Exit code 0 would tell the run not to come back, and the host may only be restarting.
            ensure!(!signal.is_cancelled(), "a signal on this host has stopped the worker");
            Ok(())
        };
        be_agent(work).await.map_err(|error| match error {
            AgentError::Replaced => bad_input(error),
            AgentError::Lost(_) => error.into(),
        })?
    })
}
