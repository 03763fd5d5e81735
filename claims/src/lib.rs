//! A result as a line of JSON, the check of what such a line claims, and whether the result came in time.
//!
//! This crate is internal to the `evenload` binary and the Python package, and its items may change in any release.

#![doc(hidden)]

mod caution;
mod claim;
mod line;
mod scrutiny;
mod timing;

pub use caution::caution;
pub use claim::Claim;
pub use evenload_checker::{Effort, Rejection};
pub use line::Solved;
pub use scrutiny::Scrutiny;
pub use timing::{ALLOWANCE_SECONDS, Lateness, Timeline, due_seconds};
