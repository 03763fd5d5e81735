//! Exhaustive search over job sets, for cases of up to 64 jobs. It ignores `apart` and `rules`.
//!
//! Bit j of a set is the j-th largest job. A set with n jobs of a kind has the kind's first n bits,
//! so equal jobs are never told apart.

use evenload_problem::certificate::MAX_SETS;

use crate::case::Case;
use crate::room::Room;
use crate::{Limit, Reason, Work};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Set {
    load: u64,
    jobs: u64,
}

pub(crate) fn check(case: &Case, room: Room, work: &mut Work) -> Result<(), Reason> {
    if case.sand > 0 {
        return Err(Reason::MisplacedSand);
    }
    Limit::Memory.require(case.kinds.iter().map(|kind| kind.count).sum::<usize>() <= 64)?;
    let (low, high) = room.window();

    // Each set is one of the first half's and one of the second's. A kind joins the shorter list.
    let mut halves = [vec![Set { load: 0, jobs: 0 }], vec![Set { load: 0, jobs: 0 }]];
    let mut kind_bits = Vec::new();
    for (_, kind) in case.largest_first() {
        let first = kind_bits.len();
        let bits = |count: usize| (u64::MAX >> (64 - count)) << first;
        let half = &mut halves[usize::from(halves[1].len() < halves[0].len())];
        for index in 0..half.len() {
            let Set { load, jobs } = half[index];
            let larger =
                (1..=kind.count).map(|n| Set { load: load + n as u64 * kind.size, jobs: jobs | bits(n) });
            half.extend(larger.take_while(|set| set.load <= high));
            Limit::Memory.require(half.len() <= MAX_SETS)?;
        }
        kind_bits.resize(first + kind.count, bits(kind.count));
    }
    work.spend(64 * (halves[0].len() + halves[1].len()))?;
    halves.iter_mut().for_each(|half| half.sort_unstable());

    let mut sets = Vec::new();
    for left in &halves[0] {
        let from = halves[1].partition_point(|right| left.load + right.load < low);
        let partners = halves[1][from..].iter().take_while(|right| left.load + right.load <= high);
        sets.extend(partners.map(|right| Set { load: left.load + right.load, jobs: left.jobs | right.jobs }));
        Limit::Memory.require(sets.len() <= MAX_SETS / 4)?;
    }
    work.spend(64 * sets.len())?;
    sets.sort_by_key(|set| set.jobs.trailing_zeros());
    let all_jobs = kind_bits.iter().fold(0, |all, bits| all | bits);
    refute(&sets, all_jobs, room, &kind_bits, 0, work)
}

/// Tries each set for the machine that holds the largest job left. Machines are alike, so they
/// take their sets in the order of the list. `held` counts the sets in the callers' lists.
fn refute(
    sets: &[Set],
    left: u64,
    room: Room,
    kind_bits: &[u64],
    held: usize,
    work: &mut Work,
) -> Result<(), Reason> {
    if left == 0 || room.machines == 1 {
        return Err(Reason::BetterSchedule);
    }
    Limit::Memory.require(held <= 2 * MAX_SETS)?;
    let largest = 1 << left.trailing_zeros();
    for (index, set) in sets.iter().enumerate().take_while(|(_, set)| set.jobs & largest != 0) {
        work.spend(64)?;
        let Some(rest) = room.take(set.load, 1) else { continue };
        // Each job taken removes the last bit of its kind.
        let taken = (0..kind_bits.len()).filter(|job| set.jobs >> job & 1 == 1);
        let left = taken.fold(left, |left, job| left ^ 1 << (left & kind_bits[job]).ilog2());
        let fitting = sets[index..].iter().filter(|set| set.jobs & !left == 0);
        let later: Vec<Set> = fitting.filter(|set| rest.take(set.load, 1).is_some()).copied().collect();
        work.spend(sets.len() - index + 16 * later.len())?;
        refute(&later, left, rest, kind_bits, held + sets.len(), work)?;
    }
    Ok(())
}
