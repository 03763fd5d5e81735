//! Covers the jobs with listed sets, one machine after another.
//!
//! Each level takes a *family* of sets that has one of every schedule: those charged at most the mean of what is
//! left of the budget, or those that hold some job. It tries each, and leaves it out of the later tries.

use super::jobs::{Jobs, Layout, Set, count_holders};
use super::levels::{Filter, Levels};
use super::span::{Mark, Span};
use crate::bnb::desk::Desk;
use crate::bnb::limits::{Halt, Stop};
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;
use crate::bnb::target::Target;

/// A search does at least this much work between two pauses.
const LEAST_STRETCH: u64 = 20_000;

/// What is still to be covered.
#[derive(Clone, Copy)]
pub(super) struct Rest<const WORDS: usize> {
    pub(super) jobs: Jobs<WORDS>,
    pub(super) target: Target,
    pub(super) budget: i64,
}

/// The jobs, and what a cover of them is as a schedule.
pub(crate) struct Ground<'a, const WORDS: usize> {
    pub(super) layout: &'a Layout<WORDS>,
    /// The sizes in a job of each kind, if they are not just the kind's.
    pub(crate) joined: &'a [Vec<u64>],
    /// If only the sets with one of some jobs are listed: those jobs, and the search of a path that has them all.
    pub(super) partial: Option<(Jobs<WORDS>, &'a Relist<'a, WORDS>)>,
}

pub(super) type Relist<'a, const WORDS: usize> =
    dyn Fn(&mut Path<WORDS>, &mut Progress) -> Result<(), Halt> + Sync + 'a;

impl<'a, const WORDS: usize> Ground<'a, WORDS> {
    pub(crate) fn of(layout: &'a Layout<WORDS>) -> Self {
        Self { layout, joined: &[], partial: None }
    }
}

/// The first `end` sets of a level, or those of them that hold `job`.
#[derive(Clone, Copy)]
struct Family {
    end: usize,
    job: Option<usize>,
}

/// The machines that have their sets.
#[derive(Clone)]
pub(super) struct Path<const WORDS: usize> {
    /// What is left after each number of them, for as long as that can be better than the best schedule.
    rests: Vec<Rest<WORDS>>,
    sets: Vec<Set<WORDS>>,
    /// The best value that `rests` know of.
    value: u128,
}

impl<const WORDS: usize> Rest<WORDS> {
    pub(super) fn after(&self, set: &Set<WORDS>, layout: &Layout<WORDS>) -> Option<Self> {
        let target = self.target.after(set.load)?;
        Some(Self { jobs: layout.without(self.jobs, set.jobs), target, budget: self.budget - set.charge })
    }

    /// Some machine has a listed set that is charged no more.
    pub(super) fn share(&self, layout: &Layout<WORDS>) -> i64 {
        if layout.spared.is_empty() { self.budget.div_euclid(self.target.machines as i64) } else { i64::MAX }
    }
}

impl<const WORDS: usize> Path<WORDS> {
    pub(super) fn new(rest: Rest<WORDS>) -> Self {
        Self { rests: vec![rest], sets: Vec::new(), value: u128::MAX }
    }

    /// What is left now, unless a better schedule has ruled this path out.
    pub(super) fn rest(&self) -> Option<&Rest<WORDS>> {
        self.rests.get(self.sets.len())
    }

    /// Gives a machine `set`. Returns whether that leaves a search to do, and then [`Self::pop`] is due.
    pub(super) fn push(
        &mut self,
        set: Set<WORDS>,
        ground: &Ground<WORDS>,
        progress: &mut Progress,
    ) -> Result<bool, Stop> {
        let Some(rest) = self.rest().and_then(|rest| rest.after(&set, ground.layout)) else {
            return Ok(false);
        };
        self.sets.push(set);
        if rest.target.machines > 1 && !rest.jobs.is_empty() {
            self.rests.push(rest);
            return Ok(true);
        }
        let sizes = |kind: usize| match ground.joined.get(kind) {
            Some(sizes) => sizes.clone(),
            None => vec![ground.layout.kinds[kind].size],
        };
        let sets = self.sets.iter().map(|set| set.jobs).chain([rest.jobs]);
        let mut machines: Vec<Vec<u64>> =
            sets.map(|jobs| ground.layout.kinds_of(jobs).into_iter().flat_map(sizes).collect()).collect();
        machines.resize(progress.core.machines, Vec::new());
        self.sets.pop();
        progress.offer(&Packing::new(machines))?;
        self.follow(ground.layout, progress);
        Ok(false)
    }

    pub(super) fn pop(&mut self) {
        self.sets.pop();
        self.rests.truncate(self.sets.len() + 1);
    }

