//! The flags for a worker's slots, shared by `worker` and `run`.

use std::num::NonZero;
use std::time::Duration;

use evenload_launch::{Allocation, most_slots};
use evenload_proto::Coordinators;
use evenload_supervisor::Limits;
use evenload_worker::Options;

use crate::units;

/// Each slot takes one of the 512 threads that the runtime has for blocking work.
const MAX_SLOTS: i64 = 500;

#[derive(clap::Args)]
pub(crate) struct SlotArgs {
    /// The number of tasks to solve at once, which is at most the number of CPUs that this process may use
    /// [default: the CPUs allocated]
    #[arg(long, visible_alias = "threads", env = "EVENLOAD_SLOTS", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MAX_SLOTS))]
    slots: Option<u16>,

    /// Tie each slot to a core of its own, for steadier timings
    #[arg(long, env = "EVENLOAD_PIN_CORES", value_parser = clap::builder::BoolishValueParser::new())]
    pin_cores: bool,

    /// How long a solver may run past its time limit before it is killed [default: 5s]
    #[arg(long, env = "EVENLOAD_GRACE", value_name = "DURATION", value_parser = units::duration)]
    grace: Option<Duration>,
}

impl SlotArgs {
    /// The slots, if they are given.
    pub(crate) fn count(&self) -> Option<u16> {
        self.slots
    }

    pub(crate) fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.grace = self.grace.unwrap_or(limits.grace);
        limits
    }

    /// Those of the flags that hold on any machine, for the workers that a run starts.
    pub(crate) fn for_other_machines(&self) -> Vec<String> {
        let grace = self.grace.map(|grace| format!("--grace={}", grace.as_secs_f64()));
        grace.into_iter().chain(self.pin_cores.then(|| "--pin-cores".to_owned())).collect()
    }

    pub(crate) fn options(&self, coordinators: Coordinators, allocation: &Allocation) -> Options {
        let slots = self.slots.map_or(allocation.cpus.get().min(MAX_SLOTS as usize), usize::from);
        let mut options = Options::new(coordinators, NonZero::new(slots).unwrap_or(allocation.cpus));
        // Solves that share a CPU spoil each other's times. Too many pinned slots are an error, later.
        let most = most_slots();
        if options.slots > most && !self.pin_cores {
            tracing::warn!(
                "using {most} slots and not {slots}, since this process may use only so many CPUs"
            );
            options.slots = most;
        }
        options.pin_cores = self.pin_cores;
        options.limits = self.limits();
        options.limits.memory_per_core = allocation.memory_for_each(options.slots);
        options
    }
}
