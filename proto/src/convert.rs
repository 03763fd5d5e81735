//! Between the messages and the types of `evenload-problem`.

use evenload_problem::{Bound, Case, Criteria, Instance, InstanceError, Outcome, Schedule};

use crate::v1;

impl From<&Instance> for v1::Instance {
    fn from(instance: &Instance) -> Self {
        Self { machines: instance.machines() as u32, processing_times: instance.times().to_vec() }
    }
}

impl TryFrom<v1::Instance> for Instance {
    type Error = InstanceError;

    fn try_from(message: v1::Instance) -> Result<Self, InstanceError> {
        Self::new(message.machines as usize, message.processing_times)
    }
}

impl From<Case> for v1::NamedInstance {
    fn from(case: Case) -> Self {
        Self {
            instance: Some((&case.instance).into()),
            name: case.name,
            dataset: case.dataset.unwrap_or_default(),
            job_names: case.job_names.unwrap_or_default(),
            decimals: case.decimals,
            time_style: String::new(),
        }
    }
}

impl From<Criteria> for v1::Criteria {
    fn from(Criteria { sum_squares, range, makespan }: Criteria) -> Self {
        Self { sum_squares: Some(sum_squares.to_string()), range: Some(range), makespan: Some(makespan) }
    }
}

impl From<&Schedule> for v1::Schedule {
    fn from(schedule: &Schedule) -> Self {
        Self { assignment: schedule.assignment().to_vec(), criteria: Some(schedule.criteria().into()) }
    }
}

impl From<Bound> for v1::Criteria {
    fn from(bound: Bound) -> Self {
        let (sum_squares, range, makespan) = match bound {
            Bound::SumSquares(sum_squares) => (Some(sum_squares), None, None),
            Bound::Range(range) => (None, Some(range), None),
            Bound::Makespan(makespan) => (None, None, Some(makespan)),
            Bound::RangePlusDeviation { range, sum_squares } => (Some(sum_squares), Some(range), None),
        };
        Self { sum_squares: sum_squares.map(|value| value.to_string()), range, makespan }
    }
}

impl v1::Criteria {
    /// The bound that these values state, if they are those of some method's objective.
    pub fn to_bound(&self) -> Option<Bound> {
        let sum_squares = self.sum_squares.as_deref().map(str::parse).transpose().ok()?;
        bound_of(sum_squares, self.range, self.makespan)
    }
}

/// The bound with these parts, if they are those of some method's objective.
pub fn bound_of(sum_squares: Option<u128>, range: Option<u64>, makespan: Option<u64>) -> Option<Bound> {
    match (sum_squares, range, makespan) {
        (Some(sum_squares), None, None) => Some(Bound::SumSquares(sum_squares)),
        (None, Some(range), None) => Some(Bound::Range(range)),
        (None, None, Some(makespan)) => Some(Bound::Makespan(makespan)),
        (Some(sum_squares), Some(range), None) => Some(Bound::RangePlusDeviation { range, sum_squares }),
        _ => None,
    }
}

/// The report of a completed solve, less its lease and its measurements.
impl From<&Outcome> for v1::Report {
    fn from(outcome: &Outcome) -> Self {
        Self {
            ending: v1::Ending::Completed.into(),
            schedule: outcome.schedule.as_ref().map(Into::into),
            bound: Some(outcome.bound.into()),
            certificate: outcome.certificate.as_ref().map(|proof| proof.to_json()).unwrap_or_default(),
            bound_certificate: outcome
                .bound_certificate
                .as_ref()
                .map(|proof| proof.to_json())
                .unwrap_or_default(),
            nodes: outcome.nodes,
            ..Self::default()
        }
    }
}
