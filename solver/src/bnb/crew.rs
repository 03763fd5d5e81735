//! What the threads of one search share: the best schedule, the best bound, and whether to stop.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use evenload_problem::certificate::Step;

use super::packing::Packing;

/// The steps that refute every value below some bound, or `None` if they are too many to keep or are kept elsewhere.
pub(crate) type Proof = Option<Arc<[Step]>>;

/// About the size of `step` as JSON.
pub(super) fn json_bytes(step: &Step) -> usize {
    let digits = |price: &i64| 3 + price.unsigned_abs().checked_ilog10().unwrap_or(0) as usize;
    match step {
        Step::Prices(prices) | Step::Cover(prices) | Step::List { prices, .. } | Step::Rank(prices) => {
            64 + prices.kinds.iter().chain(&prices.caps).map(digits).sum::<usize>()
        }
        Step::Level | Step::Search => 9,
        Step::Hold(hold) => 72 + 4 * hold.jobs.len(),
        _ => 112,
    }
}

/// The best that any thread has.
pub(super) struct Best {
    pub(super) packing: Packing,
    pub(super) value: u128,
    pub(super) bound: u128,
    pub(super) proof: Proof,
}

#[derive(Clone)]
pub(super) struct Crew {
    /// The best, and how often that has changed. A thread that has seen as many changes need not take the lock.
    board: Arc<(Mutex<Best>, AtomicU64)>,
    /// Once this is set, every thread ends as it does at the deadline.
    pub(super) is_dismissed: Arc<AtomicBool>,
}

impl Crew {
    pub(super) fn new(best: Best) -> Self {
        Self { board: Arc::new((Mutex::new(best), AtomicU64::new(1))), is_dismissed: Arc::default() }
    }

    /// Threads that share this crew's best, and are dismissed on their own.
    pub(super) fn with_same_best(&self) -> Self {
        Self { board: Arc::clone(&self.board), is_dismissed: Arc::default() }
    }

    pub(super) fn changes(&self) -> u64 {
        self.board.1.load(Ordering::Acquire)
    }

    pub(super) fn best(&self) -> MutexGuard<'_, Best> {
        self.board.0.lock().expect("no thread has panicked")
    }

    /// Lets `improve` change the best, and ends the search if the schedule then meets the bound.
    pub(super) fn update(&self, improve: impl FnOnce(&mut Best)) {
        let mut best = self.best();
        improve(&mut best);
        self.board.1.fetch_add(1, Ordering::Release);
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
