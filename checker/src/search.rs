//! Exhaustive search over job sets. It ignores `apart`, and knows `rules` only by their penalties.
//!
//! The charges of a schedule add up to a known amount at most, so of the k machines that are left, one is charged
//! at most 1/k of what is left of it. And one holds any given job. The search takes the smaller of those *families*
//! of sets, and tries each on the next machine. A schedule with an earlier one has been tried with that.
//!
//! With only the sets of the largest jobs, the family is always that of such a job. Once they all have their
//! machines, the rest is a case of its own.

use evenload_problem::certificate::MAX_COVERED_JOBS;

use crate::bits::Bits;
use crate::case::Case;
use crate::charges::Charges;
use crate::exact::Exact;
use crate::jobs::{self, Kind, Part};
use crate::room::Room;
use crate::{Budget, Held, Limit, Reason, window};

/// A bit stands for a job. A set with n jobs of a kind has the kind's first n bits. The order is that of `rank`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Set<const WORDS: usize> {
    pub(crate) charge: i64,
    pub(crate) jobs: Bits<WORDS>,
    load: u64,
}

/// What is still to be covered.
#[derive(Clone, Copy)]
pub(crate) struct Rest<const WORDS: usize> {
    jobs: Bits<WORDS>,
    room: Room,
    /// The most that its sets are charged in all.
    allowance: i128,
}

impl<const WORDS: usize> Rest<WORDS> {
    #[inline]
    pub(crate) fn has_jobs_of(&self, set: &Set<WORDS>) -> bool {
        set.jobs.and(self.jobs) == set.jobs
    }
}

/// The sets before the place `end` in the whole list, or those of them that hold `job`.
#[derive(Clone, Copy)]
pub(crate) struct Family {
    pub(crate) end: usize,
    pub(crate) job: Option<usize>,
}

pub(crate) struct Search<'b, const WORDS: usize> {
    pub(crate) budget: &'b Budget<'b>,
    pub(crate) kinds: Held<'b, Kind>,
    /// Each kind's first bit.
    pub(crate) first_bits: Held<'b, usize>,
    pub(crate) all: Rest<WORDS>,
    /// In ascending order.
    pub(crate) sets: Held<'b, Set<WORDS>>,
    /// The most jobs in one of them.
    most_jobs: usize,
    /// For each bit, all the bits of its kind.
    kin: Held<'b, Bits<WORDS>>,
    /// The first bit of each kind whose sets are listed.
    firsts: Bits<WORDS>,
    lists_all: bool,
}

/// With `largest`, only the sets of so many kinds are listed at first.
pub(crate) fn check(charges: &Charges, largest: Option<usize>) -> Result<(), Reason> {
    match jobs::job_count(&charges.case.kinds)? {
        ..=64 => Search::<1>::list(charges, largest)?.run(),
        65..=128 => Search::<2>::list(charges, largest)?.run(),
        _ => Search::<{ MAX_COVERED_JOBS / 64 }>::list(charges, largest)?.run(),
    }
}

