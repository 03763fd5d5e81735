//! The two leaves that need only the sizes in order. Both ignore `apart` and `rules`, which can
//! only add schedules to the case.

use crate::case::Case;
use crate::exact::Exact;
use crate::jobs::{self, Kind};
use crate::room::Room;
use crate::{Held, Reason};

/// Puts each job of at least the mean alone, as at the root, and finds no room for the rest.
pub(crate) fn level(case: &Case, mut room: Room) -> Result<(), Reason> {
    for &(_, kind) in case.largest_first()?.iter() {
        if kind.size < room.total.div_ceil(room.machines as u64) {
            break;
        }
        // Peeling lowers the mean, so all the jobs of this size go; they cannot outnumber the machines.
        match room.take(kind.load()?, kind.count) {
            Some(rest) => room = rest,
            None => return Ok(()),
        }
    }
    Err(Reason::LevelTooLow)
}

/// If the crowded machines' least load is above their share, no loads are more even than those where
/// they carry just that.
pub(crate) fn crowding(case: &Case, room: Room, jobs: usize) -> Result<(), Reason> {
    let Crowd { machines, heavy, .. } = Crowd::of(case, room, jobs)?;
    if room.is_overloaded_by(jobs::load(&heavy)?, machines) { Ok(()) } else { Err(Reason::CrowdingTooLow) }
}

/// Of the kM + r largest jobs, the r *crowded* machines that hold the most hold at least r(k + 1).
pub(crate) struct Crowd<'b> {
    /// r.
    pub(crate) machines: usize,
    /// The smallest r(k + 1) of those jobs, and all the other jobs. Both are largest first, with no empty kind.
    pub(crate) heavy: Held<'b, Kind>,
    pub(crate) light: Held<'b, Kind>,
}

impl<'b> Crowd<'b> {
    pub(crate) fn of(case: &Case<'b>, room: Room, jobs: usize) -> Result<Self, Reason> {
        if jobs::job_count(&case.kinds)? < jobs {
            return Err(Reason::NoSuchJobs);
        }
        let machines = jobs.rem_euclid(room.machines);
        let first_heavy = jobs.minus(machines.times(jobs.over(room.machines)?.plus(1)?)?)?;
        let (mut heavy, mut light, mut before) = (case.budget.empty(), case.budget.empty(), 0);
        for &(_, kind) in case.largest_first()?.iter() {
            let after = kind.count.plus(before)?;
            let held = after.min(jobs).saturating_sub(before.max(first_heavy));
            for (side, count) in [(&mut heavy, held), (&mut light, kind.count.minus(held)?)] {
                side.extend((count > 0).then_some(Kind { count, ..kind }))?;
            }
            before = after;
        }
        Ok(Self { machines, heavy, light })
    }
}
