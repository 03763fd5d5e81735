//! Why a certificate is refused.

use std::fmt;

use evenload_problem::ScheduleError;

/// The first step of a certificate that fails, and why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct Rejection {
    /// The 0-based index in `steps`, unless the fault is with the certificate as a whole.
    pub step: Option<usize>,
    /// What is wrong there.
    pub reason: Reason,
}

impl Rejection {
    /// Not stable. A fault with the certificate as a whole.
    #[doc(hidden)]
    pub fn of_whole(reason: Reason) -> Self {
        Self { step: None, reason }
    }

    /// Whether the checker gave up at its limits, which says nothing against the claim.
    pub fn is_too_large(&self) -> bool {
        matches!(self.reason, Reason::TooLarge(_))
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step {
            Some(step) => write!(f, "step {step}: {}", self.reason),
            None => self.reason.fmt(f),
        }
    }
}

/// What is wrong with a step.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's message is its description")]
pub enum Reason {
    #[error("version {0} of the format is not known to this release")]
    UnknownVersion(u32),
    #[error("the step is not known to this release")]
    UnknownStep,
    #[error("the schedule does not fit the instance: {0}")]
    Schedule(ScheduleError),
    #[error("the proof ends with {0} case(s) still open")]
    OpenCases(usize),
    #[error("the proof goes on after its last case is closed")]
    SurplusStep,
    #[error("the level bound leaves room for a better schedule")]
    LevelTooLow,
    #[error("the crowding bound leaves room for a better schedule")]
    CrowdingTooLow,
    #[error("the price bound fails: a job set of load {load} costs too little")]
    PricesTooLow { load: u64 },
    #[error("the search finds a better schedule")]
    BetterSchedule,
    #[error("there are {given} prices and penalties where the case needs {needed}")]
    WrongPriceCount { given: usize, needed: usize },
    #[error("a price, a penalty, the exponent, the grain or the level is out of range")]
    PriceOutOfRange,
    #[error("the case has too few jobs for this step")]
    NoSuchJobs,
    #[error("the two kinds of job are already kept apart")]
    AlreadyApart,
    #[error("the branch does not leave a machine for its second case")]
    NoSuchMachines,
    #[error("the step belongs to a later version of the format than the certificate states")]
    LaterStep,
    #[error("sand cannot follow a cap or a pair kept apart, and only counts and prices can follow it")]
    MisplacedSand,
    #[error("the largest job may also be in a set of load {load}, which the step leaves out")]
    MissingSet { load: u64 },
    #[error("the proof is too large to check: {0}")]
    TooLarge(Limit),
    #[error("the step's numbers are too large for exact arithmetic")]
    Overflow,
    #[error("`hold` must follow `rank`, with nothing but other holds between")]
    Unranked,
    #[error("`lift` can only be the first step")]
    MisplacedLift,
}

/// A bound on the checker's effort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's message is its description")]
pub enum Limit {
    #[error("its tree is too deep")]
    Depth,
    #[error("it needs too much memory")]
    Memory,
    #[error("it needs too much work")]
    Work,
}

impl Limit {
    pub(crate) fn require(self, within: bool) -> Result<(), Reason> {
        if within { Ok(()) } else { Err(Reason::TooLarge(self)) }
    }
}
