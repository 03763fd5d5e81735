//! The ways to solve an instance, each with its own objective.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Bound, Criteria, Objective};

/// One of the paper's three models, or the branch-and-bound under one criterion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// The paper's linear model. It minimises z = a·range.
    Milp,
    /// The paper's first quadratic model. It minimises NSSWD.
    Miq1,
    /// The paper's second quadratic model. It minimises z + NSSWD.
    Miq2,
    /// Branch-and-bound on NSSWD.
    Bnb,
    /// Branch-and-bound on the range.
    BnbRange,
    /// Branch-and-bound on the makespan.
    BnbMakespan,
}

impl Method {
    /// Every method, in the order of the reports' columns.
    pub const ALL: [Self; 6] =
        [Self::Milp, Self::Miq1, Self::Miq2, Self::Bnb, Self::BnbRange, Self::BnbMakespan];

    /// The name used in flags, JSON and SQL.
    pub fn name(self) -> &'static str {
        match self {
            Self::Milp => "milp",
            Self::Miq1 => "miq1",
            Self::Miq2 => "miq2",
            Self::Bnb => "bnb",
            Self::BnbRange => "bnb-range",
            Self::BnbMakespan => "bnb-makespan",
        }
    }

    /// The branch-and-bound that minimises `objective`.
    pub fn bnb(objective: Objective) -> Self {
        match objective {
            Objective::Nsswd => Self::Bnb,
            Objective::Range => Self::BnbRange,
            Objective::Makespan => Self::BnbMakespan,
        }
    }

    /// Whether this is one of the paper's three models.
    pub fn is_model(self) -> bool {
        matches!(self, Self::Milp | Self::Miq1 | Self::Miq2)
    }

    /// The criterion that an optimal result proves. `miq2` mixes two and proves neither.
    pub fn criterion(self) -> Option<Objective> {
        match self {
            Self::Miq1 | Self::Bnb => Some(Objective::Nsswd),
            Self::Milp | Self::BnbRange => Some(Objective::Range),
            Self::BnbMakespan => Some(Objective::Makespan),
            Self::Miq2 => None,
        }
    }

    /// A schedule's exact value under this method's objective: the bound that proves it optimal.
    pub fn exact_objective(self, criteria: &Criteria) -> Bound {
        let Criteria { sum_squares, range, makespan } = *criteria;
        match self {
            Self::Miq1 | Self::Bnb => Bound::SumSquares(sum_squares),
            Self::Milp | Self::BnbRange => Bound::Range(range),
            Self::BnbMakespan => Bound::Makespan(makespan),
            Self::Miq2 => Bound::RangePlusDeviation { range, sum_squares },
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        find_by_name("method", name, &Self::ALL, Self::name)
    }
}

/// A name that is not that of a method, an objective or a status.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown {kind} {name:?}; expected one of {expected}")]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    expected: String,
}

pub(crate) fn find_by_name<T: Copy>(
    kind: &'static str,
    name: &str,
    all: &[T],
    name_of: fn(T) -> &'static str,
) -> Result<T, UnknownName> {
    let found = all.iter().copied().find(|&item| name_of(item).eq_ignore_ascii_case(name));
    found.ok_or_else(|| UnknownName {
        kind,
        name: name.to_owned(),
        expected: all.iter().map(|&item| name_of(item)).collect::<Vec<_>>().join(", "),
    })
}
