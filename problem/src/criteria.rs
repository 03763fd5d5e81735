//! The three measures of balance. They are compared in integers; floats are for display.

use std::cmp::Ordering;
use std::f64::consts::SQRT_2;
use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use crate::method::find_by_name;
use crate::{Instance, UnknownName};

/// A criterion to minimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Objective {
    /// √Σ(C − μ)² / μ, minimised and proved as ΣC².
    Nsswd,
    /// max C − min C.
    Range,
    /// max C.
    Makespan,
}

impl Objective {
    /// The three criteria.
    pub const ALL: [Self; 3] = [Self::Nsswd, Self::Range, Self::Makespan];

    /// The name used in flags, JSON and SQL.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nsswd => "nsswd",
            Self::Range => "range",
            Self::Makespan => "makespan",
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Objective {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        find_by_name("objective", name, &Self::ALL, Self::name)
    }
}

/// The exact value of each criterion for one schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Criteria {
    /// ΣC².
    pub sum_squares: u128,
    /// max C − min C.
    pub range: u64,
    /// max C.
    pub makespan: u64,
}

impl Criteria {
    pub(crate) fn of_loads(loads: &[u64]) -> Self {
        let makespan = loads.iter().copied().max().unwrap_or(0);
        Self {
            sum_squares: loads.iter().map(|&load| u128::from(load).pow(2)).sum(),
            range: makespan - loads.iter().copied().min().unwrap_or(0),
            makespan,
        }
    }

    /// The integer that `objective` minimises.
    pub fn value(&self, objective: Objective) -> u128 {
        match objective {
            Objective::Nsswd => self.sum_squares,
            Objective::Range => self.range.into(),
            Objective::Makespan => self.makespan.into(),
        }
    }

    /// NSSWD, for display. It is 0 when all times are.
    pub fn nsswd(&self, instance: &Instance) -> f64 {
        nsswd(instance, self.sum_squares)
    }
}

/// The least ΣC² of `machines` integer loads that add up to `total`: they differ by one at most.
///
/// # Panics
/// If `machines` is zero.
pub fn level(total: u64, machines: usize) -> u128 {
    let (total, machines) = (u128::from(total), machines as u128);
    let (q, r) = (total / machines, total % machines);
    r * (q + 1).pow(2) + (machines - r) * q.pow(2)
}

/// M·ΣC² − T², which is M·Σ(C − μ)². A bound too low for any schedule counts as zero.
fn spread(instance: &Instance, sum_squares: u128) -> BigInt {
    (BigInt::from(sum_squares) * instance.machines() - BigInt::from(instance.total()).pow(2))
        .max(BigInt::ZERO)
}

pub(crate) fn nsswd(instance: &Instance, sum_squares: u128) -> f64 {
    let (machines, total_squared) = (instance.machines() as u128, u128::from(instance.total()).pow(2));
    let deviations = match sum_squares.checked_mul(machines) {
        Some(scaled) => scaled.saturating_sub(total_squared) as f64 / machines as f64,
        // The fraction that this drops is far below a double's precision.
        None => (sum_squares - total_squared / machines) as f64,
    };
    over_mean_load(instance, deviations.sqrt())
}

/// a·range with a = M/(√2·T): the least z that the models' rows allow.
pub(crate) fn scaled_range(instance: &Instance, range: u64) -> f64 {
    over_mean_load(instance, range as f64 / SQRT_2)
}

fn over_mean_load(instance: &Instance, value: f64) -> f64 {
    match instance.total() {
        0 => 0.0,
        total => value * instance.machines() as f64 / total as f64,
    }
}

/// Orders two (range, ΣC²) pairs by range/√2 + √Σ(C − μ)², with no rounding.
pub(crate) fn compare_range_plus_deviation(
    instance: &Instance,
    left: (u64, u128),
    right: (u64, u128),
) -> Ordering {
    // Times √(2M), a side is √(M·range²) + √(2·spread). Squared, it is `whole` + √`radicand`.
    let squared = |(range, sum_squares): (u64, u128)| {
        let first = BigInt::from(range).pow(2) * instance.machines();
        let second = spread(instance, sum_squares) * 2u8;
        (&first + &second, first * second * 4u8)
    };
    let ((left_whole, left_radicand), (right_whole, right_radicand)) = (squared(left), squared(right));
    if left_whole >= right_whole {
        compare_shifted_root(left_whole - right_whole, left_radicand, right_radicand)
    } else {
        compare_shifted_root(right_whole - left_whole, right_radicand, left_radicand).reverse()
    }
}

/// Orders shift + √x against √y, all three being non-negative.
fn compare_shifted_root(shift: BigInt, x: BigInt, y: BigInt) -> Ordering {
    let rest = y - &x - shift.pow(2);
    if rest < BigInt::ZERO {
        return Ordering::Greater;
    }
    (shift.pow(2) * x * 4u8).cmp(&rest.pow(2))
}