    /// Asks for less than the best schedule, if that has changed.
    pub(super) fn follow(&mut self, layout: &Layout<WORDS>, progress: &Progress) {
        if self.value == progress.value {
            return;
        }
        let (first, mut sets) = (self.rests.first().copied(), self.sets.iter());
        let first = first.and_then(|rest| Some(Rest { target: rest.target.and(progress.better())?, ..rest }));
        self.rests = std::iter::successors(first, |rest| rest.after(sets.next()?, layout)).collect();
        self.value = progress.value;
    }
}

pub(super) struct Backtrack<'a, const WORDS: usize> {
    ground: &'a Ground<'a, WORDS>,
    levels: Levels<'a, WORDS>,
    path: &'a mut Path<WORDS>,
    counts: Vec<u32>,
    /// The search pauses at this much work, or when the desk calls.
    limit: u64,
    desk: Option<&'a Desk>,
    /// The work at its start, and that before which it does not pause once it has found its place again.
    start: u64,
    free_until: Option<u64>,
    /// The family and the place in it at which it has paused, from the deepest level up.
    paused: Vec<(Family, usize)>,
}

impl<'a, const WORDS: usize> Backtrack<'a, WORDS> {
    /// `sets` are those that are left at the end of `path`, in order.
    pub(super) fn new(
        ground: &'a Ground<'a, WORDS>,
        sets: &'a [Set<WORDS>],
        path: &'a mut Path<WORDS>,
        (limit, desk): (u64, Option<&'a Desk>),
        progress: &Progress,
    ) -> Self {
        let (levels, counts, paused) = (Levels::new(sets), vec![0; 64 * WORDS], Vec::new());
        Self { ground, levels, path, counts, limit, desk, start: progress.work, free_until: None, paused }
    }

    /// Where it has paused, from the top down.
    pub(super) fn marks(&self) -> Vec<Mark<WORDS>> {
        let levels = self.paused.iter().rev().enumerate();
        levels.map(|(depth, &(family, place))| self.mark(depth, family, place)).collect()
    }

    /// The sets that level `depth` had yet to try at the pause.
    pub(super) fn untried(&self, depth: usize) -> impl Iterator<Item = Mark<WORDS>> {
        self.paused.iter().rev().nth(depth).into_iter().flat_map(move |&(family, place)| {
            let later =
                (place + 1..family.end).filter(move |&place| self.member(depth, family, place).is_some());
            later.map(move |place| self.mark(depth, family, place))
        })
    }

    fn mark(&self, depth: usize, family: Family, place: usize) -> Mark<WORDS> {
        let set = self.levels.sets(depth)[place];
        Mark { job: family.job, rank: (set.charge, set.jobs), is_done: false }
    }

    /// Tries the covers of `span` that go on from level `depth`, which is open.
    pub(super) fn resume(
        &mut self,
        depth: usize,
        span: &Span<WORDS>,
        progress: &mut Progress,
    ) -> Result<(), Halt> {
        let Some(mark) = span.marks.get(depth) else { return self.explore(depth, progress) };
        let Some(&rest) = self.path.rest() else { return Ok(()) };
        let (end, until) =
            (self.family_end(depth, &rest, mark.job), span.until.filter(|_| depth == span.floor));
        let sets = &self.levels.sets(depth)[..end];
        let end = until.map_or(end, |until| sets.partition_point(|set| (set.charge, set.jobs) < until));
        let family = Family { end, job: mark.job };
        let found = sets.binary_search_by(|set| (set.charge, set.jobs).cmp(&mark.rank));
        if let (Ok(place), false) = (found, mark.is_done) {
            self.try_set(depth, family, place, progress, |search, progress| {
                search.resume(depth + 1, span, progress)
            })?;
        }
        let next =
            if depth < span.floor { family.end } else { found.map_or_else(|next| next, |place| place + 1) };
        self.try_from(depth, family, next, progress)
    }

    /// Tries every cover of what is left. Level `depth` is open.
    pub(super) fn explore(&mut self, depth: usize, progress: &mut Progress) -> Result<(), Halt> {
        let Some(&rest) = self.path.rest() else { return Ok(()) };
        let family = self.family(depth, &rest);
        self.pay(progress)?;
        match self.ground.partial.filter(|_| family.job.is_none()) {
            Some((_, relist)) => relist(self.path, progress),
            None => self.try_from(depth, family, 0, progress),
        }
    }

    fn try_from(
        &mut self,
        depth: usize,
        family: Family,
        first: usize,
        progress: &mut Progress,
    ) -> Result<(), Halt> {
        let explore = |search: &mut Self, progress: &mut Progress| search.explore(depth + 1, progress);
        (first..family.end).try_for_each(|place| self.try_set(depth, family, place, progress, explore))
    }

    /// Gives a machine the set at `place`, if that is of `family`, and lets `go_on` search the next level.
    #[inline]
    fn try_set(
        &mut self,
        depth: usize,
        family: Family,
        place: usize,
        progress: &mut Progress,
        go_on: impl FnOnce(&mut Self, &mut Progress) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let Some(set) = self.member(depth, family, place) else { return Ok(()) };
        if self.path.push(set, self.ground, progress)? {
            if let Some(&rest) = self.path.rest() {
                self.open(depth + 1, &rest, family, place);
                go_on(self, progress).inspect_err(|_| self.paused.push((family, place)))?;
            }
            self.path.pop();
        }
        Ok(())
    }

    fn member(&self, depth: usize, family: Family, place: usize) -> Option<Set<WORDS>> {
        Some(self.levels.sets(depth)[place]).filter(|set| family.job.is_none_or(|job| set.jobs.has(job)))
    }

    fn open(&mut self, depth: usize, rest: &Rest<WORDS>, family: Family, place: usize) {
        let filter =
            Filter { left: rest.jobs, window: rest.target.rough_window(), tried: (place, family.job) };
        self.levels.open(depth, filter);
    }

    fn pay(&mut self, progress: &mut Progress) -> Result<(), Halt> {
        progress.nodes += 1;
        progress.spend(60 + std::mem::take(&mut self.levels.work) as u64)?;
        progress.catch_up()?;
        self.path.follow(self.ground.layout, progress);
        let free_until = *self.free_until.get_or_insert(2 * progress.work - self.start + LEAST_STRETCH);
        let is_due = progress.work > self.limit || self.desk.is_some_and(Desk::is_calling);
        if is_due && progress.work > free_until { Err(Halt::Overtime) } else { Ok(()) }
    }

    /// The smaller family. Counting the sets of each job takes the whole level, which must be worth reading.
    fn family(&mut self, depth: usize, rest: &Rest<WORDS>) -> Family {
        if let Some((listed, _)) = self.ground.partial {
            // With no such job left, the sets must be listed anew.
            let unlisted = Family { end: 0, job: None };
            return self.rarest(depth, rest.jobs & listed, i64::MAX, usize::MAX).unwrap_or(unlisted);
        }
        let share = rest.share(self.ground.layout);
        let cheap = self.levels.fill(depth, share);
        let by_charge = Family { end: cheap, job: None };
        if cheap == 0 || rest.target.machines == 2 || !self.ground.layout.spared.is_empty() {
            return by_charge;
        }
        let limit = self.dearest(depth, rest);
        if self.levels.fill(0, limit) > 10 * cheap * self.levels.fill(0, share) {
            return by_charge;
        }
        self.rarest(depth, rest.jobs & self.ground.layout.leading, limit, cheap).unwrap_or(by_charge)
    }

    /// The end of the family of `job`, or of the cheap sets.
    fn family_end(&mut self, depth: usize, rest: &Rest<WORDS>, job: Option<usize>) -> usize {
        if self.ground.partial.is_some() {
            return self.levels.fill(depth, i64::MAX);
        }
        match self.levels.fill(depth, rest.share(self.ground.layout)) {
            1.. if job.is_some() => self.levels.fill(depth, self.dearest(depth, rest)),
            cheap => cheap,
        }
    }

    /// The most that a set can be charged beside the level's cheapest, which has been read.
    fn dearest(&self, depth: usize, rest: &Rest<WORDS>) -> i64 {
        let others = (rest.target.machines as i64 - 1).saturating_mul(self.levels.sets(depth)[0].charge);
        rest.budget.saturating_sub(others)
    }

    /// The sets up to the charge `limit` of the one of `jobs` that is in the fewest, if that is below `most`.
    fn rarest(&mut self, depth: usize, jobs: Jobs<WORDS>, limit: i64, mut most: usize) -> Option<Family> {
        let end = self.levels.fill(depth, limit);
        let (sets, mut rarest) = (&self.levels.sets(depth)[..end], None);
        (jobs & !sets.iter().fold(Jobs::NONE, |held, set| held | set.jobs))
            .for_each(|job| rarest = Some(job));
        if rarest.is_some() {
            return Some(Family { end: 0, job: rarest });
        }
        count_holders(sets, &mut self.counts);
        self.levels.work += (60 + 4 * end) * WORDS;
        jobs.for_each(|job| {
            if (self.counts[job] as usize) < most {
                (most, rarest) = (self.counts[job] as usize, Some(job));
            }
        });
        rarest.is_some().then_some(Family { end, job: rarest })
    }
}
