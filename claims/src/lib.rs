//! The home of a result. [`Stated`] is what some source says of a solve, [`Checked`] is what holds of it, and
//! [`check`] is the only way from the one to the other. Messages, rows, lines and archives convert to the first.
//!
//! This crate is internal to the `evenload` binary and the Python package, and its items may change in any release.

#![doc(hidden)]

mod checked;
mod claim;
mod line;
mod long;
mod own_figures;
mod parts;
mod proof;
mod refusal;
mod ruled;
mod scrutiny;
mod solver;
mod stated;
mod timing;

pub use checked::{Checked, check};
pub use claim::Claim;
pub use evenload_checker::{Effort, Rejection};
pub use line::Solved;
pub use own_figures::OwnFigures;
pub use parts::{Holding, Settled, settle_parts};
pub use proof::Proof;
pub use refusal::{Mismatch, Refusal};
pub use scrutiny::Scrutiny;
pub use solver::{FAULTS, Solver, caution, judged_as};
pub use stated::{Figures, Form, Stated, Values};
pub use timing::{ALLOWANCE_SECONDS, Lateness, MAX_IMPROVEMENTS, Timeline, Timing, due_seconds};
