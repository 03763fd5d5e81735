//! Runs one task at a time, of any method.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use evenload_claims::{Lateness, Timeline, caution, due_seconds};
use evenload_problem::certificate::Certificate;
use evenload_problem::{Bound, Instance, Method, Outcome, Schedule};
use evenload_proto::v1::{self, Ending};

use crate::catalogue::{Declared, Versions};
use crate::checkup::Checkup;
use crate::{Catalogue, Limits, built_in, declared};

/// Its solver process is killed when the thread that started it ends, so keep it on one thread.
pub struct Supervisor {
    limits: Limits,
    catalogue: Arc<Catalogue>,
    core: Option<usize>,
    /// More cores, for the next attempt alone.
    borrowed: Vec<usize>,
    idle: Option<built_in::Process>,
}

/// Why there is nothing to report.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SupervisorError {
    /// This machine cannot run a solver process, which is no fault of any task.
    #[error("cannot start a solver process")]
    Spawn(#[source] io::Error),
    /// The solver died or gave an error before it had a schedule.
    #[error("the solver failed: {0}")]
    Solver(String),
}

/// What a supervised solve gave.
#[derive(Clone, Debug)]
pub struct Solved {
    /// The solver's outcome or, if it did not return, its best schedule with the level bound.
    pub outcome: Outcome,
    /// The wall time of the solve alone.
    pub seconds: f64,
    /// What came after the time limit.
    pub lateness: Lateness,
    /// What to know about the result that is no fault.
    pub notes: Vec<String>,
    /// Whether the solve was short of CPU.
    pub is_disturbed: bool,
    /// Why the solver did not return, or what its fault was, in words.
    pub cut_short: Option<String>,
    /// The name of a declared solver's fault.
    pub fault: Option<String>,
    /// What the solver wrote.
    pub log: String,
}

impl Supervisor {
    /// Starts nothing yet. With a `core`, every solver is tied to it.
    pub fn new(limits: Limits, catalogue: Arc<Catalogue>, core: Option<usize>) -> Self {
        Self { limits, catalogue, core, borrowed: Vec::new(), idle: None }
    }

    /// Makes sure that a process is waiting for a task of a built-in method.
    pub fn start(&mut self) -> Result<(), SupervisorError> {
        self.idle = Some(self.take_ready()?);
        Ok(())
    }

    fn take_ready(&mut self) -> Result<built_in::Process, SupervisorError> {
        built_in::Process::ready(self.idle.take(), self.core).map_err(SupervisorError::Spawn)
    }

    /// Lets the next attempt use these cores beside its own.
    pub fn borrow(&mut self, cores: Vec<usize>) {
        self.borrowed = cores;
    }

    fn attempt_built_in(
        &mut self,
        task: &v1::Task,
        recalled: impl Fn() -> Option<&'static str>,
    ) -> Result<v1::Report, SupervisorError> {
        let (process, borrowed) = (self.take_ready()?, std::mem::take(&mut self.borrowed));
        let own = self.core.filter(|_| !borrowed.is_empty());
        own.map_or(Ok(()), |own| process.pin(&[&borrowed[..], &[own]].concat()))
            .map_err(SupervisorError::Spawn)?;
        let (report, process) = process.attempt(task, self.limits, recalled);
        self.idle = process.filter(|process| own.is_none_or(|own| process.pin(&[own]).is_ok()));
        Ok(report)
    }

    /// Runs `task` to its end, or until `recalled` gives a reason to hand it back.
    pub fn attempt(
        &mut self,
        task: &v1::Task,
        recalled: impl Fn() -> Option<&'static str>,
    ) -> Result<v1::Report, SupervisorError> {
        let checkup = Checkup { limits: self.limits, core: self.core, recalled: &recalled };
        self.attempt_with(task, &recalled, |solver| checkup.attempt(solver, task))
    }

    /// Checks the solvers that have stopped working, if that is due, so that they can be offered again.
    pub fn check_outages(&self) {
        let (checkup, mut versions) =
            (Checkup { limits: self.limits, core: self.core, recalled: &|| None }, Versions::new(&|| false));
        let due = self.catalogue.in_outage().filter(|solver| solver.health.is_due_for_a_check());
        due.for_each(|solver| checkup.check(solver, &mut versions));
    }

