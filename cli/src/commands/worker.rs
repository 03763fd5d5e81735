//! `evenload worker`.

use std::time::{Duration, Instant, SystemTime};

use anyhow::Result;

use crate::database::SiteArgs;
use crate::remote::RemoteArgs;
use crate::slot_args::SlotArgs;
use crate::solver_args::SolverArgs;
use crate::{runtime, tokens, units};

const DEFAULT_IDLE: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evenload worker
  evenload worker --coordinator https://a:7466,https://b:7466 --token-file worker.token")]
pub(crate) struct Args {
    #[command(flatten)]
    slots: SlotArgs,
    #[command(flatten)]
    solvers: SolverArgs,

    /// Kill a solver at this much memory, such as 4G, and keep its best schedule
    #[arg(long, env = "EVENLOAD_MEMORY_LIMIT", value_name = "SIZE", value_parser = units::bytes)]
    memory_limit: Option<u64>,

    /// Take tasks of this campaign only
    #[arg(long, env = "EVENLOAD_CAMPAIGN", value_name = "NAME")]
    campaign: Option<String>,

    /// The time left to this worker; it takes no task that would not fit [default: until $SLURM_JOB_END_TIME]
    #[arg(long, env = "EVENLOAD_WALL_TIME", value_name = "DURATION", value_parser = units::wall_time)]
    wall_time: Option<Duration>,

    /// Exit once there has been no task for this worker for 5s, or for DURATION. With no coordinator, it waits 10s or more
    #[arg(long, env = "EVENLOAD_EXIT_WHEN_IDLE", value_name = "DURATION", value_parser = idle)]
    #[arg(num_args = 0..=1, default_missing_value = "true")]
    exit_when_idle: Option<Idle>,

    #[command(flatten)]
    remote: RemoteArgs,
    #[command(flatten)]
    site: SiteArgs,
}

#[derive(Clone)]
struct Idle(Option<Duration>);

pub(crate) fn run(args: Args) -> Result<()> {
    let mut options = args.slots.options(args.remote.remotes(&args.site, tokens::WORKER_FILE)?);
    options.limits.memory = args.memory_limit;
    options.solvers = args.solvers.load()?;
    options.campaign = args.campaign;
    options.deadline =
        args.wall_time.or_else(slurm_time_left).and_then(|left| Instant::now().checked_add(left));
    options.exit_when_idle = args.exit_when_idle.and_then(|idle| idle.0);
    runtime::until_stopped(async |stop| Ok(evenload_worker::run(options, stop.cancelled()).await?))
}

/// Slurm sets the variable from version 23.02 on.
fn slurm_time_left() -> Option<Duration> {
    let end = Duration::from_secs(std::env::var("SLURM_JOB_END_TIME").ok()?.parse().ok()?);
    Some(end.saturating_sub(SystemTime::UNIX_EPOCH.elapsed().ok()?))
}

/// The variable may be set as a switch.
fn idle(text: &str) -> Result<Idle, String> {
    match text {
        "true" | "yes" => Ok(Idle(Some(DEFAULT_IDLE))),
        "false" | "no" | "0" => Ok(Idle(None)),
        _ => units::duration(text).map(|idle| Idle(Some(idle))),
    }
}
