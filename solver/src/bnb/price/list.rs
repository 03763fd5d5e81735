//! The job sets that are left to a case once prices have ruled out the others.
//!
//! A machine whose charge is further above the least than the whole gap is in no better schedule. Where few
//! sets remain, pricing only reads through them, and it stays exact whatever caps there are.

use evenload_problem::certificate::Step;

use super::Engine;
use super::case::Case;
use super::charges::Charges;
use super::columns::Columns;
use super::patterns::{Part, Patterns};
use super::solution::Duals;
use crate::bnb::progress::Stop;
use crate::bnb::target::Target;

/// How many new patterns of one round may share a kind.
const MOST_USES: u8 = 3;

#[derive(Debug)]
pub(super) struct List {
    /// The loads are those of the jobs alone. Sets of one length are together, which makes reading them quick.
    sets: Patterns,
    costs: Vec<f64>,
}

impl List {
    fn new(sets: &Patterns, target: Target) -> Self {
        let mut order: Vec<usize> = (0..sets.len()).collect();
        order.sort_by_key(|&index| sets.get(index).0.len());
        let sets = sets.select(order.into_iter());
        Self { costs: sets.iter().map(|(_, load)| target.least_cost(load, load) as f64).collect(), sets }
    }

    pub(super) fn len(&self) -> usize {
        self.sets.len()
    }

    pub(super) fn get(&self, index: usize) -> (&[Part], u64) {
        self.sets.get(index)
    }

    /// The work of reading through the sets.
    pub(super) fn work(&self) -> u64 {
        4 * self.len() as u64
    }

    /// The places of the sets that are charged `limit` at most, with their charges. Adds to `work`.
    fn within(&self, charges: &Charges, limit: f64, work: &mut u64) -> Vec<(f64, usize)> {
        // The margins cover the rounding of a cost.
        let (scale, mut found) = (charges.scale() * (1.0 - 1e-15), Vec::new());
        for (index, ((parts, load), cost)) in self.sets.iter().zip(&self.costs).enumerate() {
            if cost * scale - charges.credit(parts) <= limit + 2.0 {
                *work += charges.work();
                found.extend(Some((charges.of(parts, load), index)).filter(|set| set.0 <= limit));
            }
        }
        *work += self.work();
        found
    }

    /// A bound on the least charge, and the places and charges of the sets that it leaves.
    pub(super) fn left_by(&self, charges: &Charges, work: &mut u64) -> (f64, Vec<(f64, usize)>) {
        let cheap = self.within(charges, charges.share(), work);
        let least = cheap.iter().map(|set| set.0).fold(charges.share() + 1.0, f64::min);
        (least, self.within(charges, charges.most_beside(least), work))
    }

    /// Adds varied sets that are charged `attractive` at most. Returns a bound on the least charge, which is
    /// exact up to `limit`.
    pub(super) fn price(
        &self,
        charges: &Charges,
        attractive: f64,
        limit: f64,
        found: &mut Patterns,
        work: &mut u64,
    ) -> f64 {
        let mut sets = self.within(charges, limit.max(attractive), work);
        let least = sets.iter().map(|set| set.0).fold(limit.max(attractive) + 1.0, f64::min);
        sets.retain(|set| set.0 <= attractive);
        sets.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut uses = vec![0; charges.kinds()];
        for (parts, load) in sets.into_iter().map(|(_, index)| self.sets.get(index)) {
            if parts.iter().all(|part| uses[part.kind as usize] < MOST_USES) {
                parts.iter().for_each(|part| uses[part.kind as usize] += 1);
                found.push(parts.iter().copied(), charges.topped_up(load));
            }
        }
        least
    }
}

impl Engine<'_, '_> {
    /// The work that may go into a list that turns out too long.
    pub(super) fn listing_allowance(&self) -> u64 {
        (self.progress.work / 6).saturating_sub(self.wasted_listing).min(500_000_000)
    }

    /// The sets that `prices` leave, if they are `most` at most, with the step that says so.
    pub(super) fn list(
        &mut self,
        case: &Case,
        target: Target,
        prices: Duals,
        most: usize,
    ) -> Result<Option<(List, Step)>, Stop> {
        let Some(target) = case.narrow(target).map(Target::tightened) else { return Ok(None) };
        let charges = Charges::round(case, target, prices);
        let (mut work, mut grain, mut sets) = (0, 0, Patterns::default());
        let (least, is_complete);
        if let Some(list) = &case.list {
            let kept;
            (least, kept) = list.left_by(&charges, &mut work);
            is_complete = kept.len() <= most;
            sets = list.sets.select(kept.into_iter().map(|(_, index)| index).filter(|_| is_complete));
        } else {
            let mut knapsack = self.knapsack(case, target);
            let cells = charges.fill(&mut knapsack) as u64;
            let (mut columns, steps) =
                (Columns::new(&knapsack, &charges, self.progress.deadline), self.listing_allowance() / 10);
            least = columns.least(charges.share(), steps);
            is_complete = columns.all(charges.most_beside(least), steps, most, &mut sets);
            (work, grain) = (cells / 3 + 4 * columns.steps, knapsack.grain);
            self.spare = knapsack.into_spare();
        }
        self.wasted_listing += if is_complete { 0 } else { work };
        self.spend(work)?;
        let step = Step::List { prices: charges.to_step(grain), least: least as i64 };
        Ok(is_complete.then(|| (List::new(&sets, target), step)))
    }
}
