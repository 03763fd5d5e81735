//! The worker's side of a solver process: starts it, watches it, and kills it.

use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use evenload_proto::v1::{self, Ending};

use super::frames::{Frames, is_transient};
use super::output::Output;
use super::stopwatch::{Stopwatch, was_signalled};
use super::{Limits, SOLVER_SUBCOMMAND};
use crate::{WorkerError, host};

/// How often a running solver's time and memory are looked at.
const WATCH: Duration = Duration::from_millis(20);
const START_LIMIT: Duration = Duration::from_secs(60);
const START_TRIES: u32 = 3;
/// A process that grew beyond this is replaced, so that what its allocator kept is not charged to the next task.
const REUSE_BELOW_BYTES: u64 = 128 << 20;

/// One long-lived solver process, started when needed and replaced when it fails.
///
/// The process is killed when the thread that started it ends, so keep this on one thread.
pub struct SolverProcess {
    limits: Limits,
    core: Option<usize>,
    process: Option<Process>,
}

struct Process {
    child: Child,
    frames: Frames,
    output: Output,
}

impl SolverProcess {
    /// Starts nothing yet.
    pub fn new(limits: Limits) -> Self {
        Self::on_core(limits, None)
    }

    pub(crate) fn on_core(limits: Limits, core: Option<usize>) -> Self {
        Self { limits, core, process: None }
    }

    /// Makes sure that a process is waiting for a task. One that died or was stopped while idle is no
    /// task's fault.
    pub(crate) fn start(&mut self) -> Result<(), WorkerError> {
        self.process = Some(self.take_ready()?);
        Ok(())
    }

    fn take_ready(&mut self) -> Result<Process, WorkerError> {
        if let Some(mut process) = self.process.take()
            && matches!(process.child.try_wait(), Ok(None))
            && !was_signalled(process.child.id())
        {
            return Ok(process);
        }
        let spawn = || Process::spawn(self.core);
        (1..START_TRIES).fold(spawn(), |last, _| last.or_else(|_| spawn())).map_err(WorkerError::Spawn)
    }

    /// Runs `task` to its end, or until `recalled` gives a reason to hand it back.
    pub(crate) fn attempt(
        &mut self,
        task: &v1::Task,
        recalled: impl Fn() -> Option<&'static str>,
    ) -> Result<v1::Report, WorkerError> {
        let mut process = self.take_ready()?;
        let pid = process.child.id();
        let most_memory = self.limits.memory.into_iter().chain(task.memory_limit_bytes).min();
        let most_seconds = task.time_limit_seconds + self.limits.grace.as_secs_f64();
        let (mut stopwatch, cpu_before) = (Stopwatch::start(pid), host::cpu_seconds(pid));
        let (mut best, mut peak) = (None, 0);

        process.frames.push(task);
        let (ending, detail) = loop {
            match process.frames.flush().and_then(|()| process.frames.receive::<v1::Report>()) {
                Ok(report) => match report.ending() {
                    Ending::Unspecified => best = report.schedule,
                    Ending::Completed => {
                        stopwatch.look();
                        if report.peak_memory_bytes
                            < REUSE_BELOW_BYTES.min(most_memory.unwrap_or(u64::MAX) / 2)
                        {
                            self.process = Some(process);
                        }
                        return Ok(v1::Report {
                            lease: task.lease.clone(),
                            suspended: stopwatch.was_suspended,
                            ..report
                        });
                    }
                    ending => break (ending, report.detail),
                },
                Err(error) if is_transient(&error) => {}
                Err(_) => break (Ending::Crashed, process.cause_of_death()),
            }
            if stopwatch.since_last_look() < WATCH / 2 {
                continue;
            }
            stopwatch.look();
            process.output.drain();
            peak = host::memory(pid).peak.max(peak);
            if let Some(reason) = recalled() {
                break (Ending::Released, reason.to_owned());
            } else if most_memory.is_some_and(|most| peak > most) {
                break (
                    Ending::MemoryLimit,
                    format!("the solver was killed at {} MiB of memory", peak >> 20),
                );
            } else if stopwatch.watched.as_secs_f64() > most_seconds {
                break (
                    Ending::Overrun,
                    format!("the solver was killed {:?} past its time limit", self.limits.grace),
                );
            }
        };
        Ok(v1::Report {
            lease: task.lease.clone(),
            ending: ending.into(),
            detail,
            schedule: best,
            seconds: stopwatch.elapsed().as_secs_f64(),
            cpu_seconds: (host::cpu_seconds(pid) - cpu_before).max(0.0),
            peak_memory_bytes: peak,
            suspended: stopwatch.was_suspended,
            ..v1::Report::default()
        })
    }
}

impl Process {
    fn spawn(core: Option<usize>) -> io::Result<Self> {
        let (socket, childs_socket) = UnixStream::pair()?;
        socket.set_read_timeout(Some(WATCH))?;
        socket.set_write_timeout(Some(WATCH))?;
        let (output, childs_output) = Output::new()?;
        // Through /proc, this is still the same program after an upgrade has replaced its file.
        let child = Command::new("/proc/self/exe")
            .arg0("evenload")
            .arg(SOLVER_SUBCOMMAND)
            .stdin(OwnedFd::from(childs_socket))
            .stdout(Stdio::null())
            .stderr(childs_output)
            // A backtrace would push the cause out of its last words.
            .env_remove("RUST_BACKTRACE")
            .spawn()?;
        let mut process = Self { child, frames: Frames::new(socket), output };
        if let Some(core) = core {
            host::pin(process.child.id(), core)?;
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

    /// A process whose socket has closed is already exiting, so the kill does not change its status.
    fn cause_of_death(&mut self) -> String {
        let cause = match self.child.kill().and_then(|()| self.child.wait()) {
            Ok(status) => format!("the solver process ended with {status}"),
            Err(error) => format!("the solver process was lost: {error}"),
        };
        match self.output.last_words() {
            words if words.is_empty() => cause,
            words => format!("{cause}. Its last words: {words}"),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
