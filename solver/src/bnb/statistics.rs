//! What each technique has cost and brought.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::tuning::Name;

/// The work and the results of each technique of `bnb`, added up over its threads and over the solves that are
/// given this. What a technique does within another, as dives within a tree, counts for the inner one alone.
#[derive(Debug, Default)]
pub struct Statistics(Mutex<[Row; Name::ALL.len()]>);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    work: u64,
    time: Duration,
    /// How often it has lowered the best value, and raised the bound.
    pub(crate) schedules: u64,
    pub(crate) bounds: u64,
}

impl Statistics {
    /// Each technique's name, as [`crate::Tuning::set`] takes it, and its work.
    pub fn work(&self) -> Vec<(String, u64)> {
        Name::ALL.iter().zip(*self.rows()).map(|(name, row)| (name.to_string(), row.work)).collect()
    }

    fn rows(&self) -> MutexGuard<'_, [Row; Name::ALL.len()]> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A table, with a row for each technique that has done something.
impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "technique            work   seconds  schedules  bounds")?;
        let rows = *self.rows();
        let mut used =
            Name::ALL.iter().zip(rows).filter(|(_, row)| row.work + row.schedules + row.bounds > 0);
        used.try_for_each(|(name, Row { work, time, schedules, bounds })| {
            writeln!(out, "{name:<10}{work:>15}{:>10.4}{schedules:>11}{bounds:>8}", time.as_secs_f64())
        })
    }
}

/// Bills one thread's work and time to the technique that is running.
#[derive(Clone, Copy)]
pub(crate) struct Meter<'a> {
    statistics: &'a Statistics,
    running: Option<Name>,
    /// The work and the time up to which it has billed.
    billed: (u64, Instant),
}

impl<'a> Meter<'a> {
    pub(crate) fn new(statistics: &'a Statistics) -> Self {
        Self { statistics, running: None, billed: (0, Instant::now()) }
    }

    /// For another thread, which runs the same technique from `work` on.
    pub(crate) fn starting_at(self, work: u64) -> Self {
        Self { billed: (work, Instant::now()), ..self }
    }

    pub(crate) fn note(&self, change: impl FnOnce(&mut Row)) {
        if let Some(name) = self.running {
            change(&mut self.statistics.rows()[name as usize]);
        }
    }

    /// Bills what has been done up to `work`, and from then on bills `next`. Returns the one it has billed.
    pub(crate) fn switch(&mut self, work: u64, next: Option<Name>) -> Option<Name> {
        let (before, since) = std::mem::replace(&mut self.billed, (work, Instant::now()));
        self.note(|row| {
            (row.work, row.time) = (row.work + work - before, row.time + (self.billed.1 - since))
        });
        std::mem::replace(&mut self.running, next)
    }
}
