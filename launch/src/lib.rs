//! Starts workers on other machines, and ends them: over ssh, and in allocations of Slurm or PBS.
//!
//! Each way is a [`Launcher`]. A [`Fleet`] runs them, tells them what tasks wait, and records in the database
//! what they have started. An [`Allocation`] is the other side: what a worker has been given to run on.
//!
//! This crate is internal to the `evenload` binary, and its items may change in any release.

#![doc(hidden)]

mod allocation;
mod batch;
mod cargo;
mod cgroup;
mod fleet;
mod launcher;
mod ssh;

pub use allocation::{Allocation, most_slots};
pub use batch::{Batch, Pbs, Request, Scheduler, Slurm};
pub use cargo::{digest, write_whole};
pub use fleet::{Fleet, FleetStatus};
pub use launcher::{LaunchError, Launcher, Mission};
pub use ssh::{AGENT_SUBCOMMAND, AgentError, Assignment, Host, Ssh, be_agent};
