//! Exhaustive search over job sets. It ignores `apart`, and knows `rules` only by their penalties.
//!
//! The charges of a schedule add up to a budget at most, so of the k machines that are left, one is charged at
//! most 1/k of what is left of it. And one holds any given job. The search takes the smaller of those *families*
//! of sets, and tries each on the next machine. A schedule with an earlier one has been tried with that.

use evenload_problem::certificate::{MAX_COVERED_JOBS, Prices};

use crate::case::Case;
use crate::charges::Charges;
use crate::list::Part;
use crate::room::Room;
use crate::{Limit, Reason, Work, window};

/// A bit for each job. A set with n jobs of a kind has the kind's first n bits.
type Jobs = [u64; MAX_COVERED_JOBS / 64];

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Set {
    charge: i64,
    load: u64,
    jobs: Jobs,
}

/// What is still to be covered.
struct Rest {
    jobs: Jobs,
    room: Room,
    budget: i128,
}

struct Search {
    /// In ascending order of charge.
    sets: Vec<Set>,
    /// For each bit, the first and the last bit of its kind.
    kinds: Vec<(usize, usize)>,
}

/// The prices of a search that has none: all sets are charged about the same.
pub(crate) fn no_prices(case: &Case) -> Prices {
    Prices {
        exponent: -100,
        grain: 0,
        kinds: vec![0; case.largest_first().len()],
        caps: vec![0; case.rules.len()],
    }
}

pub(crate) fn check(case: &Case, room: Room, prices: &Prices, work: &mut Work) -> Result<(), Reason> {
    if case.sand > 0 {
        return Err(Reason::MisplacedSand);
    }
    Limit::Memory.require(case.kinds.iter().map(|kind| kind.count).sum::<usize>() <= MAX_COVERED_JOBS)?;
    let (charges, mut search, mut firsts) =
        (Charges::new(case, room, prices)?, Search { sets: Vec::new(), kinds: Vec::new() }, Vec::new());
    for kind in &case.kinds {
        let first = search.kinds.len();
        firsts.push(first);
        search.kinds.extend((0..kind.count).map(|_| (first, first + kind.count - 1)));
    }
    let mut keep = |parts: &[Part], work: &mut Work| {
        let bits = parts.iter().flat_map(|&(kind, count)| (firsts[kind as usize]..).take(count as usize));
        let set = charges.within(parts, i128::MAX, work)?;
        search.sets.extend(set.map(|(load, charge)| Set {
            charge,
            load,
            jobs: bits.fold(Jobs::default(), flipped),
        }));
        Limit::Memory.require(search.sets.len() <= work.most_sets())?;
        work.spend(256)
    };
    match &case.list {
        Some(list) => list.sets().try_for_each(|parts| keep(parts, work))?,
        None => window::visit_sets(case, room.window(), work, keep)?,
    }
    search.sets.sort_unstable();
    let all = Rest {
        jobs: (0..search.kinds.len()).fold(Jobs::default(), flipped),
        room,
        budget: charges.most_for_all,
    };
    search.refute(all, [&[], &Vec::from_iter(0..search.sets.len() as u32)], 0, work)
}

impl Search {
    /// Shows that `offered` has no sets that cover `rest`. `held` counts the sets in the callers' lists.
    fn refute(&self, rest: Rest, offered: [&[u32]; 2], held: usize, work: &mut Work) -> Result<(), Reason> {
        if rest.jobs == Jobs::default() || rest.room.machines == 1 {
            return Err(Reason::BetterSchedule);
        }
        let ((low, high), machines) = (rest.room.window(), rest.room.machines as i128);
        let (share, mut list, mut read) = (rest.budget.div_euclid(machines), Vec::new(), 0);
        // No set can be dearer than what the cheapest leaves, on each of the other machines.
        let mut limit = share;
        for (index, set) in offered.into_iter().flatten().map(|&index| (index, &self.sets[index as usize])) {
            read += 1;
            if i128::from(set.charge) > limit {
                break;
            }
            let is_left = set.jobs.iter().zip(rest.jobs).fold(0, |gone, (set, left)| gone | set & !left) == 0;
            if is_left && (low..=high).contains(&set.load) {
                if list.is_empty() {
                    limit = rest.budget - (machines - 1) * i128::from(set.charge);
                }
                list.push(index);
            }
        }
        work.spend(200 + 20 * (high - low + 1).ilog2() as usize + 4 * read + 8 * list.len())?;
        Limit::Memory.require(held + list.len() <= 4 * work.most_sets())?;

        let cheap = list.partition_point(|&index| i128::from(self.sets[index as usize].charge) <= share);
        let job = self.rarest_job(&rest, &list, cheap, work)?;
        let (room, mut others) = (Room { low, high, ..rest.room }, Vec::new());
        for (place, &index) in list.iter().enumerate().take(if job.is_some() { list.len() } else { cheap }) {
            let set = &self.sets[index as usize];
            if job.is_some_and(|job| !has(&set.jobs, job)) {
                others.push(index);
            } else if let Some(room) = room.take(set.load, 1) {
                let jobs = members(&set.jobs).fold(rest.jobs, |left, job| self.without(left, job));
                let rest = Rest { jobs, room, budget: rest.budget - i128::from(set.charge) };
                self.refute(rest, [&others, &list[place..]], held + list.len() + others.len(), work)?;
            }
        }
        Ok(())
    }

    /// A job that is left and is in fewer than `cheap` sets of `list`, if there is one and it is worth looking for.
    fn rarest_job(
        &self,
        rest: &Rest,
        list: &[u32],
        cheap: usize,
        work: &mut Work,
    ) -> Result<Option<usize>, Reason> {
        if cheap == 0 || list.len() > 100 * cheap {
            return Ok(None);
        }
        let mut counts = [0u32; MAX_COVERED_JOBS];
        list.iter()
            .for_each(|&index| members(&self.sets[index as usize].jobs).for_each(|job| counts[job] += 1));
        work.spend(2 * self.kinds.len() + 24 * list.len())?;
        let firsts = members(&rest.jobs).filter(|&job| self.kinds[job].0 == job);
        Ok(firsts.min_by_key(|&job| counts[job]).filter(|&job| (counts[job] as usize) < cheap))
    }

    /// A job that is taken removes the last bit that is left of its kind.
    fn without(&self, left: Jobs, job: usize) -> Jobs {
        let (first, last) = self.kinds[job];
        flipped(left, (first..=last).rfind(|&job| has(&left, job)).expect("the set is of jobs that are left"))
    }
}

fn has(jobs: &Jobs, job: usize) -> bool {
    jobs[job / 64] >> (job % 64) & 1 == 1
}

fn flipped(mut jobs: Jobs, job: usize) -> Jobs {
    jobs[job / 64] ^= 1 << (job % 64);
    jobs
}

fn members(jobs: &Jobs) -> impl Iterator<Item = usize> {
    jobs.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
        rests.take_while(|&word| word != 0).map(move |word| 64 * index + word.trailing_zeros() as usize)
    })
}
