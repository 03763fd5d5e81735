//! The built-in methods, in one long-lived process that is started when needed and replaced when it fails.

mod burst;
mod child;
mod courier;
mod messages;
mod relay;

use std::io;
use std::process::Child;
use std::time::{Duration, Instant};

use evenload_proto::v1::{self, Ending};

pub use burst::suits_a_burst;
pub(crate) use child::seed_of_part;
pub use child::serve_solves;
use messages::{Order, Word};
pub use relay::Office;
use relay::Relay;

use crate::frames::{Frames, is_transient};
use crate::helper::{self, Outlet, SOLVER_SUBCOMMAND, WATCH};
use crate::log::Log;
use crate::stopwatch::{Stopwatch, was_signalled};
use crate::trace::Trace;
use crate::{Limits, host};

const START_LIMIT: Duration = Duration::from_secs(60);
const START_TRIES: u32 = 3;
/// A resumable solve that has not ended this long after it was asked to is killed.
const TIME_TO_STOP: Duration = Duration::from_secs(3);
/// A solver of a resumable task speaks every second. One that hangs is killed, or it would keep its cases from others.
const LONGEST_SILENCE: Duration = Duration::from_secs(15);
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
            match process.frames.receive::<Word>() {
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
        office: Option<&dyn Office>,
        recalled: impl Fn() -> Option<&'static str>,
    ) -> (v1::Report, Option<Self>) {
        let pid = self.child.id();
        let (mut stopwatch, cpu_before) = (Stopwatch::start(), host::cpu_seconds(pid));
        let (mut best, mut trace, mut peak) = (None, Trace::of(task), 0);
        let look = |stopwatch: &mut Stopwatch| {
            stopwatch.look();
            stopwatch.was_suspended |= was_signalled(pid);
        };
        // A resumable solve that is recalled is first asked to stop, so that its progress is saved.
        let (mut relay, mut recall) =
            (office.map(|office| Relay::new(office, task)), None::<(String, Duration)>);
        let (mut has_begun, mut heard_at) = (!task.continued, Duration::ZERO);

        let own = v1::Task { memory_limit_bytes: Some(limits.memory_for_bnb(task)), ..task.clone() };
        self.frames.push(&Order { tasks: vec![own], ..Order::default() });
        let (ending, detail) = loop {
            let mut dismissal = None;
            match relay.as_mut().and_then(|relay| relay.answer(WATCH)) {
                Some(answer) if answer.orders.is_empty() => dismissal = Some(answer.detail),
                Some(answer) => {
                    self.frames.push(&Order { answer: Some(answer), ..Order::default() });
                    if !std::mem::replace(&mut has_begun, true) {
                        (stopwatch, heard_at) = (Stopwatch::start(), Duration::ZERO);
                    }
                }
                None => {}
            }
            let is_busy = relay.as_ref().is_some_and(Relay::is_waiting) && !self.frames.has_input();
            let word = |frames: &mut Frames| if is_busy { Ok(Word::default()) } else { frames.receive() };
            match self.frames.flush().and_then(|()| word(&mut self.frames)) {
                Ok(Word { mut reports, standing, exchange }) => {
                    heard_at = stopwatch.watched;
                    let mut report = reports.pop().unwrap_or_default();
                    let objective = report.improvements.last().filter(|_| !task.method.starts_with("bnb"));
                    let standing = standing
                        .or(objective
                            .map(|it| v1::Standing { objective: it.objective, ..Default::default() }));
                    if let Some(relay) = &mut relay {
                        standing.into_iter().for_each(|standing| relay.show(standing));
                        exchange.into_iter().for_each(|request| relay.send(request));
                    }
                    trace.extend(report.improvements.drain(..));
                    match report.ending() {
                        Ending::Unspecified => best = report.schedule.or(best),
                        Ending::Completed => {
                            look(&mut stopwatch);
                            relay.into_iter().for_each(Relay::finish);
                            let is_small = is_small(&report, task, limits);
                            let (suspended, log) = (stopwatch.was_suspended, self.take_log().text());
                            if let Some((cause, _)) = recall.filter(|_| report.certificate.is_empty()) {
                                report = v1::Report {
                                    schedule: report.schedule,
                                    ..v1::Report::ended(Ending::Released, cause)
                                };
                            }
                            let report = v1::Report { suspended, log, improvements: trace.steps, ..report };
                            return (report, is_small.then_some(self));
                        }
                        ending => break (ending, report.detail),
                    }
                }
                Err(error) if is_transient(&error) => {}
                Err(_) => break (Ending::Crashed, self.cause_of_death()),
            }
            if dismissal.is_none() && stopwatch.since_last_look() < WATCH / 2 {
                continue;
            }
            look(&mut stopwatch);
            self.drain();
            peak = host::memory(pid).peak.max(peak);
            match (&recall, dismissal, recalled()) {
                (_, Some(cause), _) => break (Ending::Released, cause),
                (None, _, Some(cause)) if task.resumable && has_begun => {
                    self.frames.push(&Order { stop: true, ..Order::default() });
                    recall = Some((cause.to_owned(), stopwatch.watched));
                }
                (None, _, Some(cause)) => break (Ending::Released, cause.to_owned()),
                (Some((cause, at)), ..) if stopwatch.watched > *at + TIME_TO_STOP => {
                    break (Ending::Released, cause.clone());
                }
                _ if task.resumable && stopwatch.watched > heard_at + LONGEST_SILENCE => {
                    break (Ending::Crashed, format!("the solver has been silent for {LONGEST_SILENCE:?}"));
                }
                _ => {}
            }
            if let Some(end) = limits.breach(task, stopwatch.watched, peak).filter(|_| has_begun) {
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

    /// The reports of the first so many of two or more tasks, and itself if it can take more. The others stay in `tasks`.
    pub(crate) fn burst(
        mut self,
        tasks: &mut Vec<v1::Task>,
        limits: Limits,
    ) -> (Vec<v1::Report>, Option<Self>) {
        let (stopwatch, order) =
            (Stopwatch::start(), Order { tasks: std::mem::take(tasks), ..Order::default() });
        self.frames.push(&order);
        *tasks = order.tasks;
        loop {
            match self.frames.flush().and_then(|()| self.frames.receive::<Word>()) {
                _ if stopwatch.elapsed() > burst::PATIENCE || was_signalled(self.child.id()) => {
                    return (Vec::new(), None);
                }
                Ok(Word { reports, .. }) => {
                    let done = tasks.drain(..reports.len());
                    let is_small =
                        reports.iter().zip(done).all(|(report, task)| is_small(report, &task, limits));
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
