//! The loads that a better schedule may have.

use evenload_problem::level;

/// Conditions on the loads of `machines` machines that share `total`.
///
/// Moving load from a machine to a lighter one, without passing it, keeps every condition true.
/// So if any loads meet them, the level ones do; a `Room` is only made when they do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    pub(crate) machines: usize,
    pub(crate) total: u64,
    /// Every load is in `low..=high`.
    pub(crate) low: u64,
    pub(crate) high: u64,
    /// The most that two loads may differ by.
    pub(crate) range: u64,
    /// The most that the squared loads may add up to.
    pub(crate) squares: Option<u128>,
}

impl Room {
    /// Itself, if level loads meet its conditions.
    pub(crate) fn if_possible(self) -> Option<Self> {
        if self.machines == 0 {
            return (self.total == 0).then_some(self);
        }
        let (least, most) = level_loads(self.total, self.machines);
        let possible = self.low <= least
            && most <= self.high
            && most - least <= self.range
            && self.squares.is_none_or(|squares| level(self.total, self.machines) <= squares);
        possible.then_some(self)
    }

    /// What is left for the others when `machines` machines, at least one, share `load` evenly.
    pub(crate) fn take(self, load: u64, machines: usize) -> Option<Self> {
        let (least, most) = level_loads(load, machines);
        if least < self.low || self.high < most || self.range < most - least {
            return None;
        }
        let rest = Self {
            machines: self.machines.checked_sub(machines)?,
            total: self.total.checked_sub(load)?,
            low: self.low.max(most.saturating_sub(self.range)),
            high: self.high.min(least.saturating_add(self.range)),
            range: self.range,
            squares: match self.squares {
                Some(squares) => Some(squares.checked_sub(level(load, machines))?),
                None => None,
            },
        };
        rest.if_possible()
    }

    /// Whether no loads are possible if `machines` machines, fewer than all, carry `load` or more.
    pub(crate) fn is_overloaded_by(self, load: u64, machines: usize) -> bool {
        let share = u128::from(self.total) * machines as u128;
        machines > 0
            && u128::from(load) * self.machines as u128 > share
            && self.take(load, machines).is_none()
    }

    /// ⌊μ⌋.
    pub(crate) fn mean(self) -> u64 {
        self.total / self.machines as u64
    }

    /// The least and the most load that one machine can take. ⌊μ⌋ is possible, and so is any load
    /// between it and a possible one, so each end is found by bisection.
    pub(crate) fn window(self) -> (u64, u64) {
        let reach = |limit: u64, load_at: &dyn Fn(u64) -> u64| {
            let (mut possible, mut beyond) = (0, limit + 1);
            while beyond - possible > 1 {
                let middle = possible.midpoint(beyond);
                match self.take(load_at(middle), 1) {
                    Some(_) => possible = middle,
                    None => beyond = middle,
                }
            }
            load_at(possible)
        };
        let mean = self.mean();
        (
            reach(mean - self.low, &|step| mean - step),
            reach(self.high.min(self.total) - mean, &|step| mean + step),
        )
    }
}

fn level_loads(total: u64, machines: usize) -> (u64, u64) {
    (total / machines as u64, total.div_ceil(machines as u64))
}
