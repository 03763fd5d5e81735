//! A result as a line of JSON, and the check of what such a line claims.
//!
//! This crate is internal to the `evenload` binary and the Python package, and its items may change in any release.

#![doc(hidden)]

mod claim;
mod line;
mod scrutiny;

pub use claim::Claim;
pub use evenload_checker::{Effort, Rejection};
pub use line::Solved;
pub use scrutiny::Scrutiny;
