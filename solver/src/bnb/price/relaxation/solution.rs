//! A solution of the pattern LP, which is also the warm start of the next one.

use super::case::{Branch, Case};
use super::patterns::{Lot, Patterns, holds_pair};
use crate::bnb::hints::Start;
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;
use crate::bnb::reduce::Core;

/// Values this close to an integer count as that integer.
pub(crate) const WHOLE: f64 = 1e-4;

/// The price of each kind, of a machine, and of each cap, in units of cost.
#[derive(Clone, Debug, Default)]
pub(crate) struct Duals {
    pub(crate) kinds: Vec<f64>,
    pub(crate) machine: f64,
    pub(crate) caps: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    /// The basic patterns, then others that nearly are.
    pub(crate) patterns: Patterns,
    /// How many machines have each basic pattern.
    pub(crate) values: Vec<f64>,
    pub(crate) prices: Duals,
    /// The LP's objective, and a lower bound on it.
    pub(crate) cost: f64,
    pub(crate) least_cost: f64,
    /// The root's basic artificial columns.
    pub(crate) artificials: Vec<usize>,
}

impl Solution {
    /// A start from the machines of the best schedule, with their jobs of the first `whole` kinds.
    pub(crate) fn of_best(progress: &Progress, whole: usize) -> Self {
        let mut start = Self::default();
        for (sizes, &load) in progress.best.machines().iter().zip(progress.best.loads()) {
            let kind = |size: &u64| progress.core.kinds.partition_point(|kind| kind.size > *size) as u32;
            let mut kinds: Vec<u32> =
                sizes.iter().map(kind).filter(|&kind| (kind as usize) < whole).collect();
            kinds.sort_unstable();
            let lots = kinds.chunk_by(u32::eq).map(|run| Lot { kind: run[0], count: run.len() as u32 });
            start.patterns.push(lots, load);
        }
        start.values = vec![0.0; start.patterns.len()];
        start
    }

    pub(super) fn to_hint(&self) -> Start {
        let lots = |(lots, _): (&[Lot], u64)| lots.iter().map(|lot| (lot.kind, lot.count)).collect();
        let prices = self.prices.kinds.iter().chain([&self.prices.machine]);
        let prices = prices.map(|&price| if price.is_finite() { price } else { 0.0 }).collect();
        Start { sets: self.patterns.iter().map(lots).collect(), basic: self.values.len(), prices }
    }

    /// The start that `hint` is, unless it does not fit the core.
    pub(super) fn of_hint(hint: &Start, core: &Core) -> Option<Self> {
        let (&machine, kinds) = hint.prices.split_last().filter(|_| hint.basic <= hint.sets.len())?;
        let prices = Duals { kinds: kinds.to_vec(), machine, caps: Vec::new() };
        let mut start = Self { prices, values: vec![0.0; hint.basic], ..Self::default() };
        for set in &hint.sets {
            let mut load = 0;
            for (place, &(kind, count)) in set.iter().enumerate() {
                let jobs = core.kinds.get(kind as usize).filter(|jobs| (1..=jobs.count).contains(&count))?;
                set[..place].iter().all(|earlier| earlier.0 != kind).then_some(())?;
                load += jobs.size * u64::from(count);
            }
            start.patterns.push(set.iter().map(|&(kind, count)| Lot { kind, count }), load);
        }
        [0, core.kinds.len()].contains(&kinds.len()).then_some(start)
    }

    /// The root's solution as a start for the cases below it, of which the first has so many `kinds`.
    pub(crate) fn for_any_case(&self, kinds: usize) -> Self {
        let mut start = Self { least_cost: 0.0, artificials: Vec::new(), ..self.clone() };
        start.prices.kinds.resize(kinds, 0.0);
        start
    }

    /// The patterns in use, with their loads and values.
    pub(crate) fn used(&self) -> impl Iterator<Item = (&[Lot], u64, f64)> {
        let basic = self.patterns.iter().zip(&self.values);
        basic.filter(|(_, value)| **value > WHOLE).map(|((lots, load), &value)| (lots, load, value))
    }

    /// How many machines have a pattern that `counts`.
    pub(crate) fn machines_with(&self, counts: impl Fn(&[Lot], u64) -> bool) -> f64 {
        self.used().filter(|&(lots, load, _)| counts(lots, load)).map(|(.., value)| value).sum()
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.used().all(|(_, _, value)| (value - value.round()).abs() <= WHOLE)
    }

    /// The schedule that this solution is, if it is whole.
    pub(crate) fn as_packing(&self, case: &Case, machines: usize) -> Option<Packing> {
        if !self.is_whole() {
            return None;
        }
        let (mut left, mut packing) = (case.clone(), Packing::default());
        for (lots, load, value) in self.used() {
            for _ in 0..value.round() as usize {
                left.has_jobs_for(lots).then(|| left.remove(lots, load))?;
                packing.add_machine(case.sizes(lots));
            }
        }
        (packing.loads().len() == machines && left.live_kinds().next().is_none()).then_some(packing)
    }

    /// The warm start for a half of this solution's case.
    pub(crate) fn for_half(&self, branch: Branch, is_first: bool) -> Self {
        let Branch::Pair(a, b) = branch else { return self.clone() };
        let joined = Lot { kind: self.prices.kinds.len() as u32, count: 1 };
        let mut half = Self { patterns: Patterns::default(), values: Vec::new(), ..self.clone() };
        for (index, (lots, load)) in self.patterns.iter().enumerate() {
            let holds = holds_pair(lots, a, b);
            if holds && is_first {
                let taken = |kind| u32::from(kind == a) + u32::from(kind == b);
                let rest = lots.iter().map(|lot| Lot { count: lot.count - taken(lot.kind), ..*lot });
                half.patterns.push(rest.filter(|lot| lot.count > 0).chain([joined]), load);
            }
            if !holds || is_first {
                half.patterns.push(lots.iter().copied(), load);
            }
            if index < self.values.len() {
                half.values.resize(half.patterns.len(), 0.0);
            }
        }
        if is_first {
            half.prices.kinds.push(self.prices.kinds[a as usize] + self.prices.kinds[b as usize]);
        }
        half
    }
}
