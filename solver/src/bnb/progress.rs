//! What every technique works on: the best schedule, the best bound, and the effort so far.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use evenload_problem::Objective;
use evenload_problem::certificate::{MAX_BYTES, MAX_WORK, Step};

use super::goal::Goal;
use super::packing::Packing;
use super::reduce::Core;
use super::target::Target;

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
    pub(crate) stop: Option<&'a AtomicBool>,
}

impl Deadline<'_> {
    pub(super) fn has_passed(self) -> bool {
        Instant::now() >= self.time || self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed))
    }
}

/// The steps that refute every value below some bound, or `None` if they are too many to check.
pub(super) type Proof = Option<Vec<Step>>;

/// What a proof may take of the checker's limits.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub(super) work: u64,
    pub(super) bytes: usize,
}

impl Allowance {
    /// For each of two proofs that are joined by one more step.
    pub(super) fn halved(self) -> Self {
        Self { work: self.work / 100 * 49, bytes: self.bytes / 100 * 49 }
    }
}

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
    pub(super) allowance: Allowance,
    pub(super) nodes: u64,
    /// Effort is shared out by counted work, of about a nanosecond a unit, and never by the clock.
    /// That is what makes the search deterministic.
    pub(super) work: u64,
    /// After this much, the search ends as it does at the deadline.
    pub(super) most_work: u64,
    pub(super) rng: fastrand::Rng,
    pub(super) deadline: Deadline<'a>,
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
            allowance: Allowance { work: MAX_WORK, bytes: MAX_BYTES },
            nodes: 0,
            work: 0,
            most_work: u64::MAX,
            rng: fastrand::Rng::with_seed(0),
            deadline,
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
        }
        self.check_open()
    }

    /// Records that no schedule has a value of `value` or less.
    pub(super) fn refuted(&mut self, value: u128, proof: impl FnOnce() -> Proof) -> Result<(), Stop> {
        if value >= self.bound {
            (self.bound, self.proof) = (self.goal.next_above(value), proof());
        }
        self.check_open()
    }

    pub(super) fn check_open(&self) -> Result<(), Stop> {
        assert!(self.value >= self.bound, "a schedule of {} beats the bound {}", self.value, self.bound);
        if self.value == self.bound { Err(Stop::Proved) } else { Ok(()) }
    }

    pub(super) fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.work += work;
        if self.work < self.next_clock {
            return Ok(());
        }
        self.next_clock = self.work + CLOCK_INTERVAL;
        if self.value < self.shown.0 && self.work >= self.shown.1 {
            // Showing a schedule takes time in the number of jobs; this keeps that a small share.
            self.shown = (self.value, self.work + 10_000_000 + 2_000 * self.core.sizes.len() as u64);
            (self.observer)(&self.best);
        }
        self.check_time()
    }

    pub(super) fn check_time(&self) -> Result<(), Stop> {
        if self.work > self.most_work || self.deadline.has_passed() { Err(Stop::OutOfTime) } else { Ok(()) }
    }
}
