//! Solves in a child process, since HiGHS can overrun its limit, exhaust memory or crash.
//!
//! The child's standard input is a socket. It says that it is ready with an empty report; then for each
//! task it sends a report with no ending per better schedule, and a last one with an ending.

mod child;
mod frames;
mod output;
mod stopwatch;
mod supervisor;

use std::time::Duration;

use evenload_problem::certificate::Certificate;
use evenload_problem::{Bound, Instance, Method, Outcome, Schedule};
use evenload_proto::{is_disturbed, v1};

pub use child::serve_solves;
pub use supervisor::SolverProcess;

use crate::WorkerError;

/// The argument with which this program, run again, must call [`serve_solves`].
pub const SOLVER_SUBCOMMAND: &str = "solver-process";

/// When a solver process is killed.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// How long it may run past its time limit.
    pub grace: Duration,
    /// The most resident memory that it may have, in bytes.
    pub memory: Option<u64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { grace: Duration::from_secs(5), memory: None }
    }
}

/// What a supervised solve gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solved {
    /// The solver's outcome or, if it did not return, its best schedule with the level bound.
    pub outcome: Outcome,
    /// The wall time of the solve alone.
    pub seconds: f64,
    /// The CPU time of the solve.
    pub cpu_seconds: f64,
    /// Why the solver did not return, in words.
    pub cut_short: Option<String>,
}

impl SolverProcess {
    /// Solves one instance, and keeps the best schedule so far if the solver has to be killed. A solve that
    /// loses time by a suspension is run once more.
    pub fn solve(
        &mut self,
        instance: &Instance,
        method: Method,
        limit: Duration,
    ) -> Result<Solved, WorkerError> {
        let task = v1::Task {
            method: method.name().to_owned(),
            instance: Some(instance.into()),
            time_limit_seconds: limit.as_secs_f64(),
            ..v1::Task::default()
        };
        let mut report = self.attempt(&task, || None)?;
        if report.suspended && is_disturbed(report.seconds, report.cpu_seconds) {
            report = self.attempt(&task, || None)?;
        }
        let ending = report.ending();
        if ending == v1::Ending::Crashed && report.schedule.is_none() {
            return Err(WorkerError::Solver(report.detail));
        }
        let garbled = |error: &dyn ToString| WorkerError::Solver(error.to_string());
        let schedule = report.schedule.map(|schedule| Schedule::new(instance, schedule.assignment));
        let bound = report.bound.and_then(|bound| bound.to_bound());
        let mut outcome = Outcome::new(
            method,
            schedule.transpose().map_err(|error| garbled(&error))?,
            bound.unwrap_or_else(|| Bound::level(instance, method)),
        );
        outcome.nodes = report.nodes;
        if !report.certificate.is_empty() {
            outcome.certificate =
                Some(Certificate::from_json(&report.certificate).map_err(|error| garbled(&error))?);
        }
        let cut_short = (ending != v1::Ending::Completed).then_some(report.detail);
        Ok(Solved { outcome, seconds: report.seconds, cpu_seconds: report.cpu_seconds, cut_short })
    }
}
