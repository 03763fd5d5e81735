//! The criterion being minimised. This file and `target.rs` hold all that differs between the three.

use evenload_problem::{Objective, level};

use super::reduce::Core;
use super::target::Target;

/// Translates between the loads of the core and the value of the whole schedule.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub(crate) objective: Objective,
    machines: usize,
    total: u64,
    unit: u128,
    /// Of the loads outside the core. A job that sits alone is never the least.
    peeled_squares: u128,
    peeled_largest: u128,
    filled_least: u128,
    /// Loads above this have no value at all.
    capacity: u64,
}

impl Goal {
    pub(crate) fn new(core: &Core, objective: Objective) -> Self {
        let outside = || core.peeled.iter().chain(&core.filled).map(|&load| u128::from(load));
        Self {
            objective,
            machines: core.machines,
            total: core.total,
            unit: core.unit.into(),
            peeled_squares: outside().map(|load| load.pow(2)).sum(),
            peeled_largest: outside().max().unwrap_or(0),
            filled_least: core.filled.iter().min().map_or(u128::MAX, |&load| load.into()),
            capacity: core.capacity.map_or(u64::MAX, |capacity| capacity / core.unit),
        }
    }

    pub(crate) fn value(&self, loads: &[u64]) -> u128 {
        let (least, most) = loads.iter().fold((u64::MAX, 0), |(a, b), &load| (a.min(load), b.max(load)));
        self.value_of(least, most, || loads.iter().map(|&load| u128::from(load).pow(2)).sum())
    }

    /// The value when the first `machines` machines share `load` evenly, and the others the rest.
    /// `load` is at least their share.
    pub(crate) fn value_of_two_levels(&self, load: u64, machines: usize) -> u128 {
        let (rest, others) = (self.total - load, self.machines - machines);
        let squares = || level(load, machines) + level(rest, others);
        self.value_of(rest / others as u64, load.div_ceil(machines as u64), squares)
    }

    /// The value of level loads, which no schedule beats.
    pub(crate) fn level_value(&self) -> u128 {
        let machines = self.machines as u64;
        self.value_of(self.total / machines, self.total.div_ceil(machines), || {
            level(self.total, self.machines)
        })
    }

    pub(crate) fn value_of(&self, least: u64, most: u64, squares: impl FnOnce() -> u128) -> u128 {
        let makespan = self.peeled_largest.max(u128::from(most) * self.unit);
        match self.objective {
            _ if most > self.capacity => u128::MAX,
            Objective::Nsswd => self.peeled_squares + squares() * self.unit.pow(2),
            Objective::Range => makespan - self.filled_least.min(u128::from(least) * self.unit),
            Objective::Makespan => makespan,
        }
    }

    /// The usual distance between two values that schedules can have. ΣC² has the parity of T.
    pub(crate) fn step(&self) -> u128 {
        if self.objective == Objective::Nsswd { 2 * self.unit.pow(2) } else { self.unit }
    }

    /// The least value above `value`, which is not below the level, that parity and the gcd allow.
    pub(crate) fn next_above(&self, value: u128) -> u128 {
        let step = self.step();
        let next_like = |other: u128| value + step - (value % step + step - other % step) % step;
        match self.objective {
            Objective::Nsswd => next_like(self.level_value()),
            Objective::Range => next_like(0).min(next_like(self.peeled_largest)),
            Objective::Makespan => next_like(0),
        }
    }

    /// The value whose window is about `factor` times as wide as that of `value`.
    pub(crate) fn widened(&self, value: u128, factor: f64) -> u128 {
        let factor = if self.objective == Objective::Nsswd { factor * factor } else { factor };
        let level = self.level_value();
        let widened = (((value - level) as f64).max(0.1) * factor) as u128;
        if factor < 1.0 { level + widened } else { widened.saturating_add(level).max(value) }
    }

    /// What the core's loads must meet for a value of at most `value`, which is not below the level.
    pub(crate) fn target(&self, value: u128) -> Target {
        let any = Target { high: self.total.min(self.capacity), ..Target::any(self.machines, self.total) };
        let scaled = u64::try_from(value / self.unit).unwrap_or(u64::MAX);
        match self.objective {
            Objective::Nsswd => {
                Target { squares: Some((value - self.peeled_squares) / self.unit.pow(2)), ..any }
            }
            Objective::Makespan => Target { high: scaled.min(any.high), ..any },
            Objective::Range => {
                let low = self.peeled_largest.saturating_sub(value).div_ceil(self.unit) as u64;
                let high = (self.filled_least.saturating_add(value) / self.unit).min(any.high.into()) as u64;
                Target { low, high, range: scaled, ..any }
            }
        }
    }
}
