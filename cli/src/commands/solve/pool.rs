//! Solves several instances at once, and gives their answers in input order.

use std::collections::HashMap;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use std::{io, thread};

use anyhow::{Context, Result};
use evenload_problem::{Bound, Case, Instance, Method, Outcome};
use evenload_proto::is_disturbed;
use evenload_worker::{Limits, SolverProcess};
use nix::time::ClockId;

/// That of a main thread, on which the solver processes of a campaign run the same search.
const STACK_BYTES: usize = 8 << 20;

pub(super) struct Answer {
    pub(super) outcome: Outcome,
    pub(super) seconds: f64,
    /// Whether the solve was short of CPU.
    pub(super) is_disturbed: bool,
    /// Why the solver did not return by itself.
    pub(super) cut_short: Option<String>,
    /// Whether it broke down with nothing to show.
    pub(super) has_failed: bool,
}

pub(super) struct InOrder<T> {
    answers: mpsc::Receiver<(usize, T)>,
    early: HashMap<usize, T>,
    due: std::ops::Range<usize>,
}

/// Starts the threads, each of which applies `finish` to its answers.
///
/// They are not joined: when the output is closed, the program ends without waiting for a long solve.
pub(super) fn solve_in_order<T: Send + 'static>(
    cases: Vec<Case>,
    method: Method,
    limit: Duration,
    threads: NonZero<usize>,
    finish: impl Fn(usize, &Case, Answer) -> T + Clone + Send + 'static,
) -> Result<InOrder<T>> {
    let due = 0..cases.len();
    let (sender, answers) = mpsc::sync_channel(256);
    let queue = Arc::new((cases, AtomicUsize::new(0)));
    for _ in due.clone().take(threads.get()) {
        let (sender, queue, finish) = (sender.clone(), Arc::clone(&queue), finish.clone());
        let work = move || {
            let (cases, next) = &*queue;
            let mut process = SolverProcess::new(Limits::default());
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(case) = cases.get(index) else { break };
                let answer = solve(&case.instance, method, limit, &mut process);
                if sender.send((index, finish(index, case, answer))).is_err() {
                    break;
                }
            }
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn(work).context("cannot start a thread")?;
    }
    Ok(InOrder { answers, early: HashMap::new(), due })
}

/// HiGHS can overrun its limit or crash, so the models get a process. `bnb` is spared that cost.
fn solve(instance: &Instance, method: Method, limit: Duration, process: &mut SolverProcess) -> Answer {
    let cpu_time = || ClockId::CLOCK_THREAD_CPUTIME_ID.now().map(Duration::from).unwrap_or_default();
    let (started, cpu_before) = (Instant::now(), cpu_time());
    let solved: Result<_> = if method.is_model() {
        let solved = process.solve(instance, method, limit);
        solved
            .map(|solved| (solved.outcome, solved.seconds, solved.cpu_seconds, solved.cut_short))
            .map_err(Into::into)
    } else {
        let outcome = evenload_solver::solve(instance, method, limit);
        outcome
            .map(|outcome| {
                (outcome, started.elapsed().as_secs_f64(), (cpu_time() - cpu_before).as_secs_f64(), None)
            })
            .map_err(Into::into)
    };
    let has_failed = solved.is_err();
    let (outcome, seconds, cpu_seconds, cut_short) = solved.unwrap_or_else(|error| {
        let nothing = Outcome::new(method, None, Bound::level(instance, method));
        (nothing, started.elapsed().as_secs_f64(), 0.0, Some(format!("{error:#}")))
    });
    Answer { outcome, seconds, is_disturbed: is_disturbed(seconds, cpu_seconds), cut_short, has_failed }
}

impl<T> InOrder<T> {
    /// The next answer in input order. It calls `before_waiting` if that is not there yet.
    pub(super) fn next(&mut self, mut before_waiting: impl FnMut() -> io::Result<()>) -> Result<Option<T>> {
        let Some(due) = self.due.next() else { return Ok(None) };
        loop {
            if let Some(answer) = self.early.remove(&due) {
                return Ok(Some(answer));
            }
            let (index, answer) = match self.answers.try_recv() {
                Ok(received) => received,
                Err(_) => {
                    before_waiting()?;
                    self.answers.recv().context("a solver thread stopped")?
                }
            };
            self.early.insert(index, answer);
        }
    }
}
