//! What a search may use, and why it ends.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// What a core takes for the sizes of so many jobs, and a few schedules of them.
pub(crate) fn schedule_bytes(jobs: usize, machines: usize) -> usize {
    100 * jobs + 200 * machines.min(jobs)
}

/// Why the search is over. Techniques pass it up with `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Proved,
    OutOfTime,
}

/// Why a step of a technique ends early.
#[derive(Debug)]
pub(crate) enum Halt {
    Stopped(Stop),
    /// It has had far more than its share of the work.
    Overtime,
    /// What it must keep does not fit in memory, or in a certificate.
    Full,
    /// Its LP has gone numerically astray, or shows no way on.
    Astray,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// What the step gives, or `None` if it has been given up while the search goes on.
pub(crate) fn unless_halted<T>(ended: Result<T, Halt>) -> Result<Option<T>, Stop> {
    if let Err(Halt::Stopped(stop)) = ended { Err(stop) } else { Ok(ended.ok()) }
}

#[derive(Clone)]
pub(crate) struct Limits<'a> {
    pub(crate) deadline: Instant,
    /// Either flag ends the search as the deadline does: the caller's, and that of the threads that share it.
    pub(crate) stop: Option<&'a AtomicBool>,
    pub(crate) dismissed: Option<Arc<AtomicBool>>,
    /// So does this much work.
    pub(crate) work: u64,
    pub(crate) cores: usize,
    pub(crate) memory: Budget,
    /// The most that a proof may take as JSON.
    pub(crate) proof_bytes: usize,
}

impl Limits<'_> {
    pub(crate) fn is_late(&self) -> bool {
        let mut flags = self.stop.into_iter().chain(self.dismissed.as_deref());
        Instant::now() >= self.deadline || flags.any(|flag| flag.load(Relaxed))
    }
}

/// The bytes that one thread has for lists and tables. A technique sizes them by what is free, and holds a
/// [`Grant`] for those that it keeps while others run.
#[derive(Clone)]
pub(crate) struct Budget(Arc<AtomicUsize>);

/// Bytes that go back to their budget when this is dropped.
pub(crate) struct Grant(Budget, usize);

impl Budget {
    pub(crate) fn new(bytes: usize) -> Self {
        Self(Arc::new(AtomicUsize::new(bytes)))
    }

    pub(crate) fn free(&self) -> usize {
        self.0.load(Relaxed)
    }

    /// Takes `bytes`, or all that is free.
    pub(crate) fn take(&self, bytes: usize) -> Grant {
        let bytes = bytes.min(self.free());
        self.0.fetch_sub(bytes, Relaxed);
        Grant(self.clone(), bytes)
    }
}

impl Grant {
    pub(crate) fn bytes(&self) -> usize {
        self.1
    }
}

impl Drop for Grant {
    fn drop(&mut self) {
        self.0.0.fetch_add(self.1, Relaxed);
    }
}
