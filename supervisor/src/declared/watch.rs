//! Follows a running solver to its end: reads its output, measures it, and signals it when its time is up.

use std::time::Duration;

use evenload_proto::v1::{self, Ending, Fault};
use nix::sys::signal::Signal;
use nix::sys::wait::WaitStatus;

use super::answers::Answers;
use super::tree::Tree;
use crate::Limits;
use crate::helper::{Outlet, WATCH};
use crate::limits::NOTICE;
use crate::stopwatch::Stopwatch;

const MAX_NOISE_BYTES: u64 = 256 << 20;
const MAX_PROCESSES: usize = 1024;
/// How long the rest of the output is waited for once the solver has ended: it may pass through another process,
/// such as `tee`. Standard error holds no answer, and is often left open by a daemon.
const OUTPUT_PATIENCE: Duration = Duration::from_secs(2);
const ERRORS_PATIENCE: Duration = Duration::from_millis(200);

/// Why the watch is over.
pub(super) enum End {
    Exited(WaitStatus),
    /// It ended as the signal at its limit asked it to.
    Obeyed,
    Killed(Ending, Fault, String),
}

impl End {
    pub(super) fn released() -> Self {
        Self::Killed(Ending::Released, Fault::Unspecified, "the solve was told to stop".to_owned())
    }
}

pub(super) struct Watch<'a> {
    task: &'a v1::Task,
    limits: Limits,
    tree: Tree,
    /// Standard output and standard error.
    pub(super) outlets: [Outlet; 2],
    answers: Answers<'a>,
    stopwatch: Stopwatch,
    /// The time for which the solver was stopped by a signal.
    stopped: Duration,
    signal_at_limit: Option<Signal>,
    was_signalled_at_limit: bool,
    /// When it was sent SIGTERM for overrunning, and when because the solve is handed back.
    warned_at: Option<Duration>,
    recalled_at: Option<Duration>,
    ended_at: Option<Duration>,
}

impl<'a> Watch<'a> {
    /// The solver has just been started.
    pub(super) fn new(
        task: &'a v1::Task,
        limits: Limits,
        signal_at_limit: Option<Signal>,
        tree: Tree,
        outlets: [Outlet; 2],
        answers: Answers<'a>,
    ) -> Self {
        Self {
            task,
            limits,
            tree,
            outlets,
            answers,
            stopwatch: Stopwatch::start(),
            stopped: Duration::ZERO,
            signal_at_limit,
            was_signalled_at_limit: false,
            warned_at: None,
            recalled_at: None,
            ended_at: None,
        }
    }

    /// Gives the solver a moment to print its best, if it has not had one.
    pub(super) fn recall(&mut self) {
        if !self.is_recalled() {
            self.tree.signal(Signal::SIGTERM);
            self.recalled_at = Some(self.stopwatch.elapsed());
        }
    }

    pub(super) fn is_recalled(&self) -> bool {
        self.recalled_at.is_some()
    }

    /// Sees to whatever has happened, and says if that ends the watch.
    pub(super) fn look(&mut self) -> Option<End> {
        self.read();
        self.tree.reap();
        let end = if self.is_over() { Some(self.own_end()) } else { self.breach() };
        let is_out_of_notice = self.recalled_at.is_some_and(|at| self.stopwatch.elapsed() > at + NOTICE);
        if self.is_recalled() { (end.is_some() || is_out_of_notice).then(End::released) } else { end }
    }

    fn read(&mut self) {
        let [output, errors] = &mut self.outlets;
        output.drain(|bytes| self.answers.take(bytes, self.stopwatch.elapsed().as_secs_f64()));
        errors.drain(|bytes| self.answers.log.push(bytes));
    }

    /// Whether the solver has ended, and its output has been read or waited for.
    fn is_over(&mut self) -> bool {
        let ([output, errors], now) = (&self.outlets, self.stopwatch.elapsed());
        // A signal ends a wrapping shell at once, while the solver inside may still have its best to print.
        let was_signalled = self.was_signalled_at_limit || self.warned_at.or(self.recalled_at).is_some();
        if self.tree.status.is_some() && (output.is_closed || !was_signalled) {
            self.ended_at.get_or_insert(now);
        }
        self.ended_at.map(|at| now - at).is_some_and(|waited| {
            waited > OUTPUT_PATIENCE || output.is_closed && (errors.is_closed || waited > ERRORS_PATIENCE)
        })
    }

