//! The loads that a better schedule may have.

use evenload_problem::level;

use crate::exact::wide_product;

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
    #[inline]
    pub(crate) fn if_possible(self) -> Option<Self> {
        if self.machines == 0 {
            return (self.total == 0).then_some(self);
        }
        let (least, most) = level_loads(self.total, self.machines);
        let possible = self.low <= least
            && most <= self.high
            && most.abs_diff(least) <= self.range
            && self.squares.is_none_or(|squares| level(self.total, self.machines) <= squares);
        possible.then_some(self)
    }

    /// What is left for the others when `machines` machines, at least one, share `load` evenly.
    #[inline]
    pub(crate) fn take(self, load: u64, machines: usize) -> Option<Self> {
        let (least, most) = level_loads(load, machines);
        if least < self.low || self.high < most || self.range < most.abs_diff(least) {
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
        machines > 0
            && wide_product(load, self.machines as u64) > wide_product(self.total, machines as u64)
            && self.take(load, machines).is_none()
    }

    /// ⌊μ⌋.
    pub(crate) fn mean(self) -> u64 {
        self.total.div_euclid(self.machines as u64)
    }

    /// The least and the most load that one machine can take. ⌊μ⌋ is possible, and so is any load
    /// between it and a possible one, so each end is found by bisection.
    pub(crate) fn window(self) -> (u64, u64) {
        let reach = |limit: u64| {
            let (mut possible, mut beyond) = (self.mean(), limit);
            if self.take(limit, 1).is_some() {
                return limit;
            }
            while beyond.abs_diff(possible) > 1 {
                let middle = possible.midpoint(beyond);
                match self.take(middle, 1) {
                    Some(_) => possible = middle,
                    None => beyond = middle,
                }
            }
            possible
        };
        (reach(self.low), reach(self.high.min(self.total)))
    }

    /// The work of [`Self::window`].
    pub(crate) fn window_work(self) -> usize {
        (self.high.min(self.total).abs_diff(self.low).checked_ilog2().unwrap_or(0) as usize)
            .saturating_mul(20)
    }
}

fn level_loads(total: u64, machines: usize) -> (u64, u64) {
    (total.div_euclid(machines as u64), total.div_ceil(machines as u64))
}
