//! The most even loads that machines can have, when the first so many must carry at least so much.
//!
//! The first k + 1 machines carry at least `floors[k]`, and the last floor is their total. Each stretch of the least
//! concave curve above the floors is a *tier*, whose machines share its rise evenly. Any loads that respect the floors
//! can be evened out into those, so if the tiers do not meet the conditions then no such loads do.

use crate::exact::wide_product;
use crate::room::Room;

/// The load and the number of machines of each tier, heaviest first.
pub(super) fn tiers(mut floors: &[u64]) -> impl Iterator<Item = (u64, usize)> {
    let mut below = 0;
    std::iter::from_fn(move || {
        let rises = floors.iter().map(|floor| floor.saturating_sub(below)).zip(1usize..);
        let (load, machines) = rises.reduce(|steepest, next| {
            let is_steeper =
                wide_product(next.0, steepest.1 as u64) >= wide_product(steepest.0, next.1 as u64);
            if is_steeper { next } else { steepest }
        })?;
        (below, floors) = (*floors[..machines].last()?, &floors[machines..]);
        Some((load, machines))
    })
}

/// What the tiers of `floors` leave for the other machines of `room`, if they meet its conditions.
pub(super) fn take(room: Room, floors: &[u64]) -> Option<Room> {
    tiers(floors).try_fold(room, |room, (load, machines)| room.take(load, machines))
}
