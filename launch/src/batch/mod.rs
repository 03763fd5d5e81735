//! Workers in the allocations of a batch scheduler.
//!
//! The scheduler's queue is the only record of the allocations. They are found there by a name that belongs to one
//! run, which is how a resumed run adopts them, and why no other job is ever touched.

mod history;
mod keeper;
pub(crate) mod pbs;
mod plan;
mod scheduler;
mod script;
pub(crate) mod slurm;

use std::time::Duration;

pub use pbs::Pbs;
pub use scheduler::Scheduler;
pub use slurm::Slurm;

use crate::launcher::Post;
use crate::{LaunchError, Launcher};
use keeper::Keeper;
use plan::Offer;
use scheduler::{Submission, TroubleKind};

/// The allocations that a user asks for.
#[derive(Clone, Debug)]
pub struct Request {
    /// The most that may wait or run at once.
    pub most: usize,
    /// The wall time of each.
    pub time: Duration,
    /// What to pass to `sbatch` or `qsub`.
    pub options: Vec<String>,
    /// The workers' `--grace`.
    pub grace: Duration,
    /// The workers' `--slots`, if it is given.
    pub slots: Option<u32>,
}

/// The launcher of `--slurm` and `--pbs`.
pub struct Batch {
    scheduler: &'static dyn Scheduler,
    request: Request,
    /// The most CPUs that the scheduler has named for a job.
    cpus: Option<u32>,
}

impl Batch {
    /// Checks, without submitting anything, that the scheduler would take the request.
    pub async fn new(scheduler: &'static dyn Scheduler, request: Request) -> Result<Self, LaunchError> {
        for (index, option) in request.options.iter().enumerate() {
            if let Some(advice) =
                scheduler.conflict(option, request.options.get(index + 1).map_or("", |next| next))
            {
                return Err(LaunchError::Refused(format!("{option:?} cannot follow `--`: {advice}")));
            }
        }
        let mut batch = Self { scheduler, request, cpus: None };
        match scheduler.rehearse(&batch.submission("evenload", b"#!/bin/sh\n", &[])).await {
            Ok(cpus) => batch.cpus = cpus,
            Err(trouble) if trouble.kind == TroubleKind::Refusal => return Err(batch.refused(&trouble.words)),
            // The launcher meets it again, and waits it out.
            Err(_) => {}
        }
        Ok(batch)
    }

    /// Fails if a task with this time limit, on so many cores, cannot run in an allocation.
    pub fn require_fit(&self, time_limit: Duration, cores: u32) -> Result<(), LaunchError> {
        self.offer().misfit(time_limit, cores).map_or(Ok(()), |misfit| Err(LaunchError::Refused(misfit)))
    }

    fn offer(&self) -> Offer {
        let Request { time, grace, slots, .. } = self.request;
        Offer { time, grace, slots: slots.or(self.cpus) }
    }

    fn submission<'a>(&'a self, name: &'a str, script: &'a [u8], bad_nodes: &'a [String]) -> Submission<'a> {
        Submission { name, time: self.request.time, options: &self.request.options, bad_nodes, script }
    }

    fn refused(&self, words: &str) -> LaunchError {
        LaunchError::Refused(format!("--{} cannot get an allocation: {words}", self.scheduler.name()))
    }
}

#[async_trait::async_trait]
impl Launcher for Batch {
    async fn keep_workers(self: Box<Self>, post: Post) -> Result<(), LaunchError> {
        let mut keeper = Keeper::new(*self, post)?;
        let kept = keeper.keep().await;
        keeper.cancel_all().await;
        kept
    }
}
