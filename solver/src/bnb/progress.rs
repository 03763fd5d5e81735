//! What every technique works on: the best schedule, the best bound, and the effort so far.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::ScopedJoinHandle;
use std::time::Instant;

use evenload_problem::Objective;
use evenload_problem::certificate::{MAX_BYTES, Step};

use super::crew::{Best, Crew, DismissOnPanic};
use super::goal::Goal;
use super::packing::Packing;
use super::reduce::Core;
use super::target::Target;
use crate::watch::Watch;

/// Why the search is over. Techniques pass it up with `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Proved,
    OutOfTime,
}

/// When the search must end: at a time, or once a flag is set.
#[derive(Clone, Copy)]
pub(crate) struct Deadline<'a> {
    pub(crate) time: Instant,
    /// The caller's flag, and that of the threads that share the search.
    pub(crate) flags: [Option<&'a AtomicBool>; 2],
}

impl Deadline<'_> {
    pub(super) fn has_passed(self) -> bool {
        Instant::now() >= self.time || self.flags.iter().flatten().any(|flag| flag.load(Ordering::Relaxed))
    }
}

/// The steps that refute every value below some bound, or `None` if they are too many to keep.
pub(super) type Proof = Option<Vec<Step>>;

/// The work between two looks at the clock.
const CLOCK_INTERVAL: u64 = 100_000;

pub(super) struct Progress<'a> {
    pub(super) core: &'a Core,
    pub(super) goal: Goal,
    pub(super) best: Packing,
    /// The value of `best`.
    pub(super) value: u128,
    /// No schedule has a lower value.
    pub(super) bound: u128,
    pub(super) proof: Proof,
    /// The most bytes that a proof may take.
    pub(super) most_bytes: usize,
    pub(super) nodes: u64,
    /// Effort is shared out by counted work, of about a nanosecond a unit, and never by the clock.
    /// That is what makes the search deterministic.
    pub(super) work: u64,
    /// After this much, the search ends as it does at the deadline.
    pub(super) most_work: u64,
    pub(super) rng: fastrand::Rng,
    pub(super) deadline: Deadline<'a>,
    /// How many threads the search may use, and how many bytes its lists and tables may take in all.
    pub(super) cores: usize,
    pub(super) memory: usize,
    pub(super) watch: Option<&'a Watch>,
    /// The other threads, and how many of their changes this one has taken over.
    crew: Option<(&'a Crew<Proof>, u64)>,
    next_clock: u64,
    /// The value last shown to `observer`, and the work before which it is shown no other.
    shown: (u128, u64),
    observer: &'a mut dyn FnMut(&Packing),
}

impl<'a> Progress<'a> {
    pub(super) fn new(
        core: &'a Core,
        objective: Objective,
        best: Packing,
        deadline: Deadline<'a>,
        observer: &'a mut dyn FnMut(&Packing),
    ) -> Self {
        let goal = Goal::new(core, objective);
        Self {
            core,
            goal,
            value: goal.value(best.loads()),
            best,
            bound: goal.level_value(),
            proof: Some(vec![Step::Level]),
            most_bytes: MAX_BYTES,
            nodes: 0,
            work: 0,
            most_work: u64::MAX,
            rng: fastrand::Rng::with_seed(0),
            deadline,
            cores: 1,
            memory: crate::DEFAULT_MEMORY as usize,
            watch: None,
            crew: None,
            next_clock: 0,
            shown: (u128::MAX, 10_000_000),
            observer,
        }
    }

    /// What a schedule must meet to be better than the best.
    pub(super) fn better(&self) -> Target {
        self.goal.target(self.value - 1)
    }

    /// Keeps `packing` if it is better than the best.
    pub(super) fn offer(&mut self, packing: &Packing) -> Result<(), Stop> {
        let value = self.goal.value(packing.loads());
        if value < self.value {
            self.value = value;
            self.best.clone_from(packing);
            self.tell_crew(|best| {
                if value < best.value {
                    (best.value, best.packing) = (value, packing.clone());
                }
            });
        }
        self.check_open()
    }

    /// Records that no schedule has a value of `value` or less.
    pub(super) fn refuted(&mut self, value: u128, proof: impl FnOnce() -> Proof) -> Result<(), Stop> {
        if value >= self.bound {
            (self.bound, self.proof) = (self.goal.next_above(value), proof());
            self.tell_crew(|best| {
                if self.bound > best.bound {
                    (best.bound, best.proof) = (self.bound, self.proof.clone());
                }
            });
        }
        self.check_open()
    }

