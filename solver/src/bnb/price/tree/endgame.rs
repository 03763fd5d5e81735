//! Closes a case by a cover search over its list. That prunes far less than an LP does, but a node of it takes a
//! ten-thousandth of the time.

use evenload_problem::certificate::{MAX_COVERED_JOBS, Step};

use super::node::Node;
use crate::bnb::enumerate::{Ground, Jobs, Layout, Round, Set};
use crate::bnb::limits::Stop;
use crate::bnb::price::relaxation::{Case, Charges, List, Lot, Relaxation};
use crate::bnb::target::Target;

/// Each level of a search has a copy of some of the sets.
const BYTES_A_SET: usize = 500;

pub(super) struct Endgame {
    /// The work of the searches so far, and the most sets for which one is tried.
    pub(super) work: u64,
    most_sets: usize,
}

impl Endgame {
    pub(super) fn new(lp: &Relaxation) -> Self {
        Self { work: 0, most_sets: lp.spare_bytes() / BYTES_A_SET }
    }

    /// The step that closes the node's case, if the search is short.
    pub(super) fn close(
        &mut self,
        node: &Node,
        target: Target,
        lp: &mut Relaxation,
    ) -> Result<Option<Step>, Stop> {
        let (Some(list), None) = (&node.case.list, lp.sand) else { return Ok(None) };
        let Some(charges) = lp.telling_charges(&node.case, target, &node.solution) else { return Ok(None) };
        let is_closed = match node.case.jobs() {
            0..=64 => self.cover_with::<1>(&node.case, list, &charges, lp)?,
            65..=128 => self.cover_with::<2>(&node.case, list, &charges, lp)?,
            129..=MAX_COVERED_JOBS => self.cover_with::<4>(&node.case, list, &charges, lp)?,
            _ => false,
        };
        Ok(is_closed.then(|| Step::Cover(charges.to_step(0))))
    }

    fn cover_with<const WORDS: usize>(
        &mut self,
        case: &Case,
        list: &List,
        charges: &Charges,
        lp: &mut Relaxation,
    ) -> Result<bool, Stop> {
        let (start, layout, mut reading) = (lp.progress.work, Layout::<WORDS>::new(&case.kinds), 0);
        let left = charges.left_of(list, &mut reading);
        lp.progress.spend(reading)?;
        // Searches of about this many sets have been too long, and so they go ever more seldom.
        if left.len() > self.most_sets {
            self.most_sets += self.most_sets / 16 + 1;
            return Ok(false);
        }
        let run = |lot: &Lot| Jobs::run(layout.firsts[lot.kind as usize], lot.count as usize);
        let set = |&(charge, index): &(f64, usize)| {
            let (lots, load) = list.get(index);
            Set { charge: charge as i64, load, jobs: lots.iter().map(run).fold(Jobs::NONE, |a, b| a | b) }
        };
        let (sets, budget) = (left.iter().map(set).collect(), charges.most_beside(0.0) as i64);
        let joined: Vec<_> =
            (0..case.kinds.len() as u32).map(|kind| case.sizes(&[Lot { kind, count: 1 }])).collect();
        let mut ground = Ground::of(&layout);
        ground.joined = &joined;
        let round = Round::new(&ground, sets, charges.target(), budget, &mut lp.progress)?;
        let work = lp.progress.tuning.endgame_work.min(lp.warm.work.saturating_sub(self.work) / 16);
        let is_finished = round.finishes(&ground, work, &mut lp.progress)?;
        self.most_sets = if is_finished { self.most_sets.max(2 * left.len()) } else { left.len() / 4 * 3 };
        self.work += lp.progress.work - start;
        Ok(is_finished)
    }
}
