//! Where the largest job has only a few ways to fill its machine, each leaves a smaller instance. That machine
//! is often the one that keeps the loads uneven, and the others then have a far narrower window than the whole.

use std::convert::Infallible;
use std::ops::RangeInclusive;

use evenload_problem::certificate::Step;

use super::goal::Goal;
use super::part::{Part, Search};
use super::progress::{Progress, Stop};
use super::reduce::Kind;

const MOST_WAYS: usize = 64;
const MOST_STEPS: u64 = 100_000;
/// A turn starts its search again, so turns grow quickly.
const FIRST_TURN: u64 = 100_000_000;

/// With smaller loads the LP's table is exact, and its tree finds the same cases.
const LEAST_LOAD: u64 = 1 << 17;

pub(super) struct Fill {
    /// The kinds of each set that the machine can have in a better schedule, and what that leaves.
    ways: Vec<(Vec<usize>, Part)>,
}

impl Fill {
    /// The branch, if the largest job's machine alone accounts for an eighth of what the best schedule has above level.
    pub(super) fn suiting(progress: &mut Progress) -> Result<Option<Self>, Stop> {
        let is_large = progress.core.total / progress.core.machines as u64 >= LEAST_LOAD;
        let fill = if is_large && progress.core.sizes.len() <= 1000 { Self::new(progress)? } else { None };
        let least = progress.goal.level_value() + (progress.value - progress.goal.level_value()).div_ceil(8);
        Ok(fill.filter(|fill| fill.ways.iter().all(|way| bound(&way.1) >= least)))
    }

    pub(super) fn new(progress: &mut Progress) -> Result<Option<Self>, Stop> {
        let (core, objective) = (progress.core, progress.goal.objective);
        let mut ways = Ways {
            kinds: &core.kinds,
            window: progress.better().window(),
            set: vec![0],
            found: Vec::new(),
            steps: 0,
        };
        let is_few = core.machines > 2 && ways.extend(core.kinds[0].size);
        progress.spend(5 * ways.steps)?;
        let way = |kinds: Vec<usize>| {
            let mut part = Part::new(core.without(&kinds), objective);
            part.bound = Some((Goal::new(&part.core, objective).level_value(), Some(vec![Step::Level])));
            (kinds, part)
        };
        Ok(is_few.then(|| Self { ways: ways.found.into_iter().map(way).collect() }))
    }

    /// Searches the way that has the lowest bound, for a turn that grows each time, until the search is over.
    pub(super) fn finish(mut self, progress: &mut Progress, search: Search) -> Result<Infallible, Stop> {
        let mut turns = vec![FIRST_TURN; self.ways.len()];
        loop {
            progress.catch_up()?;
            let open = self.ways.iter().filter(|way| bound(&way.1) < progress.value).count();
            let least = self.ways.iter().map(|way| bound(&way.1)).fold(progress.value, u128::min);
            least.checked_sub(1).map_or(Ok(()), |value| progress.refuted(value, || self.proof()))?;
            progress.check_time()?;
            let lowest = self.ways.iter_mut().zip(&mut turns).min_by_key(|(way, _)| bound(&way.1));
            let ((kinds, part), turn) = lowest.expect("with no way, every better value is refuted");
            part.take_turn(progress, search, *turn, open.max(2));
            *turn = turn.saturating_mul(4);
            let mut packing = part.best.clone();
            packing.add_machine(kinds.iter().map(|&kind| progress.core.kinds[kind].size).collect());
            progress.offer(&packing)?;
        }
    }

    fn proof(&self) -> Option<Vec<Step>> {
        let mut steps = vec![Step::Fill(self.ways.iter().map(|way| way.0.clone()).collect())];
        for (_, part) in &self.ways {
            steps.extend_from_slice(part.bound.as_ref()?.1.as_ref()?);
        }
        Some(steps)
    }
}

fn bound(part: &Part) -> u128 {
    part.bound.as_ref().map_or(0, |bound| bound.0)
}

struct Ways<'a> {
    kinds: &'a [Kind],
    window: RangeInclusive<u64>,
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
        self.found.len() <= MOST_WAYS
            && self.steps <= MOST_STEPS
            && (fitting.max(last + usize::from(!has_more))..self.kinds.len()).all(|kind| {
                self.set.push(kind);
                let is_few = self.extend(load + self.kinds[kind].size);
                self.set.pop();
                is_few
            })
    }
}
