//! Runs one task at a time, of any method.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use evenload_claims::{Effort, OwnFigures, Scrutiny, Solved, caution, check};
use evenload_problem::Instance;
use evenload_problem::certificate::Certificate;
use evenload_proto::v1::{self, Ending};

use crate::catalogue::{Declared, Parameters, Versions};
use crate::checkup::Checkup;
use crate::{Catalogue, Limits, Office, built_in, declared};

/// Its solver process is killed when the thread that started it ends, so keep it on one thread.
pub struct Supervisor {
    limits: Limits,
    catalogue: Arc<Catalogue>,
    core: Option<usize>,
    /// More cores, for the next attempt alone.
    borrowed: Vec<usize>,
    idle: Option<built_in::Process>,
    office: Option<Box<dyn Office + Send>>,
}

/// Why there is nothing to report.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SupervisorError {
    /// This machine cannot run a solver process, which is no fault of any task.
    #[error("cannot start a solver process: {0}")]
    Spawn(io::Error),
    /// The solver died or gave an error before it had a schedule.
    #[error("the solver failed: {0}")]
    Solver(String),
}

impl Supervisor {
    /// Starts nothing yet. With a `core`, every solver is tied to it.
    pub fn new(limits: Limits, catalogue: Arc<Catalogue>, core: Option<usize>) -> Self {
        Self { limits, catalogue, core, borrowed: Vec::new(), idle: None, office: None }
    }

    /// With the worker's `office`, which a resumable task needs.
    pub fn with_office(self, office: impl Office + Send + 'static) -> Self {
        Self { office: Some(Box::new(office)), ..self }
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
        task: (&v1::Task, Parameters),
        recalled: impl Fn() -> Option<&'static str>,
    ) -> Result<v1::Report, SupervisorError> {
        let (process, borrowed) = (self.take_ready()?, std::mem::take(&mut self.borrowed));
        let own = self.core.filter(|_| !borrowed.is_empty());
        own.map_or(Ok(()), |own| process.pin(&[&borrowed[..], &[own]].concat()))
            .map_err(SupervisorError::Spawn)?;
        let (report, process) =
            process.attempt(task, self.limits, self.office.as_deref().map(|it| it as _), recalled);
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
        let released = |detail| v1::Report::ended(Ending::Released, detail);
        let declared = self.catalogue.offered(&task.method, &task.solver_digest);
        let report = if task.solver_digest.is_empty() {
            self.attempt_built_in((task, Parameters::new()), recalled)?
        } else if let Some(Declared { program: None, judged_as, parameters, .. }) = declared {
            let (task, parameters) =
                (v1::Task { method: judged_as.to_string(), ..task.clone() }, parameters.clone());
            self.attempt_built_in((&task, parameters), recalled)?
        } else if let Some(solver) = declared {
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
    pub fn burst(&mut self, mut tasks: Vec<v1::Task>) -> (Vec<v1::Report>, Vec<v1::Task>) {
        let mut reports = Vec::new();
        if let Ok(process) = self.take_ready() {
            (reports, self.idle) = process.burst(&mut tasks, self.limits);
        }
        (reports, tasks)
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
        let (judged_as, solver) = self.catalogue.method(method).map_err(|error| failed(&error))?;
        let task = v1::Task {
            method: method.to_owned(),
            instance: Some(instance.into()),
            time_limit_seconds: limit.as_secs_f64(),
            seed,
            solver_digest: solver.as_ref().map(|solver| solver.digest.clone()).unwrap_or_default(),
            ..v1::Task::default()
        };
        // There is no other worker to leave a failed task to, and so no checkup.
        let (limits, core) = (self.limits, self.core);
        let run_declared = |solver: &Declared| declared::attempt(solver, &task, limits, core, &recalled);
        let mut report = self.attempt_with(&task, &recalled, run_declared)?;
        if report.suspended && report.timing().is_disturbed() && recalled().is_none() {
            report = self.attempt_with(&task, &recalled, run_declared)?;
        }
        let (ending, fault) = (report.ending(), report.fault().name());
        if matches!(ending, Ending::Crashed | Ending::Released) && report.schedule.is_none() {
            return Err(failed(&report.detail));
        }
        // A declared solver's keeper has given its certificate the quick check.
        let checked = check(instance, judged_as, report.take_stated(), Scrutiny::of(Effort::BRIEF))
            .map_err(|refusal| failed(&refusal))?;
        let certificate = checked.certificate().accepted().or(checked.certificate().unchecked());
        let certificate =
            certificate.map(Certificate::from_json).transpose().map_err(|error| failed(&error))?;
        let (timing, mut outcome) = (checked.timing().clone(), checked.into_outcome());
        outcome.certificate = certificate;
        report.notes.extend(caution(instance, judged_as).filter(|_| self.catalogue.is_program(method)));
        Ok(Solved {
            notes: report.notes,
            figures: OwnFigures::from_json(&report.figures).map_err(|error| failed(&error))?,
            cut_short: (ending != Ending::Completed || fault.is_some()).then_some(report.detail),
            solver: solver.map(|solver| solver.name),
            fault,
            log: report.log,
            ..Solved::timed(outcome, &timing, instance, limit)
        })
    }
}
