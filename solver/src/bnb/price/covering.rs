//! Closes a case by a cover search over its list. That prunes far less than an LP does, but a node of it takes a
//! ten-thousandth of the time.

use evenload_problem::certificate::{MAX_COVERED_JOBS, Step};

use super::Engine;
use super::case::Case;
use super::charges::Charges;
use super::list::List;
use super::node::Node;
use super::patterns::Part;
use crate::bnb::enumerate::{Ending, Ground, Jobs, Layout, Round, Set};
use crate::bnb::progress::Stop;
use crate::bnb::target::Target;

/// The most work of a search: about that of a node of a hard tree, with all its LPs.
pub(super) const COVER_WORK: u64 = 20_000_000;

impl Engine<'_, '_> {
    /// The step that closes the node's case, if the search is short.
    pub(super) fn cover(&mut self, node: &Node, target: Target) -> Result<Option<Step>, Stop> {
        let (Some(list), Some(target), None) = (&node.case.list, node.case.narrow(target), self.sand) else {
            return Ok(None);
        };
        let charges = Charges::round(&node.case, target.tightened(), self.telling_prices(node));
        let is_closed = match node.case.jobs() {
            0..=64 => self.cover_with::<1>(&node.case, list, &charges)?,
            65..=128 => self.cover_with::<2>(&node.case, list, &charges)?,
            129..=MAX_COVERED_JOBS => self.cover_with::<4>(&node.case, list, &charges)?,
            _ => false,
        };
        Ok(is_closed.then(|| Step::Cover(charges.to_step(0))))
    }

    fn cover_with<const WORDS: usize>(
        &mut self,
        case: &Case,
        list: &List,
        charges: &Charges,
    ) -> Result<bool, Stop> {
        let (start, layout, mut reading) = (self.progress.work, Layout::<WORDS>::new(&case.kinds), 0);
        let (_, left) = list.left_by(charges, &mut reading);
        self.progress.spend(reading)?;
        // Searches of about this many sets have been too long, and so they go ever more seldom.
        if left.len() > self.most_covered {
            self.most_covered += self.most_covered / 16 + 1;
            return Ok(false);
        }
        let run = |part: &Part| Jobs::run(layout.firsts[part.kind as usize], part.count as usize);
        let set = |&(charge, index): &(f64, usize)| {
            let (parts, load) = list.get(index);
            Set { charge: charge as i64, load, jobs: parts.iter().map(run).fold(Jobs::NONE, |a, b| a | b) }
        };
        let (sets, budget) = (left.iter().map(set).collect(), charges.most_beside(0.0) as i64);
        let joined: Vec<_> =
            (0..case.kinds.len() as u32).map(|kind| case.sizes(&[Part { kind, count: 1 }])).collect();
        let mut ground = Ground::of(&layout);
        ground.joined = &joined;
        let round = Round::new(&ground, sets, charges.target(), budget, self.progress)?;
        let is_finished =
            round.run(&ground, COVER_WORK.min((self.own_work - self.covering) / 16), self.progress)?
                == Ending::Finished;
        self.most_covered =
            if is_finished { self.most_covered.max(2 * left.len()) } else { left.len() / 4 * 3 };
        let work = self.progress.work - start;
        self.covering += work;
        self.count(work).map(|()| is_finished)
    }
}
