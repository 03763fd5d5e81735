//! Solves several instances at once on this machine, and gives their answers in input order.

use std::collections::{BTreeMap, HashMap};
use std::num::NonZero;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};
use std::{io, thread};

use evenload_claims::{Solved, Timing};
use evenload_problem::{Bound, Case, Instance, Method, Outcome, Schedule, Status};
use evenload_solver::{Settings, Standing, Statistics, Tuning, Watch, solve_on_fewest, solve_with};
use nix::time::ClockId;

use crate::built_in::seed_of_part;
use crate::{Catalogue, Checkpoint, Limits, Supervisor, SupervisorError, host};

/// That of a main thread, on which the solver processes of a campaign run the same search.
const STACK_BYTES: usize = 8 << 20;

/// How each instance is solved.
pub struct Plan {
    /// For a declared solver, the built-in method with its objective.
    pub method: Method,
    pub solver: Option<String>,
    pub catalogue: Arc<Catalogue>,
    pub seed: u32,
    pub time_limit: Duration,
    pub cores: NonZero<usize>,
    pub memory_limit: Option<u64>,
    pub tuning: Tuning,
    /// Whether the log of a solve by `bnb` has its statistics.
    pub has_statistics: bool,
    /// Where `bnb` keeps its progress, if there is only one instance.
    pub checkpoint: Option<Checkpoint>,
    /// For each instance, whether `bnb` is to find its fewest machines.
    pub open: Vec<bool>,
}

/// The solves of one command. Any thread may look at them, or stop them.
pub struct Pool {
    pub cases: Vec<Case>,
    pub plan: Plan,
    stop: AtomicBool,
    next: AtomicUsize,
    /// By the place of the case.
    running: Mutex<BTreeMap<usize, Arc<Watch>>>,
}

pub struct InOrder<T> {
    answers: mpsc::Receiver<(usize, T)>,
    early: HashMap<usize, T>,
    due: usize,
}

impl Pool {
    pub fn new(cases: Vec<Case>, plan: Plan) -> Arc<Self> {
        Arc::new(Self { cases, plan, stop: false.into(), next: 0.into(), running: Mutex::default() })
    }

    /// Ends the solves under way with their best schedules, and begins no more.
    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    fn running(&self) -> MutexGuard<'_, BTreeMap<usize, Arc<Watch>>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The place of the oldest solve under way, and how it stands, if it is by `bnb`.
    pub fn oldest(&self) -> Option<(usize, Standing)> {
        self.running().first_key_value().and_then(|(&index, watch)| Some((index, watch.standing()?)))
    }

