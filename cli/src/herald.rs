//! Passes on a fleet's news, each piece once.

use evenload_launch::FleetStatus;

use crate::detach;

#[derive(Default)]
pub(crate) struct Herald {
    errors_told: usize,
    has_begun: bool,
}

impl Herald {
    /// Logs why launchers have given up, and lets the parent of a detached run go once all have made their first try.
    pub(crate) fn tell(&mut self, fleet: &FleetStatus) {
        fleet.errors[self.errors_told..].iter().for_each(|error| tracing::error!("{error}"));
        self.errors_told = fleet.errors.len();
        if fleet.has_begun && !std::mem::replace(&mut self.has_begun, true) {
            detach::announce_beginning();
        }
    }

    pub(crate) fn has_told_beginning(&self) -> bool {
        self.has_begun
    }
}
