//! Splits a case whose crowded machines must hold exactly the smallest jobs that they can.

use evenload_problem::level;

use crate::Reason;
use crate::case::{Case, Kind};
use crate::counting::crowded;
use crate::room::Room;

/// The crowded machines, on their own and below `bound`; and the others, on their own, with what is left
/// when the crowded ones reach it. `bound` is on their ΣC² above level loads, or else on their largest load.
///
/// They hold at least so many of the counted jobs. Any other choice than the smallest of those adds a job,
/// or has a larger one in place of one of these. That is more load, and it must leave no room.
pub(crate) fn split(case: Case, jobs: usize, bound: u128) -> Result<[Case; 2], Reason> {
    let Some(room) = case.room else { return Ok([case.clone(), case]) };
    if case.sand > 0 {
        return Err(Reason::MisplacedSand);
    }
    let kinds: Vec<Kind> = case.largest_first().into_iter().map(|(_, kind)| kind).collect();
    let (machines, held) = crowded(&kinds, room, jobs)?;
    let heavy: Vec<Kind> = kinds.iter().zip(&held).map(|(&kind, &count)| Kind { count, ..kind }).collect();
    let light: Vec<Kind> =
        kinds.iter().zip(&held).map(|(kind, held)| Kind { count: kind.count - held, ..*kind }).collect();
    let load: u64 = heavy.iter().map(|kind| kind.size * kind.count as u64).sum();

    let sizes =
        |side: &[Kind]| side.iter().filter(|kind| kind.count > 0).map(|kind| kind.size).collect::<Vec<_>>();
    let (heavy_sizes, light_sizes) = (sizes(&heavy), sizes(&light));
    let added = light_sizes.last().copied().unwrap_or(0);
    let exchanged = light_sizes.iter().filter_map(|&light| {
        heavy_sizes.get(heavy_sizes.partition_point(|&heavy| heavy >= light)).map(|heavy| light - heavy)
    });
    if !room.is_overloaded_by(load + exchanged.fold(added, u64::min), machines) {
        return Err(Reason::CrowdingTooLow);
    }

    let first = Room { machines, total: load, ..room };
    let second = Room { machines: room.machines - machines, total: room.total - load, ..room };
    let rooms = match room.squares {
        Some(most) => {
            // No ΣC² is above that of one machine with all the load, so a higher bound says no more.
            let bound = level(load, machines).saturating_add(bound).min(u128::from(load).pow(2) + 1);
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
    let side = |room: Option<Room>, kinds: Vec<Kind>| {
        Case::new(room, kinds.into_iter().filter(|kind| kind.count > 0).collect())
    };
    Ok([side(rooms[0], heavy), side(rooms[1], light)])
}
