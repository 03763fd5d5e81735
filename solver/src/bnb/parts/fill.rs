//! Where the largest job has only a few ways to fill its machine, each leaves a smaller instance. That machine
//! is often the one that keeps the loads uneven, and the others then have a far narrower window than the whole.

use std::ops::RangeInclusive;

use evenload_problem::certificate::Step;

use super::part::{Part, Rule};
use crate::bnb::limits::Stop;
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;
use crate::bnb::reduce::{Core, Kind};
use crate::bnb::tuning::Name;

const MOST_STEPS: u64 = 20_000;

/// The kinds of each set that the machine can have in a better schedule. A part is what that set leaves.
pub(crate) struct Fill(Vec<Vec<usize>>);

impl Rule for Fill {
    const NAME: Name = Name::Fill;

    fn suiting(progress: &mut Progress) -> Result<Option<(Self, Vec<Part>)>, Stop> {
        let Progress { core, tuning, goal, value, .. } = *progress;
        if core.total / (core.machines as u64) < tuning.large_load
            || core.sizes.len() > tuning.fill_jobs
            || core.machines < 3
        {
            return Ok(None);
        }
        let (window, most) = (progress.better().window(), tuning.most_fills);
        let mut ways = Ways { kinds: &core.kinds, window, most, set: vec![0], found: Vec::new(), steps: 0 };
        let is_few = ways.extend(core.kinds[0].size);
        progress.spend(20 * ways.steps)?;
        let least =
            goal.level_value() + ((value - goal.level_value()) as f64 * tuning.fill_excess).ceil() as u128;
        let part = |kinds: &Vec<usize>| {
            Some(Part::new(core.without(kinds), goal.objective, tuning.fill_turn))
                .filter(|part| part.bound >= least)
        };
        let parts = is_few.then(|| ways.found.iter().map(part).collect()).flatten();
        Ok(parts.map(|parts| (Self(ways.found), parts)))
    }

    fn bound(&self, parts: &[Part], progress: &Progress) -> (u128, Step) {
        (parts.iter().map(|part| part.bound).fold(progress.value, u128::min), Step::Fill(self.0.clone()))
    }

    fn next(&mut self, parts: &[Part], progress: &Progress) -> Option<(usize, usize)> {
        let lowest = (0..parts.len()).min_by_key(|&place| parts[place].bound)?;
        // A part that is solved has not ended the search if its schedule is above the capacity.
        (!parts[lowest].is_solved()).then_some(())?;
        Some((lowest, parts.iter().filter(|part| part.bound < progress.value).count()))
    }

    fn schedule(&self, parts: &[Part], place: usize, core: &Core) -> Packing {
        let mut packing = parts[place].best.clone();
        packing.add_machine(self.0[place].iter().map(|&kind| core.kinds[kind].size).collect());
        packing
    }
}

struct Ways<'a> {
    kinds: &'a [Kind],
    window: RangeInclusive<u64>,
    most: usize,
    /// The kind of each job so far, in ascending order.
    set: Vec<usize>,
    found: Vec<Vec<usize>>,
    steps: u64,
}

impl Ways<'_> {
    /// Finds the sets that start with `set`, which has `load`. Returns whether they are few.
    fn extend(&mut self, load: u64) -> bool {
        self.steps += 1;
        self.found.extend(self.window.contains(&load).then(|| self.set.clone()));
        let last = self.set[self.set.len() - 1];
        let has_more =
            self.set.iter().filter(|&&kind| kind == last).count() < self.kinds[last].count as usize;
        let fitting = self.kinds.partition_point(|kind| load + kind.size > *self.window.end());
        self.found.len() <= self.most
            && self.steps <= MOST_STEPS
            && (fitting.max(last + usize::from(!has_more))..self.kinds.len()).all(|kind| {
                self.set.push(kind);
                let is_few = self.extend(load + self.kinds[kind].size);
                self.set.pop();
                is_few
            })
    }
}
