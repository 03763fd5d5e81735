//! The worker: leases tasks, solves each in a supervised process, and reports. It never speaks SQL.
//!
//! This crate is internal to the `evenload` binary, and its items may change in any release.

#![doc(hidden)]

mod delivery;
mod ledger;
mod link;
mod office;
mod outbox;
mod session;
mod slot;

use std::num::NonZero;
use std::sync::Arc;
use std::time::{Duration, Instant};

use evenload_proto::Coordinators;
use evenload_supervisor::{Catalogue, CatalogueError, Limits, SupervisorError};

pub use session::run;

/// How a worker runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Coordinators of one database. The worker uses one, and moves to the next when it fails.
    pub coordinators: Coordinators,
    /// The tasks solved at once.
    pub slots: NonZero<usize>,
    /// When a solver process is killed.
    pub limits: Limits,
    /// The declared solvers that it offers.
    pub solvers: Arc<Catalogue>,
    /// Those of them without which it has no purpose.
    pub required_solvers: Vec<String>,
    /// Ties each slot's solver process to a core of its own.
    pub pin_cores: bool,
    /// Takes tasks of this campaign only.
    pub campaign: Option<String>,
    /// The end of the allocation. No task is taken that could run past it.
    pub deadline: Option<Instant>,
    /// Ends the worker once there has been nothing for it to do for this long.
    pub exit_when_idle: Option<Duration>,
    /// Nobody will come in this worker's place, so it is set aside only while another is there. Its coordinator
    /// runs on the same cores.
    pub is_sole: bool,
    /// Where a run has started it, such as `ssh lab1` or `slurm 1234`. It is shown with the worker.
    pub place: String,
}

impl Options {
    /// A worker that takes any task until it is stopped.
    pub fn new(coordinators: Coordinators, slots: NonZero<usize>) -> Self {
        Self {
            coordinators,
            slots,
            limits: Limits::default(),
            solvers: Arc::default(),
            required_solvers: Vec::new(),
            pin_cores: false,
            campaign: None,
            deadline: None,
            exit_when_idle: None,
            is_sole: false,
            place: String::new(),
        }
    }
}

/// Why a worker gave up. A coordinator that is away is waited for, unless the worker is to exit when idle.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WorkerError {
    /// The options name no coordinator.
    #[error("a worker needs at least one coordinator")]
    NoCoordinator,
    /// A coordinator refused the token, or a call that it would always refuse.
    #[error("{address} refused this worker: {reason}")]
    Denied {
        /// The coordinator.
        address: String,
        /// What it said.
        reason: String,
    },
    /// A worker that is to exit when idle has had nothing to solve, and reached no coordinator, for a long time.
    #[error("no coordinator has served this worker for {} s: {cause}", patience.as_secs())]
    Abandoned {
        /// How long it has tried.
        patience: Duration,
        /// Why the last call failed.
        cause: String,
    },
    /// A report did not arrive for a long time, though the coordinator answered.
    #[error("this worker has given up, and handed its task back: {0}")]
    Undeliverable(String),
    /// A worker that is to exit when idle was idle because it is given no tasks.
    #[error("this worker is set aside: {0}")]
    SetAside(String),
    /// Pinning needs a core a slot.
    #[error("cannot pin {slots} slots to the {cores} cores that this process may use")]
    TooFewCores {
        /// The slots asked for.
        slots: usize,
        /// The cores available.
        cores: usize,
    },
    /// No solver process can be started.
    #[error(transparent)]
    Supervisor(#[from] SupervisorError),
    /// A required solver can no longer be run as it was declared.
    #[error(transparent)]
    Hindered(#[from] CatalogueError),
    /// A slot's thread panicked.
    #[error("a slot failed: {0}")]
    Slot(String),
}
