//! How much a check may do, and how much it has done.

use std::num::NonZero;

use evenload_problem::certificate::{MAX_SETS, MAX_WORK};

use crate::{Limit, Reason};

/// The work between two notes of progress: some hundredths of a second.
const NOTE_INTERVAL: u64 = 50_000_000;
/// Lists grow with the effort up to this many times, which is about 2 GB.
const MOST_GROWTH: u64 = 6;

/// How much work a check may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Effort(u64);

impl Effort {
    /// The effort of [`crate::check`], which is [`MAX_WORK`]: some seconds.
    pub const QUICK: Self = Self(MAX_WORK);
    /// A hundredth of that, which is enough for most proofs.
    pub const BRIEF: Self = Self(MAX_WORK / 100);

    /// So many times [`Self::QUICK`].
    pub fn times(times: NonZero<u32>) -> Self {
        Self(MAX_WORK.saturating_mul(times.get().into()))
    }

    /// The most work, in units of about a nanosecond.
    pub fn work(self) -> u64 {
        self.0
    }
}

pub(crate) struct Work<'a> {
    effort: Effort,
    done: u64,
    next_note: u64,
    on_progress: &'a mut dyn FnMut(u64),
}

impl<'a> Work<'a> {
    pub(crate) fn new(effort: Effort, on_progress: &'a mut dyn FnMut(u64)) -> Self {
        Self { effort, done: 0, next_note: NOTE_INTERVAL, on_progress }
    }

    #[inline]
    pub(crate) fn spend(&mut self, units: usize) -> Result<(), Reason> {
        self.done = self.done.saturating_add(units as u64);
        if self.done >= self.next_note {
            Limit::Work.require(self.done <= self.effort.work())?;
            self.next_note =
                self.done.saturating_add(NOTE_INTERVAL).min(self.effort.work().saturating_add(1));
            (self.on_progress)(self.done);
        }
        Ok(())
    }

    /// The most job sets in a search.
    pub(crate) fn most_sets(&self) -> usize {
        MAX_SETS * (self.effort.0 / MAX_WORK).clamp(1, MOST_GROWTH) as usize
    }
}
