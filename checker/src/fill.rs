//! Splits a case by what the machine with the largest job holds.

use evenload_problem::certificate::MAX_KINDS;

use crate::case::Case;
use crate::{Limit, MAX_WAITING, Reason, Work, window};

/// For each of `sets`, the case of the other jobs and machines, with its kinds numbered anew and no caps, pairs or
/// list. Every set that the machine could hold must be among them.
pub(crate) fn split(case: &Case, sets: &[Vec<usize>], work: &mut Work) -> Result<Vec<Case>, Reason> {
    Limit::Memory.require(case.kinds.len() <= MAX_KINDS && sets.len() * case.footprint() <= MAX_WAITING)?;
    work.spend(64 * sets.len() * case.footprint())?;
    let Some(room) = case.room else { return Ok(vec![Case::new(None, Vec::new()); sets.len()]) };
    let (largest, _) = *case.largest_first().first().ok_or(Reason::NoSuchJobs)?;
    if case.sand > 0 {
        return Err(Reason::MisplacedSand);
    } else if room.machines < 2 {
        return Err(Reason::NoSuchMachines);
    }
    window::visit_sets_with(case, largest, room.window(), work, |parts, work| {
        let jobs = parts.iter().flat_map(|&(kind, count)| (0..count).map(move |_| kind as usize));
        let mut set: Vec<usize> = jobs.collect();
        set.sort_unstable();
        work.spend(64 * set.len() + 8 * sets.len())?;
        let load = || set.iter().map(|&kind| case.kinds[kind].size).sum();
        if sets.contains(&set) { Ok(()) } else { Err(Reason::MissingSet { load: load() }) }
    })?;
    let rest = |set: &Vec<usize>| {
        let (mut kinds, mut load) = (case.kinds.clone(), 0);
        for &number in set {
            let kind = kinds.get_mut(number).filter(|kind| kind.count > 0).ok_or(Reason::NoSuchJobs)?;
            (kind.count, load) = (kind.count - 1, load + kind.size);
        }
        kinds.retain(|kind| kind.count > 0);
        Ok(Case::new(room.take(load, 1), kinds))
    };
    sets.iter().map(rest).collect()
}
