//! What a machine costs, and what the machines of a better schedule may cost in all.
//!
//! Under NSSWD a load c costs (c − w)(c − w − 1)/2, for some level w. Over a schedule these add up to
//! half its ΣC² and a constant. Under the other criteria a machine costs the sand that it needs to reach
//! the window, and the machines cannot need more than there is.

use evenload_problem::level;

use crate::case::Case;
use crate::exact::{Exact, Overflow, total, wide_product};
use crate::room::Room;

pub(crate) struct Costs {
    /// The most that the costs of a better schedule add up to.
    pub(crate) most_for_all: u128,
    /// The window.
    low: u64,
    pub(crate) high: u64,
    sand: u64,
    /// w, under NSSWD.
    level: Option<u64>,
}

impl Costs {
    pub(crate) fn of(case: &Case, room: Room) -> Result<Self, Overflow> {
        let (mean, (low, high)) = (room.mean(), room.window());
        let water = case.level.unwrap_or(mean);
        let most_for_all = match room.squares {
            None => case.sand.into(),
            Some(squares) => {
                let (machines, above) = (room.machines as u64, room.total.rem_euclid(room.machines as u64));
                total([
                    cost(mean, water)?.times(machines.minus(above)?.into()),
                    cost(mean.plus(1)?, water)?.times(above.into()),
                    squares.minus(level(room.total, room.machines))?.over(2),
                ])?
            }
        };
        Ok(Self { most_for_all, low, high, sand: case.sand, level: room.squares.map(|_| water) })
    }

    /// The least and the most load, if any, of a machine whose jobs add up to something in `from..=to`.
    pub(crate) fn loads(&self, from: u64, to: u64) -> Option<(u64, u64)> {
        let (least, most) = (from.max(self.low), to.saturating_add(self.sand).min(self.high));
        (least <= most).then_some((least, most))
    }

    /// The least cost of a machine with a load in `least..=most`, of which its jobs make `jobs` at most.
    pub(crate) fn least(&self, least: u64, most: u64, jobs: u64) -> Result<u128, Overflow> {
        match self.level {
            Some(level) => cost(level.clamp(least, most), level),
            None => Ok(self.low.saturating_sub(jobs).into()),
        }
    }
}

/// The two factors have the same sign, or one is 0.
fn cost(load: u64, level: u64) -> Result<u128, Overflow> {
    Ok(wide_product(load.abs_diff(level), load.abs_diff(level.plus(1)?)) / 2)
}