    fn tell_crew(&self, improve: impl FnOnce(&mut Best<Proof>)) {
        self.crew.inspect(|(crew, _)| crew.update(improve));
    }

    /// Takes over what the other threads have found. Nothing else moves the value or the bound behind a
    /// technique's back.
    pub(super) fn catch_up(&mut self) -> Result<(), Stop> {
        let Some((crew, seen)) = self.crew else { return Ok(()) };
        if crew.changes() > seen {
            self.crew = Some((crew, crew.changes()));
            self.adopt(&crew.best());
        }
        self.check_open()
    }

    fn adopt(&mut self, best: &Best<Proof>) {
        if best.value < self.value {
            self.value = best.value;
            self.best.clone_from(&best.packing);
        }
        if best.bound > self.bound {
            (self.bound, self.proof) = (best.bound, best.proof.clone());
        }
    }

    /// Ends the other threads' tasks.
    pub(super) fn dismiss_crew(&self) {
        self.crew.inspect(|(crew, _)| crew.dismiss());
    }

    /// Runs `task` on each core, with its number, and returns what those give that are not dismissed.
    pub(super) fn on_each_core<T: Send>(
        &mut self,
        task: impl Fn(&mut Progress, usize) -> Result<T, Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        if self.cores == 1 {
            return Ok(vec![task(self, 0)?]);
        }
        let Self {
            core, goal, value, bound, most_bytes, work, most_work, deadline, cores, watch, shown, ..
        } = *self;
        let crew = Crew::new(Best { packing: self.best.clone(), value, bound, proof: self.proof.clone() });
        let (seed, memory) = (self.rng.u64(..), self.memory / cores);
        let run = |number: usize, observer: &mut dyn FnMut(&Packing)| {
            let _guard = DismissOnPanic(&crew);
            let (best, deadline) = (
                crew.best().packing.clone(),
                Deadline { flags: [deadline.flags[0], Some(&crew.is_dismissed)], ..deadline },
            );
            let mut own = Progress::new(core, goal.objective, best, deadline, observer);
            own.adopt(&crew.best());
            own.rng.seed(seed.wrapping_add(number as u64));
            (own.most_bytes, own.work, own.most_work, own.memory) = (most_bytes, work, most_work, memory);
            (own.crew, own.watch, own.shown) = (Some((&crew, 0)), watch.filter(|_| number == 0), shown);
            (own.check_open().and_then(|()| task(&mut own, number)), own.work, own.nodes, own.shown)
        };
        let endings: Vec<_> = std::thread::scope(|scope| {
            let run = &run;
            let helpers: Vec<_> =
                (1..cores).map(|number| scope.spawn(move || run(number, &mut |_| {}))).collect();
            let first = run(0, self.observer);
            let join =
                |helper: ScopedJoinHandle<_>| helper.join().unwrap_or_else(|panic| resume_unwind(panic));
            [first].into_iter().chain(helpers.into_iter().map(join)).collect()
        });
        self.adopt(&crew.best());
        self.shown = endings[0].3;
        self.work = endings.iter().map(|ending| ending.1).fold(work, u64::max);
        self.nodes += endings.iter().map(|ending| ending.2).sum::<u64>();
        self.check_open()?;
        self.check_time()?;
        Ok(endings.into_iter().filter_map(|ending| ending.0.ok()).collect())
    }

    pub(super) fn check_open(&self) -> Result<(), Stop> {
        assert!(self.value >= self.bound, "a schedule of {} beats the bound {}", self.value, self.bound);
        if self.value == self.bound { Err(Stop::Proved) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.work += work;
        if self.work < self.next_clock { Ok(()) } else { self.look_up() }
    }

    fn look_up(&mut self) -> Result<(), Stop> {
        self.next_clock = self.work + CLOCK_INTERVAL;
        match self.crew.map(|(crew, _)| crew.best()) {
            Some(best) => self.show(Some(&best.packing), best.value, best.bound),
            None => self.show(None, self.value, self.bound),
        }
        self.check_time()
    }

    fn show(&mut self, packing: Option<&Packing>, value: u128, bound: u128) {
        self.watch.inspect(|watch| watch.set(value, bound));
        if value < self.shown.0 && self.work >= self.shown.1 {
            // Showing a schedule takes time in the number of jobs; this keeps that a small share.
            self.shown = (value, self.work + 10_000_000 + 2_000 * self.core.sizes.len() as u64);
            (self.observer)(packing.unwrap_or(&self.best));
        }
    }

    pub(super) fn check_time(&self) -> Result<(), Stop> {
        if self.work > self.most_work || self.deadline.has_passed() { Err(Stop::OutOfTime) } else { Ok(()) }
    }
}
