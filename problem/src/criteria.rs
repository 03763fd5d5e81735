//! The three measures of balance. They are compared in integers; floats are for display.

#![deny(clippy::arithmetic_side_effects, clippy::cast_possible_truncation)]
#![deny(clippy::cast_possible_wrap, clippy::cast_precision_loss, clippy::cast_sign_loss)]

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::deviation::nsswd;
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
    /// Not stable.
    #[doc(hidden)]
    pub fn of_loads(loads: &[u64]) -> Self {
        let makespan = loads.iter().copied().max().unwrap_or(0);
        Self {
            sum_squares: loads.iter().map(|&load| u128::from(load).strict_pow(2)).fold(0, u128::strict_add),
            range: makespan.strict_sub(loads.iter().copied().min().unwrap_or(0)),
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
#[inline]
pub fn level(total: u64, machines: usize) -> u128 {
    let (q, r) = (total.strict_div(machines as u64), total.strict_rem(machines as u64));
    let [total, q, r] = [total, q, r].map(u128::from);
    // This is r·(q + 1)² + (M − r)·q², in terms that are each at most T².
    q.strict_mul(total).strict_add(r.strict_mul(q.strict_add(1)))
}
