//! The built-in methods, in one long-lived process that is started when needed and replaced when it fails.
//!
//! The child says that it is ready with an empty report. Then, for each task, it sends a report with no
//! ending per better schedule, and a last one with an ending. Several tasks in one message are a burst, and are
//! answered with one list of reports.

mod burst;
mod child;

use std::io;
use std::process::Child;
use std::time::{Duration, Instant};

use evenload_proto::v1::{self, Ending};

pub use burst::suits_a_burst;
pub use child::serve_solves;

use crate::frames::{Frames, is_transient};
use crate::helper::{self, Outlet, SOLVER_SUBCOMMAND, WATCH};
use crate::log::Log;
use crate::stopwatch::{Stopwatch, was_signalled};
use crate::trace::Trace;
use crate::{Limits, host};

const START_LIMIT: Duration = Duration::from_secs(60);
const START_TRIES: u32 = 3;
/// A process that grew beyond this is replaced, so that what its allocator kept is not charged to the next task.
const REUSE_BELOW_BYTES: u64 = 128 << 20;

/// It is killed when the thread that started it ends.
pub(crate) struct Process {
    child: Child,
    frames: Frames,
    output: Outlet,
    log: Log,
}

impl Process {
    /// `idle` if it is fit for a task, or else a new one. To die or be stopped while idle is no task's fault.
    pub(crate) fn ready(idle: Option<Self>, core: Option<usize>) -> io::Result<Self> {
        if let Some(mut process) = idle
            && matches!(process.child.try_wait(), Ok(None))
            && !was_signalled(process.child.id())
        {
            return Ok(process);
        }
        (1..START_TRIES).fold(Self::spawn(core), |last, _| last.or_else(|_| Self::spawn(core)))
    }

    fn spawn(core: Option<usize>) -> io::Result<Self> {
        let (mut command, frames) =
            helper::command(SOLVER_SUBCOMMAND, &helper::environment_without_secrets())?;
        let (output, writer) = Outlet::new()?;
        // A backtrace would push the cause out of its last words.
        let child =
            command.stdout(writer.try_clone()?).stderr(writer).env_remove("RUST_BACKTRACE").spawn()?;
        drop(command);
        let mut process = Self { child, frames, output, log: Log::default() };
        if let Some(core) = core {
            process.pin(&[core])?;
        }
        let started = Instant::now();
        loop {
            match process.frames.receive::<v1::Report>() {
                Ok(_ready) => return Ok(process),
                Err(error) if is_transient(&error) && started.elapsed() < START_LIMIT => {}
                Err(_) => return Err(io::Error::other(process.cause_of_death())),
            }
        }
    }

    pub(crate) fn pin(&self, cores: &[usize]) -> io::Result<()> {
        Ok(host::pin(self.child.id(), cores)?)
    }

    /// Runs `task`, and gives itself back if it can take another.
    pub(crate) fn attempt(
        mut self,
        task: &v1::Task,
        limits: Limits,
        recalled: impl Fn() -> Option<&'static str>,
    ) -> (v1::Report, Option<Self>) {
        let pid = self.child.id();
        let (mut stopwatch, cpu_before) = (Stopwatch::start(), host::cpu_seconds(pid));
        let (mut best, mut trace, mut peak) = (None, Trace::of(task), 0);
        let look = |stopwatch: &mut Stopwatch| {
            stopwatch.look();
            stopwatch.was_suspended |= was_signalled(pid);
        };

        let own = v1::Task { memory_limit_bytes: Some(limits.memory_for_bnb(task)), ..task.clone() };
        self.frames.push(&v1::LeaseTasksResponse { tasks: vec![own], ..Default::default() });
        let (ending, detail) = loop {
            match self.frames.flush().and_then(|()| self.frames.receive::<v1::Report>()) {
                Ok(mut report) => {
                    trace.extend(report.improvements.drain(..));
                    match report.ending() {
                        Ending::Unspecified => best = report.schedule,
                        Ending::Completed => {
                            look(&mut stopwatch);
                            let is_small = is_small(&report, task, limits);
                            let (suspended, log) = (stopwatch.was_suspended, self.take_log().text());
                            return (
                                v1::Report { suspended, log, improvements: trace.steps, ..report },
                                is_small.then_some(self),
                            );
                        }
                        ending => break (ending, report.detail),
                    }
                }
                Err(error) if is_transient(&error) => {}
                Err(_) => break (Ending::Crashed, self.cause_of_death()),
            }
            if stopwatch.since_last_look() < WATCH / 2 {
                continue;
            }
            look(&mut stopwatch);
            self.drain();
            peak = host::memory(pid).peak.max(peak);
            let released = recalled().map(|reason| (Ending::Released, reason.to_owned()));
            if let Some(end) = released.or_else(|| limits.breach(task, stopwatch.watched, peak)) {
                break end;
            }
        };
        let report = v1::Report {
            schedule: best,
            improvements: trace.steps,
            seconds: stopwatch.elapsed().as_secs_f64(),
            cpu_seconds: (host::cpu_seconds(pid) - cpu_before).max(0.0),
            peak_memory_bytes: peak,
            suspended: stopwatch.was_suspended,
            log: self.take_log().text(),
            ..v1::Report::ended(ending, detail)
        };
        (report, None)
    }

    /// The reports of the first so many of two or more tasks, and itself if it can take more.
    pub(crate) fn burst(
        mut self,
        order: &v1::LeaseTasksResponse,
        limits: Limits,
    ) -> (Vec<v1::Report>, Option<Self>) {
        let stopwatch = Stopwatch::start();
        self.frames.push(order);
        loop {
            match self.frames.flush().and_then(|()| self.frames.receive::<v1::ReportTasksRequest>()) {
                _ if stopwatch.elapsed() > burst::PATIENCE || was_signalled(self.child.id()) => {
                    return (Vec::new(), None);
                }
                Ok(v1::ReportTasksRequest { reports }) => {
                    let is_small =
                        reports.iter().zip(&order.tasks).all(|(report, task)| is_small(report, task, limits));
                    return (reports, is_small.then_some(self));
                }
                Err(error) if is_transient(&error) => {}
                Err(_) => return (Vec::new(), None),
            }
        }
    }

    fn drain(&mut self) {
        self.output.drain(|bytes| self.log.push(bytes));
    }

    fn take_log(&mut self) -> Log {
        self.drain();
        std::mem::take(&mut self.log)
    }

    /// A process whose socket has closed is already exiting, so the kill does not change its status.
    fn cause_of_death(&mut self) -> String {
        let cause = match self.child.kill().and_then(|()| self.child.wait()) {
            Ok(status) => format!("the solver process ended with {status}"),
            Err(error) => format!("the solver process was lost: {error}"),
        };
        self.drain();
        self.log.with_last_words(&cause)
    }
}

fn is_small(report: &v1::Report, task: &v1::Task, limits: Limits) -> bool {
    report.peak_memory_bytes < REUSE_BELOW_BYTES.min(limits.most_memory(task) / 2)
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
