//! When a solver is killed.

use std::time::Duration;

use evenload_proto::v1::{self, Ending};

/// What holds for every solve, beside the limits of its task.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// How long a solver may run past its time limit.
    pub grace: Duration,
    /// The most resident memory that it may have, in bytes.
    pub memory: Option<u64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { grace: Duration::from_secs(5), memory: None }
    }
}

impl Limits {
    pub(crate) fn most_memory(&self, task: &v1::Task) -> u64 {
        self.memory.into_iter().chain(task.memory_limit_bytes).min().unwrap_or(u64::MAX)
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
        (watched.as_secs_f64() > task.time_limit_seconds + self.grace.as_secs_f64())
            .then(|| (Ending::Overrun, format!("the solver was killed {:?} past its time limit", self.grace)))
    }
}