    /// Starts the threads. Each gives `finish` a case's place, its solve, and whether that broke down with nothing
    /// to show. They are not joined: when the output is closed, the program ends without waiting for a long solve.
    pub fn start<T: Send + 'static>(
        self: &Arc<Self>,
        threads: NonZero<usize>,
        finish: impl Fn(usize, Solved, bool) -> T + Clone + Send + 'static,
    ) -> io::Result<InOrder<T>> {
        let (sender, answers) = mpsc::sync_channel(256);
        for _ in 0..threads.get().min(self.cases.len()) {
            let (sender, pool, finish) = (sender.clone(), self.clone(), finish.clone());
            let work = move || {
                let limits = Limits { memory: pool.plan.memory_limit, ..Limits::default() };
                let mut supervisor = Supervisor::new(limits, pool.plan.catalogue.clone(), None);
                while !pool.is_stopped()
                    && let index = pool.next.fetch_add(1, Ordering::Relaxed)
                    && index < pool.cases.len()
                {
                    let (solved, has_failed) = pool.solve(index, &mut supervisor);
                    if sender.send((index, finish(index, solved, has_failed))).is_err() {
                        break;
                    }
                }
            };
            thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
        }
        Ok(InOrder { answers, early: HashMap::new(), due: 0 })
    }

    fn recalled(&self) -> Option<&'static str> {
        self.is_stopped().then_some("the solve was interrupted")
    }

    /// Other solvers can overrun their limit or crash, so they get a process. `bnb` is spared that cost.
    fn solve(&self, index: usize, supervisor: &mut Supervisor) -> (Solved, bool) {
        let Plan { method, ref solver, seed, time_limit, .. } = self.plan;
        let (instance, watch, started) =
            (&self.cases[index].instance, Arc::<Watch>::default(), Instant::now());
        self.running().insert(index, watch.clone());
        let solved = if solver.is_some() || method.is_model() {
            let name = solver.as_deref().unwrap_or(method.name());
            supervisor.solve(instance, name, seed, time_limit, || self.recalled())
        } else {
            self.solve_on_this_thread(instance, self.plan.open[index], &watch)
        };
        self.running().remove(&index);
        let has_failed =
            solved.as_ref().map_or(true, |it| it.fault.is_some() && it.outcome.schedule.is_none());
        let nothing = |error: SupervisorError| {
            let timing = Timing { seconds: started.elapsed().as_secs_f64(), ..Timing::default() };
            let outcome = Outcome::new(method, None, Bound::level(instance, method));
            let (cut_short, solver) = (Some(error.to_string()), solver.clone());
            Solved { cut_short, solver, ..Solved::timed(outcome, &timing, instance, time_limit) }
        };
        (solved.unwrap_or_else(nothing), has_failed)
    }

    fn solve_on_this_thread(
        &self,
        given: &Instance,
        is_open: bool,
        watch: &Watch,
    ) -> Result<Solved, SupervisorError> {
        let Plan { method, seed, time_limit, cores, memory_limit, .. } = self.plan;
        let (mut settings, statistics) =
            (Settings::new(time_limit), self.plan.has_statistics.then(Statistics::default));
        (settings.tuning, settings.statistics) = (&self.plan.tuning, statistics.as_ref());
        (settings.seed, settings.cores) = (seed, cores);
        (settings.stop, settings.watch) = (Some(&self.stop), Some(watch));
        settings.memory = memory_limit.unwrap_or(settings.memory);
        let cpu_time = || ClockId::CLOCK_THREAD_CPUTIME_ID.now().map(Duration::from).unwrap_or_default();
        // A thread that waits for the others has not been kept from a CPU.
        let waited_before = (cores.get() > 1).then(host::waiting_seconds);
        let (mut timing, started, cpu_before) = (Timing::default(), Instant::now(), cpu_time());
        let mut note = |instance: &Instance, best: &Schedule, elapsed: Duration| {
            let objective = method.exact_objective(&best.criteria()).in_units_of(method, instance);
            if timing.improvements.last().is_none_or(|&(_, last)| last != objective) {
                timing.improvements.push((elapsed.as_secs_f64(), objective));
            }
        };
        let mut fewest = None;
        let mut solve = |dossier, earlier_parts| {
            (settings.dossier, settings.seed) = (dossier, seed_of_part(seed, earlier_parts));
            let outcome = match method.criterion().filter(|_| is_open) {
                Some(objective) => {
                    let (sized, bound, outcome) = solve_on_fewest(given, objective, &settings);
                    fewest = Some((sized, bound));
                    Ok(outcome)
                }
                None => {
                    solve_with(given, method, &settings, &mut |best| note(given, best, started.elapsed()))
                }
            };
            (outcome, started.elapsed())
        };
        let (outcome, took) = match &self.plan.checkpoint {
            Some(checkpoint) => checkpoint.keep(|dossier, parts| solve(Some(dossier), parts)),
            None => solve(None, 0),
        };
        let outcome = outcome.map_err(|error| SupervisorError::Solver(error.to_string()))?;
        let instance = fewest.as_ref().map_or(given, |(sized, _)| sized);
        outcome.schedule.iter().for_each(|best| note(instance, best, took));
        timing.seconds = took.as_secs_f64();
        timing.cpu_seconds = (cpu_time() - cpu_before).as_secs_f64();
        timing.waiting_seconds = waited_before.map(|before| host::waiting_seconds() - before);
        let cut_short = self.recalled().filter(|_| outcome.status() != Status::Optimal).map(Into::into);
        let log = statistics.as_ref().map(Statistics::to_string).unwrap_or_default();
        let vouched = self.plan.checkpoint.as_ref().map(|checkpoint| checkpoint.vouch_for(&outcome));
        let doubt = vouched.transpose().map_err(SupervisorError::Solver)?.flatten();
        let notes = Vec::from_iter(doubt.map(str::to_owned));
        let solved = Solved::timed(outcome, &timing, instance, time_limit);
        Ok(Solved { cut_short, log, notes, fewest, ..solved })
    }
}

impl<T> InOrder<T> {
    /// The next answer in input order. It calls `before_waiting` if that is not there yet. The answers end early
    /// after a stop, with the last solve that had begun, and before the solve of a thread that panicked.
    pub fn next(&mut self, mut before_waiting: impl FnMut() -> io::Result<()>) -> io::Result<Option<T>> {
        while !self.early.contains_key(&self.due) {
            let received = match self.answers.try_recv() {
                Ok(received) => Ok(received),
                Err(_) => before_waiting().map(|()| self.answers.recv())?,
            };
            let Ok((index, answer)) = received else { return Ok(None) };
            self.early.insert(index, answer);
        }
        self.due += 1;
        Ok(self.early.remove(&(self.due - 1)))
    }
}
