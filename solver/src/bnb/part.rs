//! A smaller instance that the whole search is run on, a turn at a time.

use std::convert::Infallible;

use evenload_problem::Objective;

use super::packing::Packing;
use super::progress::{Progress, Proof, Stop};
use super::reduce::Core;

pub(super) type Search = fn(&mut Progress) -> Result<Infallible, Stop>;

/// A shorter turn is not worth starting threads for.
const SHARED_TURN: u64 = 50_000_000;

pub(super) struct Part {
    pub(super) core: Core,
    objective: Objective,
    pub(super) best: Packing,
    /// The best bound so far, and its proof.
    pub(super) bound: Option<(u128, Proof)>,
}

impl Part {
    pub(super) fn new(core: Core, objective: Objective) -> Self {
        Self { best: Packing::longest_first(&core.sizes, core.machines), core, objective, bound: None }
    }

    /// Starts `search` again from the best schedule and bound. The proof is one of `parts` that are joined.
    pub(super) fn take_turn(
        &mut self,
        outer: &mut Progress,
        search: Search,
        work: u64,
        parts: usize,
    ) -> Stop {
        let mut unobserved = |_: &Packing| {};
        let mut inner =
            Progress::new(&self.core, self.objective, self.best.clone(), outer.deadline, &mut unobserved);
        (inner.most_work, inner.rng) =
            (work.min(outer.most_work.saturating_sub(outer.work)), outer.rng.fork());
        (inner.most_bytes, inner.memory) = (outer.most_bytes / 100 * 98 / parts, outer.memory / 2);
        inner.cores = if work < SHARED_TURN { 1 } else { outer.cores };
        if let Some(known) = self.bound.take() {
            (inner.bound, inner.proof) = known;
        }
        let Err(stop) = search(&mut inner);
        (outer.work, outer.nodes) = (outer.work + inner.work, outer.nodes + inner.nodes);
        (self.best, self.bound) = (inner.best, Some((inner.bound, inner.proof)));
        stop
    }
}
