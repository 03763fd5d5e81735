//! Splits a case whose crowded machines must hold exactly the smallest jobs that they can.

use evenload_problem::level;

use crate::case::Case;
use crate::counting::Crowd;
use crate::exact::{Exact, wide_product};
use crate::room::Room;
use crate::{Reason, jobs};

/// The crowded machines, on their own and below `bound`; and the others, on their own, with what is left
/// when the crowded ones reach it. `bound` is on their ΣC² above level loads, or else on their largest load.
///
/// They hold at least so many of the counted jobs. Any other choice than the smallest of those adds a job,
/// or has a larger one in place of one of these. That is more load, and it must leave no room.
pub(crate) fn split(case: Case<'_>, jobs: usize, bound: u128) -> Result<[Case<'_>; 2], Reason> {
    let Some(room) = case.room else { return Ok([case.copy()?, case]) };
    if case.sand > 0 {
        return Err(Reason::MisplacedSand);
    }
    let Crowd { machines, heavy, light } = Crowd::of(&case, room, jobs)?;
    let load = jobs::load(&heavy)?;
    let added = light.last().map_or(0, |kind| kind.size);
    let exchanged = light.iter().filter_map(|light| {
        let next_smaller = heavy.get(heavy.partition_point(|heavy| heavy.size >= light.size))?;
        Some(light.size.abs_diff(next_smaller.size))
    });
    if !room.is_overloaded_by(load.plus(exchanged.fold(added, u64::min))?, machines) {
        return Err(Reason::CrowdingTooLow);
    }

    let first = Room { machines, total: load, ..room };
    let second = Room { machines: room.machines.minus(machines)?, total: room.total.minus(load)?, ..room };
    let [first, second] = match room.squares {
        Some(most) => {
            // No ΣC² is above that of one machine with all the load, so a higher bound says no more.
            let bound = level(load, machines).saturating_add(bound).min(wide_product(load, load).plus(1)?);
            let with = |room, squares: Option<u128>| squares.map(|_| Room { squares, ..room });
            [with(first, bound.checked_sub(1)), with(second, most.checked_sub(bound))]
        }
        None => {
            let bound = u64::try_from(bound).unwrap_or(u64::MAX);
            [
                bound.checked_sub(1).map(|below| Room { high: room.high.min(below), ..first }),
                (bound <= room.high)
                    .then(|| Room { low: room.low.max(bound.saturating_sub(room.range)), ..second }),
            ]
        }
    };
    Ok([Case::new(first, heavy, case.budget), Case::new(second, light, case.budget)])
}
