//! Splits a case by what the machine with the largest job holds.

use evenload_problem::certificate::MAX_KINDS;

use crate::case::Case;
use crate::exact::Exact;
use crate::jobs::{sum_over, take_job};
use crate::{Limit, Reason, window};

/// Every set that the machine could hold must be among `sets`.
pub(crate) fn require_every_set(case: &Case, sets: &[impl AsRef<[usize]>]) -> Result<(), Reason> {
    Limit::Memory.require(case.kinds.len() <= MAX_KINDS)?;
    let (Some(room), budget) = (case.room, case.budget) else { return Ok(()) };
    let (largest, _) = *case.largest_first()?.first().ok_or(Reason::NoSuchJobs)?;
    if case.sand > 0 {
        return Err(Reason::MisplacedSand);
    } else if room.machines < 2 {
        return Err(Reason::NoSuchMachines);
    }
    let (mut given, mut set) = (budget.collect(sets.iter().map(AsRef::as_ref))?, budget.empty());
    given.iter().try_for_each(|set| budget.spend_each(set.len().plus(4)?, 64))?;
    given.sort_unstable();
    window::visit_sets_with(&case.kinds, largest, room.window(), budget, |parts| {
        budget.spend_each(sum_over(parts, |_| 1u64)?.plus(4)?.to()?, 64)?;
        set.truncate(0);
        set.extend(parts.iter().flat_map(|part| (0..part.count()).map(|_| part.kind())))?;
        set.sort_unstable();
        match given.binary_search(&&*set) {
            Ok(_) => Ok(()),
            Err(_) => Err(Reason::MissingSet { load: sum_over(parts, |kind| case.kinds[kind].size)? }),
        }
    })
}

/// The case of the jobs and machines that `set` leaves, with its kinds numbered anew and no caps, pairs or list.
pub(crate) fn rest<'b>(case: &Case<'b>, set: &[usize]) -> Result<Case<'b>, Reason> {
    let budget = case.budget;
    budget.spend_each(case.kinds.len().plus(4)?, 64)?;
    let Some(room) = case.room else { return Ok(Case::new(None, budget.empty(), budget)) };
    let (mut kinds, mut load) = (case.kinds.copy()?, 0);
    for &number in set {
        load = take_job(&mut kinds, number)?.plus(load)?;
    }
    kinds.retain(|kind| kind.count > 0);
    Ok(Case::new(room.take(load, 1), kinds, budget))
}
