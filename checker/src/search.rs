//! Exhaustive search over job sets. It ignores `apart`, and knows `rules` only by their penalties.
//!
//! The charges of a schedule add up to a budget at most, so of the k machines that are left, one is charged at
//! most 1/k of what is left of it. And one holds any given job. The search takes the smaller of those *families*
//! of sets, and tries each on the next machine. A schedule with an earlier one has been tried with that.
//!
//! With only the sets of the largest jobs, the family is always that of such a job. Once they all have their
//! machines, the rest is a case of its own.

use evenload_problem::certificate::{MAX_COVERED_JOBS, Prices};

use crate::case::{Case, Kind};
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

struct Search<'a> {
    case: &'a Case,
    /// In ascending order of charge.
    sets: Vec<Set>,
    /// For each bit, the first and the last bit of its kind.
    kinds: Vec<(usize, usize)>,
    /// The first bits of the kinds whose sets are listed, if not all sets are.
    listed: Option<Jobs>,
}

/// Prices that count the jobs `per_job` times, and nothing else.
pub(crate) fn flat_prices(case: &Case, per_job: i64) -> Prices {
    Prices {
        exponent: -100,
        grain: 0,
        kinds: vec![-per_job; case.largest_first().len()],
        caps: vec![0; case.rules.len()],
    }
}

pub(crate) fn check(case: &Case, room: Room, prices: &Prices, work: &mut Work) -> Result<(), Reason> {
    Search::run(case, room, prices, None, work)
}

/// Lists the sets of the largest `kinds` kinds alone.
pub(crate) fn check_largest_first(
    case: &Case,
    room: Room,
    kinds: usize,
    work: &mut Work,
) -> Result<(), Reason> {
    Search::run(case, room, &flat_prices(case, 0), Some(kinds), work)
}

impl<'a> Search<'a> {
    fn run(
        case: &'a Case,
        room: Room,
        prices: &Prices,
        largest: Option<usize>,
        work: &mut Work,
    ) -> Result<(), Reason> {
        if case.sand > 0 {
            return Err(Reason::MisplacedSand);
        }
        Limit::Memory.require(case.kinds.iter().map(|kind| kind.count).sum::<usize>() <= MAX_COVERED_JOBS)?;
        let (charges, mut firsts) = (Charges::new(case, room, prices)?, Vec::new());
        let mut search = Self { case, sets: Vec::new(), kinds: Vec::new(), listed: None };
        for kind in &case.kinds {
            let first = search.kinds.len();
            firsts.push(first);
            search.kinds.extend((0..kind.count).map(|_| (first, first + kind.count - 1)));
        }
        let mut keep = |parts: &[Part], work: &mut Work| {
            let bits = parts.iter().flat_map(|&(kind, count)| (firsts[kind as usize]..).take(count as usize));
            let (set, jobs) = (charges.within(parts, i128::MAX, work)?, bits.fold(Jobs::default(), flipped));
            search.sets.extend(set.map(|(load, charge)| Set { charge, load, jobs }));
            Limit::Memory.require(search.sets.len() <= work.most_sets())?;
            work.spend(256)
        };
        if let Some(kinds) = largest {
            let (mut smaller, mut listed) = (case.clone(), Jobs::default());
            for (kind, _) in case.largest_first().into_iter().take(kinds) {
                window::visit_sets_with(&smaller, kind, room.window(), work, &mut keep)?;
                (smaller.kinds[kind].count, listed) = (0, flipped(listed, firsts[kind]));
            }
            search.listed = Some(listed);
        } else if let Some(list) = &case.list {
            list.sets().try_for_each(|parts| keep(parts, work))?;
        } else {
            window::visit_sets(case, room.window(), work, keep)?;
        }
        search.sets.sort_unstable();
        let jobs = (0..search.kinds.len()).fold(Jobs::default(), flipped);
        let all = Rest { jobs, room, budget: charges.most_for_all };
        search.refute(all, [&[], &Vec::from_iter(0..search.sets.len() as u32)], 0, work)
    }

    /// Searches `rest` with all its sets, those with the fewest jobs first.
    fn refute_anew(&self, rest: &Rest, work: &mut Work) -> Result<(), Reason> {
        let mut bits = (0..).map(|job| has(&rest.jobs, job));
        let left = |kind: &Kind| Kind {
            count: bits.by_ref().take(kind.count).filter(|&is_left| is_left).count(),
            ..*kind
        };
        let case = Case::new(Some(rest.room), self.case.kinds.iter().map(left).collect());
        work.spend(64 * case.footprint())?;
        check(&case, rest.room, &flat_prices(&case, 1), work)
    }

    /// Shows that `offered` has no sets that cover `rest`. `held` counts the sets in the callers' lists.
    fn refute(&self, rest: Rest, offered: [&[u32]; 2], held: usize, work: &mut Work) -> Result<(), Reason> {
        if rest.jobs == Jobs::default() || rest.room.machines == 1 {
            return Err(Reason::BetterSchedule);
        } else if self.listed.is_some_and(|listed| !members(&listed).any(|job| has(&rest.jobs, job))) {
            return self.refute_anew(&rest, work);
        }
        let ((low, high), machines) = (rest.room.window(), rest.room.machines as i128);
        let (share, mut list, mut read) = (rest.budget.div_euclid(machines), Vec::new(), 0);
        // No set can be dearer than what the cheapest leaves, on each of the other machines.
        let mut limit = if self.listed.is_some() { i128::MAX } else { share };
        for (index, set) in offered.into_iter().flatten().map(|&index| (index, &self.sets[index as usize])) {
            read += 1;
            if i128::from(set.charge) > limit {
                break;
            }
            let is_left = set.jobs.iter().zip(rest.jobs).fold(0, |gone, (set, left)| gone | set & !left) == 0;
            if is_left && (low..=high).contains(&set.load) {
                if list.is_empty() && self.listed.is_none() {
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
    /// Where only some sets are listed, it is the rarest of their jobs.
    fn rarest_job(
        &self,
        rest: &Rest,
        list: &[u32],
        cheap: usize,
        work: &mut Work,
    ) -> Result<Option<usize>, Reason> {
        if self.listed.is_none() && (cheap == 0 || list.len() > 100 * cheap) {
            return Ok(None);
        }
        let mut counts = [0u32; MAX_COVERED_JOBS];
        list.iter()
            .for_each(|&index| members(&self.sets[index as usize].jobs).for_each(|job| counts[job] += 1));
        work.spend(2 * self.kinds.len() + 24 * list.len())?;
        let firsts = members(&rest.jobs).filter(|&job| self.kinds[job].0 == job);
        let rarest = firsts
            .filter(|&job| self.listed.is_none_or(|listed| has(&listed, job)))
            .min_by_key(|&job| counts[job]);
        Ok(rarest.filter(|&job| self.listed.is_some() || (counts[job] as usize) < cheap))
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
