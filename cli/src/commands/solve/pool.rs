//! Solves several instances at once, and gives their answers in input order.

use std::collections::HashMap;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use std::{io, thread};

use anyhow::{Context, Result};
use evenload_claims::{Lateness, Timeline, due_seconds};
use evenload_problem::{Bound, Case, Instance, Method, Outcome, Schedule, Status};
use evenload_proto::is_disturbed;
use evenload_solver::{Settings, Watch};
use evenload_supervisor::{Catalogue, Limits, Solved, Supervisor, host};
use nix::time::ClockId;

use super::board::Board;

const INTERRUPTED: &str = "the solve was interrupted";

/// That of a main thread, on which the solver processes of a campaign run the same search.
const STACK_BYTES: usize = 8 << 20;

/// How each instance is solved.
#[derive(Clone)]
pub(super) struct Plan {
    /// For a declared solver, the built-in method with its objective.
    pub(super) method: Method,
    pub(super) solver: Option<String>,
    pub(super) catalogue: Arc<Catalogue>,
    pub(super) seed: u32,
    pub(super) time_limit: Duration,
    pub(super) cores: NonZero<usize>,
    pub(super) memory_limit: Option<u64>,
}

pub(super) struct Answer {
    pub(super) solved: Solved,
    /// Whether it broke down with nothing to show.
    pub(super) has_failed: bool,
}

pub(super) struct InOrder<T> {
    answers: mpsc::Receiver<(usize, T)>,
    early: HashMap<usize, T>,
    due: std::ops::Range<usize>,
    board: Arc<Board>,
}

/// Starts the threads, each of which applies `finish` to its answers.
///
/// They are not joined: when the output is closed, the program ends without waiting for a long solve.
pub(super) fn solve_in_order<T: Send + 'static>(
    board: Arc<Board>,
    plan: Plan,
    threads: NonZero<usize>,
    finish: impl Fn(usize, &Case, Answer) -> T + Clone + Send + 'static,
) -> Result<InOrder<T>> {
    let due = 0..board.cases.len();
    let (sender, answers) = mpsc::sync_channel(256);
    let (next, mut limits) = (Arc::new(AtomicUsize::new(0)), Limits::default());
    limits.memory = plan.memory_limit;
    for _ in due.clone().take(threads.get()) {
        let (sender, board, next, plan, finish) =
            (sender.clone(), board.clone(), next.clone(), plan.clone(), finish.clone());
        let work = move || {
            let mut supervisor = Supervisor::new(limits, plan.catalogue.clone(), None);
            while !board.is_stopped() {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(case) = board.cases.get(index) else { break };
                let answer = board
                    .watching(index, |watch| solve(&case.instance, &plan, &mut supervisor, &board, watch));
                if sender.send((index, finish(index, case, answer))).is_err() {
                    break;
                }
            }
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn(work).context("cannot start a thread")?;
    }
    Ok(InOrder { answers, early: HashMap::new(), due, board })
}

/// Other solvers can overrun their limit or crash, so they get a process. `bnb` is spared that cost.
fn solve(
    instance: &Instance,
    plan: &Plan,
    supervisor: &mut Supervisor,
    board: &Board,
    watch: &Watch,
) -> Answer {
    let cpu_time = || ClockId::CLOCK_THREAD_CPUTIME_ID.now().map(Duration::from).unwrap_or_default();
    let (&Plan { method, seed, time_limit, .. }, started, cpu_before) = (plan, Instant::now(), cpu_time());
    let timed = |outcome| Solved {
        outcome,
        seconds: started.elapsed().as_secs_f64(),
        lateness: Lateness::InTime,
        notes: Vec::new(),
        is_disturbed: false,
        cut_short: None,
        fault: None,
        log: String::new(),
    };
    let recalled = || board.is_stopped().then_some(INTERRUPTED);
    let solved: Result<Solved> =
        if plan.solver.is_some() || method.is_model() {
            supervisor
                .solve(instance, plan.solver.as_deref().unwrap_or(method.name()), seed, time_limit, recalled)
                .map_err(Into::into)
        } else {
            let mut settings = Settings::new(time_limit);
            (settings.seed, settings.cores) = (seed, plan.cores);
            (settings.stop, settings.watch) = (Some(&board.stop), Some(watch));
            settings.memory = plan.memory_limit.unwrap_or(settings.memory);
            // A thread that waits for the others has not been kept from a CPU.
            let waited_before = (plan.cores.get() > 1).then(host::waiting_seconds);
            let mut improvements = Vec::new();
            let mut note = |best: &Schedule| {
                let objective = method.exact_objective(&best.criteria()).in_units_of(method, instance);
                if improvements.last().is_none_or(|&(_, last)| last != objective) {
                    improvements.push((started.elapsed().as_secs_f64(), objective));
                }
            };
            let outcome = evenload_solver::solve_with(instance, method, &settings, &mut note);
            outcome.iter().flat_map(|outcome| &outcome.schedule).for_each(note);
            let solved = outcome.map(timed);
            let lateness =
                |&Solved { seconds, ref outcome, .. }: &Solved| {
                    let due_seconds = due_seconds(time_limit.as_secs_f64());
                    Timeline { due_seconds, seconds, improvements: &improvements, proved_seconds: None }
                        .lateness(outcome.objective(), outcome.bound, instance)
                };
            let waited = |solved: &Solved| match waited_before {
                Some(before) => host::waiting_seconds() - before,
                None => solved.seconds - (cpu_time() - cpu_before).as_secs_f64(),
            };
            let cut_short = |solved: &Solved| {
                recalled().filter(|_| solved.outcome.status() != Status::Optimal).map(Into::into)
            };
            solved
                .map(|solved| Solved {
                    is_disturbed: is_disturbed(solved.seconds, waited(&solved)),
                    cut_short: cut_short(&solved),
                    lateness: lateness(&solved),
                    ..solved
                })
                .map_err(Into::into)
        };
    let has_failed =
        solved.as_ref().map_or(true, |solved| solved.fault.is_some() && solved.outcome.schedule.is_none());
    let nothing = || timed(Outcome::new(method, None, Bound::level(instance, method)));
    Answer {
        solved: solved.unwrap_or_else(|error| Solved { cut_short: Some(format!("{error:#}")), ..nothing() }),
        has_failed,
    }
}

impl<T> InOrder<T> {
    /// The next answer in input order. It calls `before_waiting` if that is not there yet. After a
    /// stop, the answers end with the last solve that had begun.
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
                    match self.answers.recv() {
                        Err(_) if self.board.is_stopped() => return Ok(None),
                        received => received.context("a solver thread stopped")?,
                    }
                }
            };
            self.early.insert(index, answer);
        }
    }
}