    fn own_end(&self) -> End {
        let asked = self.signal_at_limit.filter(|_| self.was_signalled_at_limit);
        match (self.warned_at, self.tree.status.unwrap_or(WaitStatus::StillAlive)) {
            (Some(at), _) => {
                let overrun = at.as_secs_f64() - self.task.time_limit_seconds;
                let detail = format!("the solver was ended by SIGTERM {overrun:.1}s past its time limit");
                End::Killed(Ending::Overrun, Fault::Unspecified, detail)
            }
            (None, status) if asked.is_some() && ending_signal(status) == asked => End::Obeyed,
            (None, status) => End::Exited(status),
        }
    }

    /// Sends the signals that are due, and gives the limit for which the solver must be killed, if there is one.
    fn breach(&mut self) -> Option<End> {
        if self.answers.noise_bytes() > MAX_NOISE_BYTES {
            let detail = format!("the solver was killed for printing over {} MiB", MAX_NOISE_BYTES >> 20);
            return Some(End::Killed(Ending::Completed, Fault::OutputLimit, detail));
        } else if self.stopwatch.since_last_look() < WATCH {
            return None;
        } else if self.tree.is_stopped {
            self.stopped += self.stopwatch.since_last_look();
        }
        self.stopwatch.look();
        self.tree.measure(self.limits.most_memory(self.task));
        if self.ended_at.is_none() {
            self.signal_if_due();
        }
        match self.limits.breach(self.task, self.stopwatch.watched, self.tree.peak_bytes) {
            Some((Ending::Overrun, _)) if self.ended_at.is_some() => Some(self.own_end()),
            Some((ending, detail)) => Some(End::Killed(ending, Fault::Unspecified, detail)),
            None => (self.tree.processes > MAX_PROCESSES).then(|| {
                let detail = format!("the solver was killed for having over {MAX_PROCESSES} processes");
                End::Killed(Ending::Completed, Fault::ProcessLimit, detail)
            }),
        }
    }

    fn signal_if_due(&mut self) {
        let overrun = self.stopwatch.watched.as_secs_f64() - self.task.time_limit_seconds;
        if let Some(signal) = self.signal_at_limit.filter(|_| overrun >= 0.0 && !self.was_signalled_at_limit)
        {
            self.tree.signal(signal);
            self.was_signalled_at_limit = true;
        } else if overrun > self.limits.grace_before_notice().as_secs_f64() && self.warned_at.is_none() {
            self.tree.signal(Signal::SIGTERM);
            self.warned_at = Some(self.stopwatch.watched);
        }
    }

    /// Kills what is left of the solver. Gives its measurements as a report, and all that it has printed.
    pub(super) fn finish(mut self, end: &End) -> (v1::Report, Answers<'a>) {
        self.stopwatch.look();
        let elapsed = self.stopwatch.elapsed();
        let (was_left_open, cpu_seconds) = (!self.outlets[0].is_closed, self.tree.end());
        let [output, errors] = &mut self.outlets;
        output.drain(|bytes| self.answers.take(bytes, elapsed.as_secs_f64()));
        errors.drain(|bytes| self.answers.log.push(bytes));
        // A last line with no newline was whole when the solver ended, unless more has come since.
        let seconds = self.ended_at.unwrap_or(elapsed).as_secs_f64().max(self.answers.last_output_seconds());
        self.answers.end_output(seconds, matches!(end, End::Exited(WaitStatus::Exited(_, 0))));
        if was_left_open && self.ended_at.is_some() {
            self.answers.note(
                "Another process kept standard output open after the solver had ended, and was killed.",
            );
        }
        let lost = self.stopped + elapsed.saturating_sub(self.stopwatch.watched);
        let measured = v1::Report {
            seconds,
            cpu_seconds,
            peak_memory_bytes: self.tree.peak_bytes,
            waiting_seconds: Some(self.tree.waiting_seconds(seconds) + lost.as_secs_f64()),
            suspended: self.stopwatch.was_suspended || !self.stopped.is_zero(),
            ..v1::Report::default()
        };
        (measured, self.answers)
    }
}

/// The signal by which a process ended, also as a shell passes that on.
pub(super) fn ending_signal(status: WaitStatus) -> Option<Signal> {
    match status {
        WaitStatus::Signaled(_, signal, _) => Some(signal),
        WaitStatus::Exited(_, code) => Signal::try_from(code - 128).ok(),
        _ => None,
    }
}
