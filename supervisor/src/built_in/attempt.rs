//! One task in the solver process, as the worker follows it: what it says, and when it must end.

use std::time::Duration;

use evenload_proto::v1::{self, Ending};

use super::messages::{Order, Word};
use super::relay::{Office, Relay};
use super::{Process, is_small};
use crate::catalogue::Parameters;
use crate::frames::is_transient;
use crate::helper::WATCH;
use crate::stopwatch::{Stopwatch, was_signalled};
use crate::trace::Trace;
use crate::{Limits, host};

/// A resumable solve that has not ended this long after it was asked to is killed.
const TIME_TO_STOP: Duration = Duration::from_secs(3);
/// A solver of a resumable task speaks every second. One that hangs is killed, or it would keep its cases from others.
const LONGEST_SILENCE: Duration = Duration::from_secs(15);

/// How and why a solve has ended without a report of its own.
type Cut = (Ending, String);

struct Attempt<'a> {
    process: Process,
    task: &'a v1::Task,
    limits: Limits,
    relay: Option<Relay<'a>>,
    stopwatch: Stopwatch,
    /// A solve that goes on from earlier parts begins once it has their progress.
    has_begun: bool,
    heard_at: Duration,
    /// Why and when it was asked to stop. A resumable solve is asked first, so that its progress is saved.
    recall: Option<(&'static str, Duration)>,
    best: Option<v1::Schedule>,
    trace: Trace,
    peak_memory_bytes: u64,
}

impl Process {
    /// Runs `task`, and gives itself back if it can take another.
    pub(crate) fn attempt(
        mut self,
        (task, parameters): (&v1::Task, Parameters),
        limits: Limits,
        office: Option<&dyn Office>,
        recalled: impl Fn() -> Option<&'static str>,
    ) -> (v1::Report, Option<Self>) {
        let cpu_before = host::cpu_seconds(self.child.id());
        let own = v1::Task { memory_limit_bytes: Some(limits.memory_for_bnb(task)), ..task.clone() };
        self.frames.push(&Order { tasks: vec![own], parameters, ..Order::default() });
        let mut attempt = Attempt {
            process: self,
            task,
            limits,
            relay: office.map(|office| Relay::new(office, task)),
            stopwatch: Stopwatch::start(),
            has_begun: !task.continued,
            heard_at: Duration::ZERO,
            recall: None,
            best: None,
            trace: Trace::of(task),
            peak_memory_bytes: 0,
        };
        match attempt.follow(recalled) {
            Ok(report) => attempt.completed(report),
            Err(cut) => (attempt.cut_short(cut, cpu_before), None),
        }
    }
}

