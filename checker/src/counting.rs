//! The two leaves that need only the sizes in order. Both ignore `apart` and `rules`, which can
//! only add schedules to the case.

use crate::Reason;
use crate::case::Case;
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

/// With `jobs` = kM + r, the r machines that hold the most of the `jobs` largest jobs hold at
/// least r(k + 1) of them, and so at least the sum of the smallest r(k + 1). If that sum is above
/// their share, no loads are more even than those where they carry just that.
pub(crate) fn crowding(case: &Case, room: Room, jobs: usize) -> Result<(), Reason> {
    let crowded = jobs % room.machines;
    let first_held = jobs - crowded * (jobs / room.machines) - crowded;
    let (mut seen, mut load) = (0, 0);
    for (_, kind) in case.largest_first() {
        let held = (seen + kind.count).min(jobs).saturating_sub(seen.max(first_held));
        (seen, load) = (seen + kind.count, load + kind.size * held as u64);
    }
    if seen < jobs {
        return Err(Reason::NoSuchJobs);
    }
    let above_share = u128::from(load) * room.machines as u128 > u128::from(room.total) * crowded as u128;
    if above_share && room.take(load, crowded).is_none() { Ok(()) } else { Err(Reason::CrowdingTooLow) }
}
