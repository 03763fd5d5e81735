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
use crate::{Held, Limit, Reason, window};

/// A bit stands for a job. A set with n jobs of a kind has the kind's first n bits.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Set<const WORDS: usize> {
    charge: i64,
    load: u64,
    jobs: Bits<WORDS>,
}

/// What is still to be covered.
struct Rest<const WORDS: usize> {
    jobs: Bits<WORDS>,
    room: Room,
    /// The most that its sets are charged in all.
    allowance: i128,
}

struct Search<'a, const WORDS: usize> {
    charges: &'a Charges<'a>,
    /// In ascending order of charge.
    sets: Held<'a, Set<WORDS>>,
    /// The most jobs in one of them.
    most_jobs: usize,
    /// For each bit, all the bits of its kind.
    kin: Held<'a, Bits<WORDS>>,
    /// The first bit of each kind whose sets are listed.
    firsts: Bits<WORDS>,
    lists_all: bool,
}

/// With `largest`, only the sets of so many kinds are listed at first.
pub(crate) fn check(charges: &Charges, largest: Option<usize>) -> Result<(), Reason> {
    if charges.case.sand > 0 {
        return Err(Reason::MisplacedSand);
    }
    match jobs::job_count(&charges.case.kinds)? {
        ..=64 => Search::<1>::list(charges, largest)?.run(),
        65..=128 => Search::<2>::list(charges, largest)?.run(),
        129..=MAX_COVERED_JOBS => Search::<{ MAX_COVERED_JOBS / 64 }>::list(charges, largest)?.run(),
        _ => Err(Reason::TooLarge(Limit::Memory)),
    }
}

impl<'a, const WORDS: usize> Search<'a, WORDS> {
    fn list(charges: &'a Charges<'a>, largest: Option<usize>) -> Result<Self, Reason> {
        let (case, budget, window) = (charges.case, charges.case.budget, charges.room.window());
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
        Ok(Self { charges, sets, most_jobs, kin, firsts, lists_all: largest.is_none() })
    }

    fn run(&self) -> Result<(), Reason> {
        let Charges { case, room, most_for_all, .. } = *self.charges;
        let all = Rest { jobs: Bits::from_iter(0..self.kin.len()), room, allowance: most_for_all };
        self.refute(&all, [&[], &case.budget.collect(0..self.sets.len().to()?)?])
    }

    /// Shows that `offered` has no sets that cover `rest`.
    fn refute(&self, rest: &Rest<WORDS>, offered: [&[u32]; 2]) -> Result<(), Reason> {
        if rest.jobs.is_empty() || rest.room.machines == 1 {
            return Err(Reason::BetterSchedule);
        } else if !self.lists_all && rest.jobs.and(self.firsts).is_empty() {
            return self.refute_anew(rest);
        }
        // Empty sets could otherwise take the recursion as deep as there are machines.
        Limit::Depth.require(self.charges.room.machines.minus(rest.room.machines)? <= MAX_COVERED_JOBS)?;
        let budget = self.charges.case.budget;
        budget.spend(rest.room.window_work().plus(self.most_jobs.times(WORDS)?)?.plus(200)?)?;
        let (low, high) = rest.room.window();
        let share = rest.allowance.over(rest.room.machines as i128)?;
        let list = self.fitting(rest, (low, high), share, offered)?;

        let cheap = list.partition_point(|&index| i128::from(self.sets[index as usize].charge) <= share);
        let job = self.rarest_job(rest, &list, cheap)?;
        let (room, mut others) = (Room { low, high, ..rest.room }, budget.empty());
        for (place, &index) in list.iter().enumerate().take(if job.is_some() { list.len() } else { cheap }) {
            let set = &self.sets[index as usize];
            if job.is_some_and(|job| !set.jobs.has(job)) {
                others.push(index)?;
            } else if let Some(room) = room.take(set.load, 1) {
                // A job that is taken removes the last bit that is left of its kind.
                let jobs =
                    set.jobs.members().fold(rest.jobs, |left, job| left.without_last_of(self.kin[job]));
                let rest = Rest { jobs, room, allowance: rest.allowance.minus(set.charge.into())? };
                self.refute(&rest, [&others, &list[place..]])?;
            }
        }
        Ok(())
    }

    /// The sets of `offered` that a machine of `rest` could hold.
    fn fitting(
        &self,
        rest: &Rest<WORDS>,
        (low, high): (u64, u64),
        share: i128,
        offered: [&[u32]; 2],
    ) -> Result<Held<'a, u32>, Reason> {
        let budget = self.charges.case.budget;
        let (mut list, mut limit) = (budget.empty(), if self.lists_all { share } else { i128::MAX });
        for indices in offered {
            for (index, set) in indices.iter().map(|&index| (index, &self.sets[index as usize])) {
                budget.spend(4)?;
                if i128::from(set.charge) > limit {
                    return Ok(list);
                } else if set.jobs.and(rest.jobs) != set.jobs || !(low..=high).contains(&set.load) {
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
        let (whole, mut bits) = (self.charges.case, (0..).map(|job| rest.jobs.has(job)));
        whole.budget.spend_each(whole.kinds.len().plus(1)?, 64)?;
        let left = |kind: &Kind| Kind {
            count: bits.by_ref().take(kind.count).filter(|&is_left| is_left).count(),
            ..*kind
        };
        let case =
            Case::new(Some(rest.room), whole.budget.collect(whole.kinds.iter().map(left))?, whole.budget);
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
        self.charges.case.budget.spend(work)?;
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
