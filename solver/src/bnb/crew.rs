//! What the threads of one search share: the best schedule, the best bound, and whether to stop.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use evenload_problem::certificate::Step;

use super::packing::Packing;

/// The steps that refute every value below some bound, or `None` if they are too many to keep.
pub(crate) type Proof = Option<Vec<Step>>;

/// The best that any thread has.
pub(super) struct Best {
    pub(super) packing: Packing,
    pub(super) value: u128,
    pub(super) bound: u128,
    pub(super) proof: Proof,
}

pub(super) struct Crew {
    best: Mutex<Best>,
    /// How often `best` has changed. A thread that has seen as many need not take the lock.
    changes: AtomicU64,
    /// Once this is set, every thread ends as it does at the deadline.
    pub(super) is_dismissed: Arc<AtomicBool>,
}

impl Crew {
    pub(super) fn new(best: Best) -> Arc<Self> {
        Arc::new(Self { best: Mutex::new(best), changes: AtomicU64::new(0), is_dismissed: Arc::default() })
    }

    pub(super) fn changes(&self) -> u64 {
        self.changes.load(Ordering::Acquire)
    }

    pub(super) fn best(&self) -> MutexGuard<'_, Best> {
        self.best.lock().expect("no thread has panicked")
    }

    /// Lets `improve` change the best, and ends the search if the schedule then meets the bound.
    pub(super) fn update(&self, improve: impl FnOnce(&mut Best)) {
        let mut best = self.best();
        improve(&mut best);
        self.changes.fetch_add(1, Ordering::Release);
        if best.value <= best.bound {
            self.dismiss();
        }
    }

    pub(super) fn dismiss(&self) {
        self.is_dismissed.store(true, Ordering::Relaxed);
    }
}

/// Dismisses the crew if its thread panics, so that the panic is reported at once.
pub(super) struct DismissOnPanic<'a>(pub(super) &'a Crew);

impl Drop for DismissOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.dismiss();
        }
    }
}
