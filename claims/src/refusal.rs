//! Why a stated result is not believed.

use evenload_checker::Rejection;
use evenload_problem::certificate::FormatError;
use evenload_problem::{Criteria, Method, ScheduleError, Status};

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error(transparent)]
    Schedule(#[from] ScheduleError),
    #[error("the status is {0}, but there is {article} assignment", article = if *.0 == Status::NoSolution { "an" } else { "no" })]
    StatusAgainstAssignment(Status),
    #[error("there are values but no assignment")]
    NoAssignment,
    #[error("`loads` are not the assignment's")]
    WrongLoads,
    #[error(
        "the claimed criteria are not the assignment's, which has sum_squares {}, range {} and makespan {}",
        .0.sum_squares, .0.range, .0.makespan
    )]
    WrongCriteria(Criteria, Mismatch),
    #[error("the bound is not on the objective of {0}")]
    OtherObjective(Method),
    /// Both are in the method's units.
    #[error("the bound is above the value of a known schedule")]
    BoundTooHigh { bound: f64, known: f64 },
    #[error("the measured times are not finite and non-negative")]
    BadTimes,
    #[error("the improvements do not lead, in order, to the schedule")]
    BadImprovements,
    #[error("a certificate comes with a result that claims no optimum of one criterion")]
    NeedlessCertificate,
    #[error("a certificate cannot prove the objective of miq2")]
    NoRule,
    #[error(transparent)]
    Unreadable(#[from] FormatError),
    #[error("the certificate is false: {0}")]
    FalseProof(Rejection),
    #[error("a part of the proof is false: {0}")]
    FalsePart(Rejection),
    #[error("a part of the proof has more steps, or gives away more cases, than it has cases")]
    SurplusPart,
    #[error("the proof of the bound leaves a case open")]
    OpenProof,
    #[error("the checker failed on the certificate")]
    CheckerPanicked,
    #[error("it is called {stated}, but its schedule and bound make it {actual}")]
    WrongStatus { stated: Status, actual: Status },
    #[error("`{}` does not agree with the exact values", .0.field)]
    WrongFigure(Mismatch),
}

/// A field that does not have the value which follows from the assignment or the bound.
#[derive(Debug)]
pub struct Mismatch {
    pub field: &'static str,
    pub stated: String,
    pub actual: String,
}
