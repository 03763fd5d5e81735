//! The built-in methods, in one long-lived process that is started when needed and replaced when it fails.

mod attempt;
mod burst;
mod child;
mod courier;
mod messages;
mod relay;

use std::io;
use std::process::Child;
use std::time::{Duration, Instant};

use evenload_proto::v1;

pub use burst::suits_a_burst;
pub(crate) use child::seed_of_part;
pub use child::serve_solves;
use messages::{Order, Word};
pub use relay::Office;

use crate::frames::{Frames, is_transient};
use crate::helper::{self, Outlet, SOLVER_SUBCOMMAND};
use crate::log::Log;
use crate::stopwatch::{Stopwatch, was_signalled};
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
