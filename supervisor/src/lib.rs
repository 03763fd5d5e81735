//! Runs solvers in processes of their own, since any may overrun its limit, exhaust memory or crash.
//!
//! This crate is internal to the `evenload` binary, and its items may change in any release.

#![doc(hidden)]

mod built_in;
mod catalogue;
mod checkpoint;
mod checkup;
mod declared;
mod frames;
mod helper;
pub mod host;
mod limits;
mod log;
mod pool;
mod stopwatch;
mod supervisor;
mod trace;
mod whole_file;

pub use built_in::{Office, serve_solves, suits_a_burst};
pub use catalogue::{Catalogue, CatalogueError};
pub use checkpoint::{Checkpoint, CheckpointError};
pub use declared::{containment, keep_solver};
pub use helper::{KEEPER_SUBCOMMAND, SOLVER_SUBCOMMAND, environment_without_secrets};
pub use limits::Limits;
pub use pool::{InOrder, Plan, Pool};
pub use supervisor::{Supervisor, SupervisorError};
pub use whole_file::WholeFile;
