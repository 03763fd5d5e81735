//! What a solve ends with: the best schedule, apart from what is proved about it.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::certificate::Certificate;
use crate::deviation::{compare_range_plus_deviation, nsswd, scaled_range};
use crate::method::find_by_name;
use crate::{Criteria, Instance, Method, Objective, Schedule, UnknownName, level};

/// How far a solve got, for its method's own objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// No schedule is better.
    Optimal,
    /// There is a schedule, and a better one may exist.
    Feasible,
    /// The solve ended before it found a schedule, or [there is none](Outcome::is_infeasible).
    NoSolution,
}

impl Status {
    /// The name used in JSON and SQL.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::NoSolution => "no_solution",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Status {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        find_by_name("status", name, &[Self::Optimal, Self::Feasible, Self::NoSolution], Self::name)
    }
}

/// An exact value of some method's objective. As a lower bound, it says that no schedule is below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// ΣC², for `miq1` and `bnb`.
    SumSquares(u128),
    /// max C − min C, for `milp` and `bnb-range`.
    Range(u64),
    /// max C, for `bnb-makespan`.
    Makespan(u64),
    /// The objective of `miq2` at this range and this ΣC². Only their combination is bounded: a
    /// schedule may be below either one.
    RangePlusDeviation {
        /// The range in range/√2 + √Σ(C − μ)².
        range: u64,
        /// The ΣC² that gives Σ(C − μ)².
        sum_squares: u128,
    },
}

impl Bound {
    /// The bound that holds before any search: that of loads which differ by one at most.
    pub fn level(instance: &Instance, method: Method) -> Self {
        let (total, machines) = (instance.total(), instance.machines() as u64);
        method.exact_objective(&Criteria {
            sum_squares: level(total, instance.machines()),
            range: u64::from(total % machines != 0),
            makespan: total.div_ceil(machines),
        })
    }

    /// The least bound that no schedule could meet, since all the work on one machine is below it. To prove it is to
    /// prove that the instance's rules leave no schedule.
    pub fn infeasible(instance: &Instance, method: Method) -> Self {
        let (total, beyond) = (u128::from(instance.total()), instance.total() + 1);
        method.exact_objective(&Criteria { sum_squares: total.pow(2) + 1, range: beyond, makespan: beyond })
    }

    /// The `value` of one criterion. A range or a makespan must fit in 64 bits.
    #[doc(hidden)]
    pub fn of(criterion: Objective, value: u128) -> Self {
        let time = value as u64;
        Method::bnb(criterion).exact_objective(&Criteria { sum_squares: value, range: time, makespan: time })
    }

    /// The reverse of [`Self::of`]. The objective of `miq2` is no single criterion.
    #[doc(hidden)]
    pub fn parts(self) -> Option<(Objective, u128)> {
        match self {
            Self::SumSquares(value) => Some((Objective::Nsswd, value)),
            Self::Range(value) => Some((Objective::Range, value.into())),
            Self::Makespan(value) => Some((Objective::Makespan, value.into())),
            Self::RangePlusDeviation { .. } => None,
        }
    }

    /// Orders two values of one objective exactly. Values of different objectives have no order.
    pub fn compare(&self, other: &Self, instance: &Instance) -> Option<Ordering> {
        match (*self, *other) {
            (Self::SumSquares(left), Self::SumSquares(right)) => Some(left.cmp(&right)),
            (Self::Range(left), Self::Range(right)) | (Self::Makespan(left), Self::Makespan(right)) => {
                Some(left.cmp(&right))
            }
            (
                Self::RangePlusDeviation { range, sum_squares },
                Self::RangePlusDeviation { range: other_range, sum_squares: other_squares },
            ) => Some(compare_range_plus_deviation(
                instance,
                (range, sum_squares),
                (other_range, other_squares),
            )),
            _ => None,
        }
    }

    /// The value as `method` reports it: the models in the paper's units, `bnb` as NSSWD, and
    /// `bnb-range` and `bnb-makespan` in units of time.
    pub fn in_units_of(&self, method: Method, instance: &Instance) -> f64 {
        match *self {
            Self::SumSquares(sum_squares) => nsswd(instance, sum_squares),
            Self::Range(range) if method.is_model() => scaled_range(instance, range),
            Self::Range(time) | Self::Makespan(time) => time as f64,
            Self::RangePlusDeviation { range, sum_squares } => {
                scaled_range(instance, range) + nsswd(instance, sum_squares)
            }
        }
    }
}

/// The result of one method on one instance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The method that ran.
    pub method: Method,
    /// The best schedule found.
    pub schedule: Option<Schedule>,
    /// A lower bound on the method's objective.
    pub bound: Bound,
    /// A proof that the schedule is optimal, where the method gives one and it is not too large.
    pub certificate: Option<Certificate>,
    /// Likewise a proof of `bound`, when the schedule is not known to be optimal.
    pub bound_certificate: Option<Certificate>,
    /// The branch-and-bound nodes visited.
    pub nodes: u64,
}

impl Outcome {
    /// An outcome with no certificate and no nodes.
    pub fn new(method: Method, schedule: Option<Schedule>, bound: Bound) -> Self {
        Self { method, schedule, bound, certificate: None, bound_certificate: None, nodes: 0 }
    }

    /// The schedule's exact value under the method's objective.
    pub fn objective(&self) -> Option<Bound> {
        let schedule = self.schedule.as_ref()?;
        Some(self.method.exact_objective(&schedule.criteria()))
    }

    /// Whether the bound says that the rules of `instance` leave no schedule. `bound_certificate` then proves that.
    pub fn is_infeasible(&self, instance: &Instance) -> bool {
        self.bound == Bound::infeasible(instance, self.method)
    }

    /// Optimal exactly when the bound is the schedule's own value.
    pub fn status(&self) -> Status {
        match self.objective() {
            None => Status::NoSolution,
            Some(value) if value == self.bound => Status::Optimal,
            Some(_) => Status::Feasible,
        }
    }
}