impl Attempt<'_> {
    fn follow(&mut self, recalled: impl Fn() -> Option<&'static str>) -> Result<v1::Report, Cut> {
        loop {
            let dismissal = self.pass_on_orders();
            if let Some(report) = self.listen()? {
                return Ok(report);
            } else if dismissal.is_some() || self.stopwatch.since_last_look() >= WATCH / 2 {
                self.look();
                self.process.drain();
                self.peak_memory_bytes =
                    host::memory(self.process.child.id()).peak.max(self.peak_memory_bytes);
                dismissal.map_or_else(|| self.judge(recalled()), |cause| Err((Ending::Released, cause)))?;
            }
        }
    }

    /// Gives the solver the coordinator's answer, if one has come. Returns the cause if that ends its lease.
    fn pass_on_orders(&mut self) -> Option<String> {
        let answer = self.relay.as_mut()?.answer(WATCH)?;
        if answer.orders.is_empty() {
            return Some(answer.detail);
        }
        self.process.frames.push(&Order { answer: Some(answer), ..Order::default() });
        if !std::mem::replace(&mut self.has_begun, true) {
            (self.stopwatch, self.heard_at) = (Stopwatch::start(), Duration::ZERO);
        }
        None
    }

    /// Takes the solver's next word, if it comes soon. Returns its report once it has completed the solve.
    fn listen(&mut self) -> Result<Option<v1::Report>, Cut> {
        let frames = &mut self.process.frames;
        let is_busy = self.relay.as_ref().is_some_and(Relay::is_waiting) && !frames.has_input();
        let word = frames.flush().and_then(|()| if is_busy { Ok(Word::default()) } else { frames.receive() });
        let Word { mut reports, standing, exchange } = match word {
            Ok(word) => word,
            Err(error) if is_transient(&error) => return Ok(None),
            Err(_) => return Err((Ending::Crashed, self.process.cause_of_death())),
        };
        self.heard_at = self.stopwatch.watched;
        let mut report = reports.pop().unwrap_or_default();
        if let Some(relay) = &mut self.relay {
            let of_a_model = report.improvements.last().filter(|_| !self.task.method.starts_with("bnb"));
            let of_a_model =
                of_a_model.map(|it| v1::Standing { objective: it.objective, ..Default::default() });
            standing.or(of_a_model).into_iter().for_each(|standing| relay.show(standing));
            exchange.into_iter().for_each(|request| relay.send(request));
        }
        self.trace.extend(report.improvements.drain(..));
        match report.ending() {
            Ending::Unspecified => {
                self.best = report.schedule.or(self.best.take());
                Ok(None)
            }
            Ending::Completed => Ok(Some(report)),
            ending => Err((ending, report.detail)),
        }
    }

    fn look(&mut self) {
        self.stopwatch.look();
        self.stopwatch.was_suspended |= was_signalled(self.process.child.id());
    }

    /// Whether the solve may go on.
    fn judge(&mut self, recalled: Option<&'static str>) -> Result<(), Cut> {
        let now = self.stopwatch.watched;
        match (self.recall, recalled) {
            (None, Some(cause)) if self.task.resumable && self.has_begun => {
                self.process.frames.push(&Order { stop: true, ..Order::default() });
                self.recall = Some((cause, now));
            }
            (None, Some(cause)) => return Err((Ending::Released, cause.to_owned())),
            (Some((cause, at)), _) if now > at + TIME_TO_STOP => {
                return Err((Ending::Released, cause.to_owned()));
            }
            _ if self.task.resumable && now > self.heard_at + LONGEST_SILENCE => {
                return Err((Ending::Crashed, format!("the solver has been silent for {LONGEST_SILENCE:?}")));
            }
            _ => {}
        }
        self.limits
            .breach(self.task, now, self.peak_memory_bytes)
            .filter(|_| self.has_begun)
            .map_or(Ok(()), Err)
    }

    fn completed(mut self, mut report: v1::Report) -> (v1::Report, Option<Process>) {
        self.look();
        self.relay.into_iter().for_each(Relay::finish);
        let is_small = is_small(&report, self.task, self.limits);
        if let Some((cause, _)) = self.recall.filter(|_| report.certificate.is_empty()) {
            report = v1::Report { schedule: report.schedule, ..v1::Report::ended(Ending::Released, cause) };
        }
        let (suspended, log) = (self.stopwatch.was_suspended, self.process.take_log().text());
        (
            v1::Report { suspended, log, improvements: self.trace.steps, ..report },
            is_small.then_some(self.process),
        )
    }

    fn cut_short(mut self, (ending, detail): Cut, cpu_before: f64) -> v1::Report {
        v1::Report {
            schedule: self.best,
            improvements: self.trace.steps,
            seconds: self.stopwatch.elapsed().as_secs_f64(),
            cpu_seconds: (host::cpu_seconds(self.process.child.id()) - cpu_before).max(0.0),
            peak_memory_bytes: self.peak_memory_bytes,
            suspended: self.stopwatch.was_suspended,
            log: self.process.take_log().text(),
            ..v1::Report::ended(ending, detail)
        }
    }
}