    fn attempt_with(
        &mut self,
        task: &v1::Task,
        recalled: impl Fn() -> Option<&'static str>,
        run_declared: impl Fn(&Declared) -> io::Result<v1::Report>,
    ) -> Result<v1::Report, SupervisorError> {
        let released = |detail: &str| v1::Report {
            ending: Ending::Released.into(),
            detail: detail.to_owned(),
            ..Default::default()
        };
        let report = if task.solver_digest.is_empty() {
            self.attempt_built_in(task, recalled)?
        } else if let Some(solver) = self.catalogue.offered(&task.method, &task.solver_digest) {
            let report = run_declared(solver).map_err(SupervisorError::Spawn)?;
            // The change may have come before the solver read its files.
            if solver.change().is_none() {
                report
            } else {
                released("the solver's files changed during the solve")
            }
        } else {
            released("this worker does not offer the solver that the campaign has pinned")
        };
        Ok(v1::Report { lease: task.lease.clone(), ..report })
    }

    /// Tries two or more tasks that each [suit a burst](crate::suits_a_burst), within half a second. It returns the
    /// results of the first so many, and the other tasks, which have had no attempt.
    pub fn burst(&mut self, tasks: Vec<v1::Task>) -> (Vec<v1::Report>, Vec<v1::Task>) {
        let (mut order, mut reports) = (v1::LeaseTasksResponse { tasks, ..Default::default() }, Vec::new());
        if let Ok(process) = self.take_ready() {
            (reports, self.idle) = process.burst(&order, self.limits);
        }
        let rest = order.tasks.split_off(reports.len());
        (reports, rest)
    }

    /// Solves one instance, and keeps the best schedule so far if the solver has to be killed or is `recalled`.
    /// A solve that loses time by a suspension is run once more.
    pub fn solve(
        &mut self,
        instance: &Instance,
        method: &str,
        seed: u32,
        limit: Duration,
        recalled: impl Fn() -> Option<&'static str>,
    ) -> Result<Solved, SupervisorError> {
        let failed = |error: &dyn ToString| SupervisorError::Solver(error.to_string());
        let (judged_as, solver_digest) = match method.parse::<Method>() {
            Ok(method) => (method, String::new()),
            Err(_) => {
                let solver = self.catalogue.require(method).map_err(|error| failed(&error))?;
                (evenload_proto::judged_as(&solver.objective).map_err(|error| failed(&error))?, solver.digest)
            }
        };
        let task = v1::Task {
            method: method.to_owned(),
            instance: Some(instance.into()),
            time_limit_seconds: limit.as_secs_f64(),
            seed,
            solver_digest,
            ..v1::Task::default()
        };
        // There is no other worker to leave a failed task to, and so no checkup.
        let (limits, core) = (self.limits, self.core);
        let run_declared = |solver: &Declared| declared::attempt(solver, &task, limits, core, &recalled);
        let mut report = self.attempt_with(&task, &recalled, run_declared)?;
        if report.suspended && report.is_disturbed() && recalled().is_none() {
            report = self.attempt_with(&task, &recalled, run_declared)?;
        }
        let (ending, is_disturbed, fault) = (report.ending(), report.is_disturbed(), report.fault().name());
        if matches!(ending, Ending::Crashed | Ending::Released) && report.schedule.is_none() {
            return Err(failed(&report.detail));
        }
        let schedule = report.schedule.map(|schedule| Schedule::new(instance, schedule.assignment));
        let bound = report.bound.and_then(|bound| bound.to_bound());
        let mut outcome = Outcome::new(
            judged_as,
            schedule.transpose().map_err(|error| failed(&error))?,
            bound.unwrap_or_else(|| Bound::level(instance, judged_as)),
        );
        outcome.nodes = report.nodes;
        if !report.certificate.is_empty() {
            outcome.certificate =
                Some(Certificate::from_json(&report.certificate).map_err(|error| failed(&error))?);
        }
        let cut_short = (ending != Ending::Completed || fault.is_some()).then_some(report.detail);
        let improvements: Vec<_> =
            report.improvements.iter().map(|step| (step.seconds, step.objective)).collect();
        let v1::Report { seconds, proved_seconds, log, mut notes, .. } = report;
        let due_seconds = due_seconds(task.time_limit_seconds);
        let lateness = Timeline { due_seconds, seconds, improvements: &improvements, proved_seconds }
            .lateness(outcome.objective(), outcome.bound, instance);
        notes.extend(caution(instance, judged_as).filter(|_| !task.solver_digest.is_empty()));
        Ok(Solved { outcome, seconds, lateness, notes, is_disturbed, cut_short, fault, log })
    }
}
