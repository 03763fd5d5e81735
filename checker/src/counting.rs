//! The two leaves that need only the sizes in order. Both ignore `apart` and `rules`, which can
//! only add schedules to the case.

use crate::Reason;
use crate::case::{Case, Kind};
use crate::room::Room;

/// Puts each job of at least the mean alone, as at the root, and finds no room for the rest.
pub(crate) fn level(case: &Case, mut room: Room) -> Result<(), Reason> {
    for (_, kind) in case.largest_first() {
        if kind.size < room.total.div_ceil(room.machines as u64) {
            break;
        }
        // Peeling lowers the mean, so all the jobs of this size go; they cannot outnumber the machines.
        match room.take(kind.size * kind.count as u64, kind.count) {
            Some(rest) => room = rest,
            None => return Ok(()),
        }
    }
    Err(Reason::LevelTooLow)
}

/// If the crowded machines' least load is above their share, no loads are more even than those where
/// they carry just that.
pub(crate) fn crowding(case: &Case, room: Room, jobs: usize) -> Result<(), Reason> {
    let kinds: Vec<Kind> = case.largest_first().into_iter().map(|(_, kind)| kind).collect();
    let (machines, held) = crowded(&kinds, room, jobs)?;
    let load = kinds.iter().zip(held).map(|(kind, held)| kind.size * held as u64).sum();
    if room.is_overloaded_by(load, machines) { Ok(()) } else { Err(Reason::CrowdingTooLow) }
}

/// With `jobs` = kM + r, the r *crowded* machines that hold the most of the `jobs` largest jobs hold at
/// least r(k + 1) of them. Returns r, and how many jobs of each kind are among the smallest r(k + 1).
pub(crate) fn crowded(
    largest_first: &[Kind],
    room: Room,
    jobs: usize,
) -> Result<(usize, Vec<usize>), Reason> {
    let machines = jobs % room.machines;
    let (first_held, mut seen) = (jobs - machines * (jobs / room.machines) - machines, 0);
    let held = largest_first.iter().map(|kind| {
        let before = seen;
        seen += kind.count;
        seen.min(jobs).saturating_sub(before.max(first_held))
    });
    let held = held.collect();
    if seen < jobs { Err(Reason::NoSuchJobs) } else { Ok((machines, held)) }
}
