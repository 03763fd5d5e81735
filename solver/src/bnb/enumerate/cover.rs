//! For up to 64 jobs: lists the sets that one machine could hold, and covers the jobs with them.

use evenload_problem::certificate::{MAX_SETS, Step};

use super::sets::{Halves, MOST_SETS, Set};
use crate::bnb::packing::Packing;
use crate::bnb::progress::{Progress, Stop};
use crate::bnb::sums::members;
use crate::bnb::target::Target;

/// Tries targets from the bound upwards, since a narrow window has few sets.
pub(in crate::bnb) struct Cover {
    halves: Option<Halves>,
    /// The next window is about this many times as wide as that of the bound. With `None`, it is that
    /// of any better schedule.
    widening: Option<u128>,
}

impl Cover {
    pub(in crate::bnb) fn new(progress: &Progress) -> Option<Self> {
        // With very few jobs every set may as well be listed at once.
        let widening = (progress.core.sizes.len() > 12).then_some(2);
        (progress.core.sizes.len() <= 64).then_some(Self { halves: None, widening })
    }

    /// A search whose first target is just below the best schedule.
    pub(in crate::bnb) fn at_once(progress: &Progress) -> Option<Self> {
        Self::new(progress).map(|cover| Self { widening: None, ..cover })
    }

    /// Goes on for about `work`. A target that is not settled by then starts again next time.
    pub(in crate::bnb) fn run(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        let end = progress.work.saturating_add(work);
        let halves = match &mut self.halves {
            Some(halves) => halves,
            None if Halves::work(progress.core) > work => return Ok(()),
            empty => empty.insert(Halves::new(*progress.better().window().end(), progress)?),
        };
        while progress.work < end {
            let start = progress.work;
            let widened =
                self.widening.map_or(u128::MAX, |factor| progress.goal.widened(progress.bound, factor));
            let value = widened.min(progress.value - 1);
            let target = progress.goal.target(value);
            let Some(mut sets) = halves.within(&target.window(), end, progress)? else {
                self.widening = Some(2);
                return Ok(());
            };
            let (listed, listing) = (sets.len(), progress.work - start);
            sets.sort_unstable_by_key(|set| (set.1.trailing_zeros(), target.cost(set.0), set.1));
            let mut search = Search::new(value, sets, end, progress);
            if !search.cover(0, u64::MAX >> (64 - search.kind_bits.len()))? {
                return Ok(());
            }
            let (value, covering) = (search.value, progress.work - start - listing);
            let half = halves.whole_half();
            let is_checkable =
                half <= MAX_SETS as u64 / 10 * 7 && 200 * half + 4 * covering <= progress.allowance.work;
            progress.refuted(value, || is_checkable.then(|| vec![Step::Search]))?;
            self.widening = Some(if listed < 100 && covering < listing / 64 + 1000 { 8 } else { 2 });
        }
        Ok(())
    }
}

struct Search<'a, 'b> {
    progress: &'a mut Progress<'b>,
    /// The search is for this value or less.
    value: u128,
    /// The lists of all the levels, end to end. Each is in order of its sets' largest jobs.
    sets: Vec<Set>,
    chosen: Vec<Set>,
    /// The target after each number of chosen sets, for as long as it is reachable.
    targets: Vec<Target>,
    /// For each job, the bits of its kind.
    kind_bits: Vec<u64>,
    end: u64,
}

impl<'a, 'b> Search<'a, 'b> {
    fn new(value: u128, sets: Vec<Set>, end: u64, progress: &'a mut Progress<'b>) -> Self {
        let mut kind_bits = Vec::new();
        for kind in &progress.core.kinds {
            let bits = u64::MAX >> (64 - kind.count) << kind_bits.len();
            kind_bits.resize(kind_bits.len() + kind.count as usize, bits);
        }
        let targets = vec![progress.goal.target(value)];
        Self { progress, value, sets, chosen: Vec::new(), targets, kind_bits, end }
    }

    /// Tries each set from `from` on that has the largest job of `left`. Machines are alike, so
    /// they take their sets in the order of the list. Returns whether it finished.
    fn cover(&mut self, from: usize, left: u64) -> Result<bool, Stop> {
        let (depth, to) = (self.chosen.len(), self.sets.len());
        if left == 0 || self.targets[depth].machines == 1 {
            return self.accept(left).map(|()| true);
        }
        self.progress.nodes += 1;
        for index in from..to {
            let (load, jobs) = self.sets[index];
            if jobs.trailing_zeros() != left.trailing_zeros() || self.targets.len() <= depth {
                break;
            }
            let Some(rest) = self.targets[depth].after(load) else { continue };
            let left = members(jobs).fold(left, |left, job| left ^ 1 << (left & self.kind_bits[job]).ilog2());
            if rest.machines > 1 {
                for later in index..to {
                    let set = self.sets[later];
                    if set.1 & !left == 0 && rest.after(set.0).is_some() {
                        self.sets.push(set);
                    }
                }
                self.progress.spend((60 + to - index + 25 * (self.sets.len() - to)) as u64)?;
                if self.progress.work > self.end || self.sets.len() > 4 * MOST_SETS {
                    return Ok(false);
                }
            }
            self.chosen.push((load, jobs));
            self.targets.push(rest);
            let is_finished = self.cover(to, left)?;
            self.chosen.pop();
            self.targets.truncate(depth + 1);
            self.sets.truncate(to);
            if !is_finished {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The chosen sets and `left` are a better schedule. The search goes on for a better one still.
    fn accept(&mut self, left: u64) -> Result<(), Stop> {
        let core = self.progress.core;
        let sets = self.chosen.iter().map(|set| set.1).chain([left]);
        let mut machines: Vec<Vec<u64>> =
            sets.map(|jobs| members(jobs).map(|job| core.sizes[job]).collect()).collect();
        machines.resize(core.machines, Vec::new());
        self.progress.offer(&Packing::new(machines))?;

        self.value = self.progress.value - 1;
        let mut loads = self.chosen.iter().map(|set| set.0);
        self.targets =
            std::iter::successors(Some(self.progress.better()), |target| target.after(loads.next()?))
                .collect();
        Ok(())
    }
}
