//! The time and the work of one solve, which runs many searches.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use evenload_problem::{Instance, Objective, Schedule};

use crate::Settings;
use crate::bnb::{self, Brief, Found};

pub(super) struct Effort<'a> {
    pub(super) settings: Settings<'a>,
    deadline: Instant,
    /// What is left.
    work: u64,
    /// A search has ended early, to have its schedule written by the deadline.
    is_closing: bool,
    pub(super) nodes: u64,
}

impl<'a> Effort<'a> {
    pub(super) fn new(deadline: Instant, settings: &Settings<'a>) -> Self {
        Self { settings: *settings, deadline, work: settings.tuning.most_work, is_closing: false, nodes: 0 }
    }

    pub(super) fn is_spent(&self) -> bool {
        let is_stopped = self.settings.stop.is_some_and(|stop| stop.load(Relaxed));
        self.work == 0 || self.is_closing || is_stopped || Instant::now() >= self.deadline
    }

    /// Runs `task` with `work` at most, and with `reserve` less time.
    pub(super) fn within<T>(&mut self, work: u64, reserve: Duration, task: impl FnOnce(&mut Self) -> T) -> T {
        let (granted, deadline) = (work.min(self.work), self.deadline.checked_sub(reserve));
        let mut part = Self { work: granted, deadline: deadline.unwrap_or(self.deadline), ..*self };
        let done = task(&mut part);
        (self.work, self.nodes) = (self.work - (granted - part.work), part.nodes);
        done
    }

    /// A search of a lift, whose values would mean nothing to a watcher.
    pub(super) fn search(
        &mut self,
        problem: (&Instance, Objective),
        brief: Brief<'_>,
        on_improved: &mut dyn FnMut(&Schedule),
    ) -> Found {
        let work = brief.work.unwrap_or(u64::MAX).min(self.work);
        let (brief, settings) =
            (Brief { work: Some(work), ..brief }, Settings { watch: None, ..self.settings });
        let found = bnb::search(problem, brief, self.deadline, &settings, on_improved);
        self.is_closing |= !found.is_settled && found.work <= work;
        (self.work, self.nodes) = (self.work.saturating_sub(found.work), self.nodes + found.nodes);
        found
    }
}
