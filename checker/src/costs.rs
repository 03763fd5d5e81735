//! What a machine costs, and what the machines of a better schedule may cost in all.
//!
//! Under NSSWD a load c costs (c − w)(c − w − 1)/2, for some level w. Over a schedule these add up to
//! half its ΣC² and a constant. Under the other criteria a machine costs the sand that it needs to reach
//! the window, and the machines cannot need more than there is.

use evenload_problem::level;

use crate::case::Case;
use crate::room::Room;

pub(crate) struct Costs {
    pub(crate) budget: u128,
    /// The window.
    low: u64,
    pub(crate) high: u64,
    sand: u64,
    /// w, under NSSWD.
    level: Option<u64>,
}

impl Costs {
    pub(crate) fn of(case: &Case, room: Room) -> Self {
        let (mean, machines, (low, high)) = (room.mean(), room.machines as u128, room.window());
        let water = case.level.unwrap_or(mean);
        let budget = room.squares.map_or(case.sand.into(), |squares| {
            let above = u128::from(room.total) % machines;
            let when_level = (machines - above) * cost(mean, water) + above * cost(mean + 1, water);
            when_level + (squares - level(room.total, room.machines)) / 2
        });
        Self { budget, low, high, sand: case.sand, level: room.squares.map(|_| water) }
    }

    /// The least and the most load, if any, of a machine whose jobs add up to something in `from..=to`.
    pub(crate) fn loads(&self, from: u64, to: u64) -> Option<(u64, u64)> {
        let (least, most) = (from.max(self.low), to.saturating_add(self.sand).min(self.high));
        (least <= most).then_some((least, most))
    }

    /// The least cost of a machine with a load in `least..=most`, of which its jobs make `jobs` at most.
    pub(crate) fn least(&self, least: u64, most: u64, jobs: u64) -> u128 {
        match self.level {
            Some(level) => cost(level.clamp(least, most), level),
            None => self.low.saturating_sub(jobs).into(),
        }
    }
}

fn cost(load: u64, level: u64) -> u128 {
    let gap = i128::from(load) - i128::from(level);
    (gap * (gap - 1) / 2) as u128
}
