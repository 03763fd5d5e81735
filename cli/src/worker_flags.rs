//! The flags that say how a worker works, wherever its coordinator is.

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use clap::{Args, FromArgMatches};
use evenload_launch::Allocation;
use evenload_proto::Coordinators;
use evenload_worker::Options;

use crate::exit::bad_input;
use crate::slot_args::SlotArgs;
use crate::solver_args::SolverArgs;
use crate::units;

const DEFAULT_IDLE: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub(crate) struct WorkerFlags {
    #[command(flatten)]
    slots: SlotArgs,
    #[command(flatten)]
    solvers: SolverArgs,

    /// Kill a solver at this much memory, such as 4G, and keep its best schedule [default: each slot's share of the
    /// memory that the scheduler or the cgroup allows]
    #[arg(long, env = "EVENLOAD_MEMORY_LIMIT", value_name = "SIZE", value_parser = units::bytes)]
    memory_limit: Option<u64>,

    /// Take tasks of this campaign only
    #[arg(long, env = "EVENLOAD_CAMPAIGN", value_name = "NAME")]
    campaign: Option<String>,

    /// How long this worker may still run. It takes no task that might not end in that time [default: until
    /// its Slurm or PBS job ends]
    #[arg(long, env = "EVENLOAD_WALL_TIME", value_name = "DURATION", value_parser = units::wall_time)]
    wall_time: Option<Duration>,

    /// For the job scripts of `--slurm` and `--pbs`: the time that was asked for. The job may get less or more
    #[arg(long, hide = true, value_parser = units::duration)]
    allocation_time: Option<Duration>,

    /// Exit when this worker has had no task for DURATION, or for 5s if none is given. If it cannot reach a
    /// coordinator, it tries for at least 10s
    #[arg(long, env = "EVENLOAD_EXIT_WHEN_IDLE", value_name = "DURATION", value_parser = idle)]
    #[arg(num_args = 0..=1, default_missing_value = "true")]
    exit_when_idle: Option<Idle>,
}

#[derive(Clone)]
struct Idle(Option<Duration>);

impl WorkerFlags {
    /// As `evenload worker` would read them here, variables included.
    pub(crate) fn parse(words: &[String]) -> Result<Self> {
        Self::parse_with(Self::augment_args(clap::Command::new("worker")), words)
    }

    /// Checks the flags for workers on other machines, and returns their slots and their grace.
    pub(crate) fn check(words: &[String]) -> Result<(Option<u32>, Duration)> {
        let command = Self::augment_args(clap::Command::new("worker")).mut_args(|flag| flag.env(None));
        let Self { slots, .. } = Self::parse_with(command, words)?;
        Ok((slots.count().map(u32::from), slots.limits().grace))
    }

    fn parse_with(command: clap::Command, words: &[String]) -> Result<Self> {
        let matches = command.no_binary_name(true).disable_help_flag(true).try_get_matches_from(words);
        matches.and_then(|matches| Self::from_arg_matches(&matches)).map_err(|error| {
            let text = error.to_string();
            bad_input(anyhow!(
                "--worker-flags: {}",
                text.lines().next().unwrap_or_default().trim_start_matches("error: ")
            ))
        })
    }

    pub(crate) async fn options(self, coordinators: Coordinators) -> Result<Options> {
        let began = Instant::now();
        let allocation = Allocation::of_this_process().ask_scheduler().await;
        let mut options = self.slots.options(coordinators, &allocation);
        if let Some(limit) = self.memory_limit {
            (options.limits.memory, options.limits.memory_per_core) = (Some(limit), None);
        }
        let time_left = self.wall_time.or(allocation.time_left).into_iter().chain(self.allocation_time).min();
        options.deadline = time_left.and_then(|left| began.checked_add(left));
        options.solvers = self.solvers.load()?;
        options.campaign = self.campaign;
        options.exit_when_idle = self.exit_when_idle.and_then(|idle| idle.0);
        options.place = allocation.place;
        Ok(options)
    }
}

/// The variable may be set as a switch.
fn idle(text: &str) -> Result<Idle, String> {
    match text {
        "true" | "yes" => Ok(Idle(Some(DEFAULT_IDLE))),
        "false" | "no" | "0" => Ok(Idle(None)),
        _ => units::duration(text).map(|idle| Idle(Some(idle))),
    }
}
