//! When a solver is killed.

use std::time::Duration;

use evenload_claims::ALLOWANCE_SECONDS;
use evenload_proto::v1::{self, Ending};

/// How long before its kill a declared solver is sent SIGTERM.
pub(crate) const NOTICE: Duration = Duration::from_secs(1);

/// What holds for every solve, beside the limits of its task.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// How long a solver may run past its time limit.
    pub grace: Duration,
    /// The most resident memory that it may have, in bytes.
    pub memory: Option<u64>,
    /// The most that it may have for each of its cores.
    pub memory_per_core: Option<u64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { grace: Duration::from_secs(5), memory: None, memory_per_core: None }
    }
}

impl Limits {
    /// No worker's setting may cut into the allowance, with its kill or with the notice of that.
    fn full_grace(&self) -> Duration {
        self.grace.max(Duration::from_secs_f64(2.0 * ALLOWANCE_SECONDS))
    }

    /// How long a declared solver may run past its time limit before it is sent SIGTERM.
    pub(crate) fn grace_before_notice(&self) -> Duration {
        self.full_grace() - NOTICE.min(self.full_grace() / 2)
    }

    pub(crate) fn most_memory(&self, task: &v1::Task) -> u64 {
        let share = self.memory_per_core.map(|bytes| bytes.saturating_mul(task.cores.max(1).into()));
        [self.memory, share, task.memory_limit_bytes].into_iter().flatten().min().unwrap_or(u64::MAX)
    }

    /// What `bnb` keeps within. A worker's own limit may lower that, and never raises it.
    pub(crate) fn memory_for_bnb(&self, task: &v1::Task) -> u64 {
        self.most_memory(task).min(task.memory_limit_bytes.unwrap_or(evenload_solver::DEFAULT_MEMORY))
    }

    /// Why a solver that has run for `watched` and has reached `peak` bytes must be killed, if it must.
    pub(crate) fn breach(&self, task: &v1::Task, watched: Duration, peak: u64) -> Option<(Ending, String)> {
        if peak > self.most_memory(task) {
            return Some((
                Ending::MemoryLimit,
                format!("the solver was killed at {} MiB of memory", peak >> 20),
            ));
        }
        let grace = self.full_grace();
        (watched.as_secs_f64() > task.time_limit_seconds + grace.as_secs_f64())
            .then(|| (Ending::Overrun, format!("the solver was killed {grace:?} past its time limit")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bnb_plans_on_its_cores_shares_of_an_allocation_and_never_on_more_than_its_default() {
        let limits = Limits { memory_per_core: Some(300 << 20), ..Limits::default() };
        let planned =
            [0, 1, 3, 64].map(|cores| limits.memory_for_bnb(&v1::Task { cores, ..Default::default() }));
        assert_eq!(planned, [300 << 20, 300 << 20, 900 << 20, evenload_solver::DEFAULT_MEMORY]);
    }

    #[test]
    fn sigterm_comes_after_the_allowance_and_at_most_a_second_before_the_kill() {
        for (grace, notice, kill) in [(0, 250, 500), (500, 250, 500), (1000, 500, 1000), (5000, 4000, 5000)] {
            let limits = Limits { grace: Duration::from_millis(grace), ..Limits::default() };
            assert_eq!(
                [limits.grace_before_notice(), limits.full_grace()],
                [notice, kill].map(Duration::from_millis)
            );
        }
    }
}
