//! The problem of balancing jobs over identical machines: instances, schedules, the criteria
//! that judge them, and what a solver can claim about them.

#[doc(hidden)]
pub mod bundles;
mod case;
mod deviation;
#[cfg(feature = "files")]
pub mod input;
#[cfg(feature = "files")]
pub mod lp_file;
mod method;
mod outcome;
#[cfg(feature = "files")]
mod sampling;
#[cfg(feature = "files")]
pub mod suite;
pub mod theory;

// The checker relies on these, so nothing in them may wrap or lose a digit, whatever the build's profile.
pub mod certificate;
mod criteria;
#[doc(hidden)]
pub mod draft;
mod instance;
mod rules;
mod schedule;

pub use case::{Case, Tags};
pub use criteria::{Criteria, Objective, level};
pub use instance::{Instance, InstanceError, MAX_JOBS, MAX_MACHINES, MAX_TOTAL_TIME};
pub use method::{Method, UnknownName};
pub use outcome::{Bound, Outcome, Status};
pub use rules::{Breach, RuleError, Rules};
pub use schedule::{Schedule, ScheduleError};
