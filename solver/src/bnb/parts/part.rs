//! The technique that searches the parts of a branch, whatever rule has made them.

use std::convert::Infallible;

use evenload_problem::Objective;
use evenload_problem::certificate::Step;

use crate::bnb::crew::Proof;
use crate::bnb::goal::Goal;
use crate::bnb::limits::{Limits, Stop, schedule_bytes};
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;
use crate::bnb::reduce::Core;
use crate::bnb::technique::{Next, Technique, Turn};
use crate::bnb::tuning::Name;

/// The whole search. It is passed in, as it is made of the techniques.
pub(crate) type Search = fn(&mut Progress) -> Result<Infallible, Stop>;

/// A smaller instance, with the best that is known of it.
pub(crate) struct Part {
    pub(crate) core: Core,
    objective: Objective,
    pub(crate) best: Packing,
    pub(crate) bound: u128,
    pub(crate) proof: Proof,
    /// The work of its next turn. A turn starts the search again, so turns grow quickly.
    turn: u64,
}

impl Part {
    pub(crate) fn new(core: Core, objective: Objective, turn: u64) -> Self {
        let (best, bound) =
            (Packing::longest_first(&core.sizes, core.machines), Goal::new(&core, objective).level_value());
        Self { core, objective, best, bound, proof: Some([Step::Level].into()), turn }
    }

    pub(crate) fn is_solved(&self) -> bool {
        Goal::new(&self.core, self.objective).value(self.best.loads()) == self.bound
    }

    /// Starts `search` again from the best schedule and bound. The proof is one of `parts` that are joined.
    pub(crate) fn take_turn(&mut self, outer: &mut Progress, search: Search, parts: usize) {
        let _schedules = outer.limits.memory.take(schedule_bytes(self.core.sizes.len(), self.core.machines));
        let limits = Limits {
            work: self.turn.min(outer.limits.work.saturating_sub(outer.work)),
            cores: if self.turn < outer.tuning.shared_part { 1 } else { outer.limits.cores },
            proof_bytes: outer.limits.proof_bytes / 100 * 98 / parts,
            ..outer.limits.clone()
        };
        let mut inner =
            Progress::new(&self.core, self.objective, std::mem::take(&mut self.best), outer.tuning, limits);
        (inner.bound, inner.proof, inner.rng) = (self.bound, self.proof.take(), outer.rng.fork());
        let Err(Stop::Proved | Stop::OutOfTime) = search(&mut inner);
        (outer.work, outer.nodes) = (outer.work + inner.work, outer.nodes + inner.nodes);
        (self.best, self.bound, self.proof) = (inner.best, inner.bound, inner.proof);
        self.turn = self.turn.saturating_mul(4);
    }
}

/// A way to split an instance in parts, and to join their schedules and their bounds.
pub(crate) trait Rule: Sized {
    const NAME: Name;

    /// The split, if it suits the search as that now stands.
    fn suiting(progress: &mut Progress) -> Result<Option<(Self, Vec<Part>)>, Stop>;

    /// The bound that the parts give, and the step that their proofs follow.
    fn bound(&self, parts: &[Part], progress: &Progress) -> (u128, Step);

    fn proofs(&self, parts: &[Part], _: &Progress) -> Option<Vec<Step>> {
        parts
            .iter()
            .map(|part| part.proof.as_deref())
            .collect::<Option<Vec<_>>>()
            .map(|proofs| proofs.concat())
    }

    /// The part that is most worth a turn, if any is, and how many parts share the room for a proof.
    fn next(&mut self, parts: &[Part], progress: &Progress) -> Option<(usize, usize)>;

    /// A schedule of the whole that has the best one of the part at `place`.
    fn schedule(&self, parts: &[Part], place: usize, core: &Core) -> Packing;
}

pub(crate) struct Split<R> {
    search: Search,
    made: Option<(R, Vec<Part>)>,
    /// The best value when the rule was last asked. Only a better one can change its answer.
    asked_at: u128,
}

impl<R> Split<R> {
    pub(crate) fn new(search: Search) -> Self {
        Self { search, made: None, asked_at: u128::MAX }
    }
}

/// A turn is one of a part, and as long as that needs.
impl<R: Rule> Technique<'_> for Split<R> {
    fn name(&self) -> Name {
        R::NAME
    }

    fn take_turn(&mut self, _: Turn, progress: &mut Progress) -> Result<Next, Stop> {
        if self.made.is_none() && progress.value < self.asked_at {
            (self.asked_at, self.made) = (progress.value, R::suiting(progress)?);
        } else if let Some((rule, parts)) = &mut self.made {
            progress.check_time()?;
            let Some((place, open)) = rule.next(parts, progress) else { return Ok(Next::Done) };
            parts[place].take_turn(progress, self.search, open.max(2));
            progress.offer(&rule.schedule(parts, place, progress.core))?;
        }
        let Some((rule, parts)) = &self.made else { return Ok(Next::Done) };
        let (bound, step) = rule.bound(parts, progress);
        if bound > progress.bound {
            let proof = rule.proofs(parts, progress).map(|proofs| [vec![step], proofs].concat());
            progress.refuted(bound - 1, || proof)?;
        }
        Ok(Next::Now)
    }
}
