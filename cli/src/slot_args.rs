//! The flags for a worker's slots, shared by `worker` and `run`.

use std::num::NonZero;
use std::time::Duration;

use evenload_proto::Remote;
use evenload_worker::Options;

use crate::units;

/// Each slot takes one of the 512 threads that the runtime has for blocking work.
const MAX_SLOTS: i64 = 500;

#[derive(clap::Args)]
pub(crate) struct SlotArgs {
    /// The tasks solved at once, up to the CPUs that this process may use [default: the CPUs allocated]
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
    pub(crate) fn options(&self, coordinators: Vec<Remote>) -> Options {
        let mut options = Options::new(coordinators);
        let slots = self.slots.map_or(options.slots.get().min(MAX_SLOTS as usize), usize::from);
        options.slots = NonZero::new(slots).unwrap_or(options.slots);
        // Solves that share a CPU spoil each other's times. Too many pinned slots are an error, later.
        let most = evenload_worker::most_slots();
        if options.slots > most && !self.pin_cores {
            tracing::warn!(
                "using {most} slots and not {slots}, since this process may use only so many CPUs"
            );
            options.slots = most;
        }
        options.pin_cores = self.pin_cores;
        options.limits.grace = self.grace.unwrap_or(options.limits.grace);
        options
    }
}