impl<'b, const WORDS: usize> Search<'b, WORDS> {
    pub(crate) fn list(charges: &Charges<'_, 'b>, largest: Option<usize>) -> Result<Self, Reason> {
        let (case, budget, window) = (charges.case, charges.case.budget, charges.room.window());
        if case.sand > 0 {
            return Err(Reason::MisplacedSand);
        }
        Limit::Memory.require(jobs::job_count(&case.kinds)? <= WORDS.times(64)?)?;
        let (mut kin, mut first_bits) = (budget.empty(), budget.empty());
        for kind in case.kinds.iter() {
            first_bits.push(kin.len())?;
            kin.extend(std::iter::repeat_n(Bits::from_iter((kin.len()..).take(kind.count)), kind.count))?;
        }
        let (mut sets, mut most_jobs) = (budget.empty(), 0);
        let mut keep = |parts: &[Part]| {
            let count = jobs::sum_over(parts, |_| 1u64)?.to::<usize>()?;
            budget.spend(count.times(8)?.max(256))?;
            let Some((load, charge)) = charges.within(parts, i128::MAX)? else { return Ok(()) };
            let jobs = parts.iter().flat_map(|part| (first_bits[part.kind()]..).take(part.count() as usize));
            most_jobs = most_jobs.max(count);
            sets.push(Set { charge, load, jobs: Bits::from_iter(jobs) })
        };
        let mut listed = case.largest_first()?;
        if let Some(kinds) = largest {
            listed.truncate(kinds);
            let mut smaller = case.kinds.copy()?;
            for &(kind, _) in listed.iter() {
                window::visit_sets_with(&smaller, kind, window, budget, &mut keep)?;
                smaller[kind].count = 0;
            }
        } else if let Some(list) = &case.list {
            list.sets().try_for_each(keep)?;
        } else {
            window::visit_sets(&case.kinds, window, budget, keep)?;
        }
        sets.sort_unstable();
        let firsts = Bits::from_iter(listed.iter().map(|&(kind, _)| first_bits[kind]));
        let all =
            Rest { jobs: Bits::from_iter(0..kin.len()), room: charges.room, allowance: charges.most_for_all };
        let (kinds, lists_all) = (case.kinds.copy()?, largest.is_none());
        Ok(Self { budget, kinds, first_bits, all, sets, most_jobs, kin, firsts, lists_all })
    }

    fn run(&self) -> Result<(), Reason> {
        self.refute(&self.all, [&[], &self.budget.collect(0..self.sets.len().to()?)?], None)
    }

    /// What is left of `rest` once a machine has `set`, if it can have that.
    #[inline]
    pub(crate) fn after(&self, rest: &Rest<WORDS>, set: &Set<WORDS>) -> Result<Option<Rest<WORDS>>, Reason> {
        let Some(room) = rest.room.take(set.load, 1).filter(|_| rest.has_jobs_of(set)) else {
            return Ok(None);
        };
        // A job that is taken removes the last bit that is left of its kind.
        let jobs = set.jobs.members().fold(rest.jobs, |left, job| left.without_last_of(self.kin[job]));
        Ok(Some(Rest { jobs, room, allowance: rest.allowance.minus(set.charge.into())? }))
    }

    /// Shows that `offered` has no sets that cover `rest`, or none of which one is in the family that is `needed`.
    pub(crate) fn refute(
        &self,
        rest: &Rest<WORDS>,
        offered: [&[u32]; 2],
        needed: Option<Family>,
    ) -> Result<(), Reason> {
        if rest.jobs.is_empty() || rest.room.machines == 1 {
            return self.refute_last(rest, offered);
        } else if !self.lists_all && rest.jobs.and(self.firsts).is_empty() {
            return self.refute_anew(rest);
        }
        // Empty sets could otherwise take the recursion as deep as there are machines.
        Limit::Depth.require(self.all.room.machines.minus(rest.room.machines)? <= MAX_COVERED_JOBS)?;
        self.budget.spend(rest.room.window_work().plus(self.most_jobs.times(WORDS)?)?.plus(200)?)?;
        let (low, high) = rest.room.window();
        let share = rest.allowance.over(rest.room.machines as i128)?;
        let list = self.fitting(rest, (low, high), share, offered)?;

        let cheap = list.partition_point(|&index| i128::from(self.sets[index as usize].charge) <= share);
        let Family { end, job } = match needed {
            Some(family) => family,
            None => Family { end: usize::MAX, job: self.rarest_job(rest, &list, cheap)? },
        };
        let (rest, mut others) =
            (Rest { room: Room { low, high, ..rest.room }, ..*rest }, self.budget.empty());
        let family = list.iter().take(if job.is_some() { list.len() } else { cheap });
        for (place, &index) in family.enumerate().take_while(|&(_, &index)| (index as usize) < end) {
            let set = &self.sets[index as usize];
            if job.is_some_and(|job| !set.jobs.has(job)) {
                others.push(index)?;
            } else if let Some(rest) = self.after(&rest, set)? {
                self.refute(&rest, [&others, &list[place..]], None)?;
            }
        }
        Ok(())
    }

