//! What a source says of a solve, before any of it is believed.

use std::borrow::Cow;

use evenload_problem::{Bound, Criteria, Status};

use crate::Timing;

/// A result as a worker, a declared solver, a row, an archive or a line of JSON gives it. Only [`crate::check`]
/// makes anything of it.
#[derive(Debug, Default)]
pub struct Stated<'a> {
    pub form: Form,
    pub assignment: Option<Vec<u32>>,
    /// What the assignment is said to give.
    pub criteria: Values,
    pub loads: Option<Vec<u64>>,
    /// That no schedule is below this. With none, the bound is that of level loads.
    pub bound: Option<Values>,
    pub status: Option<Status>,
    pub figures: Figures,
    /// As JSON, a proof that the schedule is optimal.
    pub certificate: Option<Cow<'a, str>>,
    /// As JSON, a proof of the bound.
    pub bound_certificate: Option<Cow<'a, str>>,
    pub timing: Timing,
    pub nodes: u64,
}

/// How much a statement has to say, and how exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// An assignment comes with its criteria, as in a worker's report.
    #[default]
    Fresh,
    /// The status and every figure are there too, as in a row or an archive.
    Stored {
        /// Whether its certificate was stored as one that needs more effort.
        is_unchecked: bool,
    },
    /// Another program may have written it. What it leaves out claims nothing, its figures may be rounded, and it
    /// may claim less than is so. The status `optimal` claims the schedule's value as the bound.
    Loose,
}

/// Exact values of some of the three criteria.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Values {
    pub sum_squares: Option<u128>,
    pub range: Option<u64>,
    pub makespan: Option<u64>,
}

/// What follows from the exact values, as floats for display. The last two are in the method's units.
#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    pub nsswd: Option<f64>,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
}

impl Values {
    /// The bound with these parts, if they are those of some method's objective.
    pub fn to_bound(self) -> Option<Bound> {
        match (self.sum_squares, self.range, self.makespan) {
            (Some(sum_squares), None, None) => Some(Bound::SumSquares(sum_squares)),
            (None, Some(range), None) => Some(Bound::Range(range)),
            (None, None, Some(makespan)) => Some(Bound::Makespan(makespan)),
            (Some(sum_squares), Some(range), None) => Some(Bound::RangePlusDeviation { range, sum_squares }),
            _ => None,
        }
    }
}

impl From<Criteria> for Values {
    fn from(Criteria { sum_squares, range, makespan }: Criteria) -> Self {
        Self { sum_squares: Some(sum_squares), range: Some(range), makespan: Some(makespan) }
    }
}

impl From<Bound> for Values {
    fn from(bound: Bound) -> Self {
        let (sum_squares, range, makespan) = match bound {
            Bound::SumSquares(sum_squares) => (Some(sum_squares), None, None),
            Bound::Range(range) => (None, Some(range), None),
            Bound::Makespan(makespan) => (None, None, Some(makespan)),
            Bound::RangePlusDeviation { range, sum_squares } => (Some(sum_squares), Some(range), None),
        };
        Self { sum_squares, range, makespan }
    }
}
