//! Tells a solver that has stopped working on this machine from a task that it cannot do.
//!
//! After a failure the solver is asked for its version, and given again a task that it has answered here before.
//! If either fails too, the failure was no fault of the task's, which is handed back at no cost.

use std::io;
use std::time::{Duration, Instant};

use evenload_proto::v1::{self, Ending, Fault};

use crate::catalogue::{Declared, Versions};
use crate::{Limits, declared};

/// A solver that is still at work on the old task after this long is taken to be well.
const SAMPLE_PATIENCE: Duration = Duration::from_secs(5);

pub(crate) struct Checkup<'a> {
    pub(crate) limits: Limits,
    pub(crate) core: Option<usize>,
    pub(crate) recalled: &'a dyn Fn() -> Option<&'static str>,
}

impl Checkup<'_> {
    /// Runs `task`, with the checks that are due before and after it.
    pub(crate) fn attempt(&self, solver: &Declared, task: &v1::Task) -> io::Result<v1::Report> {
        let is_called_off = || (self.recalled)().is_some();
        // Between two of its own solves, a slot disturbs none.
        if solver.health.is_due_for_a_check() {
            self.record(solver, solver.check_version(&mut Versions::new(&is_called_off)));
        }
        if let Some(report) = handed_back(solver) {
            return Ok(report);
        }
        let report = declared::attempt(solver, task, self.limits, self.core, self.recalled)?;
        if has_failed(&report) {
            self.check(solver, &mut Versions::new(&is_called_off));
            if let Some(outage) = handed_back(solver) {
                return Ok(v1::Report { schedule: report.schedule, log: report.log, ..outage });
            }
        } else if report.ending() != Ending::Released && report.schedule.is_some() {
            solver.health.note_answer(task, report.seconds);
        }
        Ok(report)
    }

    pub(crate) fn check(&self, solver: &Declared, versions: &mut Versions<'_>) {
        self.record(solver, solver.check_version(versions).and_then(|()| self.try_sample(solver)));
    }

    /// A check that was called off shows nothing.
    fn record(&self, solver: &Declared, verdict: Result<(), String>) {
        if (self.recalled)().is_none() {
            solver.health.record(verdict);
        }
    }

    fn try_sample(&self, solver: &Declared) -> Result<(), String> {
        let Some(task) = solver.health.sample() else { return Ok(()) };
        let began = Instant::now();
        let recalled =
            || (self.recalled)().or((began.elapsed() > SAMPLE_PATIENCE).then_some("it is at work"));
        match declared::attempt(solver, &task, self.limits, self.core, recalled) {
            Ok(report) if has_failed(&report) => {
                Err(format!("it now fails a task that it has answered before: {}", report.detail))
            }
            Ok(_) => Ok(()),
            Err(error) => Err(format!("it cannot be started: {error}")),
        }
    }
}

fn has_failed(report: &v1::Report) -> bool {
    report.ending() == Ending::Crashed || matches!(report.fault(), Fault::Crashed | Fault::NoAnswer)
}

fn handed_back(solver: &Declared) -> Option<v1::Report> {
    let (cause, _) = solver.health.outage()?;
    let detail = format!("the solver does not work on this worker at present: {cause}");
    Some(v1::Report::ended(Ending::Released, detail))
}