    /// The next machine takes all the jobs that are left. That completes a schedule, but unless it is of `offered`
    /// and within the allowance, not one of this case.
    fn refute_last(&self, rest: &Rest<WORDS>, offered: [&[u32]; 2]) -> Result<(), Reason> {
        self.budget.spend_each(offered[0].len().plus(offered[1].len())?, 4)?;
        let mut sets = offered.into_iter().flatten().map(|&index| &self.sets[index as usize]);
        let is_possible = !self.lists_all
            || rest.room.machines != 1
            || sets.any(|set| set.jobs == rest.jobs && i128::from(set.charge) <= rest.allowance);
        if is_possible { Err(Reason::BetterSchedule) } else { Ok(()) }
    }

    /// The sets of `offered` that a machine of `rest` could hold.
    fn fitting(
        &self,
        rest: &Rest<WORDS>,
        (low, high): (u64, u64),
        share: i128,
        offered: [&[u32]; 2],
    ) -> Result<Held<'b, u32>, Reason> {
        let budget = self.budget;
        let (mut list, mut limit) = (budget.empty(), if self.lists_all { share } else { i128::MAX });
        for indices in offered {
            for (index, set) in indices.iter().map(|&index| (index, &self.sets[index as usize])) {
                budget.spend(4)?;
                if i128::from(set.charge) > limit {
                    return Ok(list);
                } else if !rest.has_jobs_of(set) || !(low..=high).contains(&set.load) {
                    continue;
                }
                if list.is_empty() && self.lists_all {
                    // No set can be dearer than what the cheapest leaves, on each of the other machines.
                    let others = (rest.room.machines as i128).minus(1)?.times(set.charge.into())?;
                    limit = rest.allowance.minus(others)?;
                }
                budget.spend(8)?;
                list.push(index)?;
            }
        }
        Ok(list)
    }

    /// Searches `rest` with all its sets, those with the fewest jobs first.
    fn refute_anew(&self, rest: &Rest<WORDS>) -> Result<(), Reason> {
        let mut bits = (0..).map(|job| rest.jobs.has(job));
        self.budget.spend_each(self.kinds.len().plus(1)?, 64)?;
        let left = |kind: &Kind| Kind {
            count: bits.by_ref().take(kind.count).filter(|&is_left| is_left).count(),
            ..*kind
        };
        let case = Case::new(Some(rest.room), self.budget.collect(self.kinds.iter().map(left))?, self.budget);
        check(&Charges::per_job(&case, rest.room, 1)?, None)
    }

    /// A job that is left and is in fewer than `cheap` sets of `list`, if there is one and it is worth looking for.
    /// Where only some sets are listed, it is the rarest of their jobs.
    // Inlined, its counts would be in every frame of the recursion.
    #[inline(never)]
    fn rarest_job(&self, rest: &Rest<WORDS>, list: &[u32], cheap: usize) -> Result<Option<usize>, Reason> {
        if self.lists_all && (cheap == 0 || list.len() > cheap.times(100)?) {
            return Ok(None);
        }
        let work = list.len().times(self.most_jobs.max(24))?.plus(self.kin.len().times(2)?)?;
        self.budget.spend(work)?;
        let mut counts = [0u32; MAX_COVERED_JOBS];
        for &index in list {
            for job in self.sets[index as usize].jobs.and(self.firsts).members() {
                counts[job] = counts[job].plus(1)?;
            }
        }
        let rarest = rest.jobs.and(self.firsts).members().min_by_key(|&job| counts[job]);
        Ok(rarest.filter(|&job| !self.lists_all || (counts[job] as usize) < cheap))
    }
}
