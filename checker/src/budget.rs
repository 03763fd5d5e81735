//! The work and the memory that one check may use. Both are charged before they are spent.

use std::cell::Cell;
use std::num::NonZero;

use evenload_problem::certificate::{MAX_MEMORY, MAX_WORK};

use crate::exact::Exact;
use crate::{Limit, Reason};

/// The work between two notes of progress: some hundredths of a second.
const NOTE_INTERVAL: u64 = 50_000_000;
/// The memory grows with the effort up to this many times, which is about 2 GB.
const MOST_GROWTH: u64 = 7;
/// The allocator gives a freed block of this size back to the system. It may keep a smaller one, for other small ones.
const LARGE_BLOCK: usize = 32 << 20;

/// How much work a check may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Effort(u64);

impl Effort {
    /// The effort of [`crate::check`], which is [`MAX_WORK`]: some seconds.
    pub const QUICK: Self = Self(MAX_WORK);
    /// A hundredth of that, which is enough for most proofs.
    pub const BRIEF: Self = Self(MAX_WORK / 100);

    /// Not stable. About a millisecond, for steps that belong to a proof that is already too large.
    #[doc(hidden)]
    pub const GLANCE: Self = Self(MAX_WORK / 10_000);

    /// So many times [`Self::QUICK`].
    pub fn times(times: NonZero<u32>) -> Self {
        Self(MAX_WORK.saturating_mul(times.get().into()))
    }

    /// The most work, in units of about a nanosecond.
    pub fn work(self) -> u64 {
        self.0
    }

    fn memory(self) -> u64 {
        MAX_MEMORY.saturating_mul((self.0 / MAX_WORK).clamp(1, MOST_GROWTH))
    }
}

pub(crate) struct Budget<'b> {
    effort: Effort,
    work: Cell<u64>,
    /// Work below this needs neither a note nor a look at the limit.
    next_note: Cell<u64>,
    free_bytes: Cell<u64>,
    /// Those of small blocks that were freed.
    idle_bytes: Cell<u64>,
    on_progress: &'b dyn Fn(u64),
}

impl<'b> Budget<'b> {
    pub(crate) fn new(effort: Effort, on_progress: &'b dyn Fn(u64)) -> Self {
        let (next_note, free_bytes) = (NOTE_INTERVAL.min(effort.0).into(), effort.memory().into());
        Self { effort, work: Cell::new(0), next_note, free_bytes, idle_bytes: Cell::new(0), on_progress }
    }

    /// Charges for work that is about to be done.
    #[inline]
    pub(crate) fn spend(&self, units: usize) -> Result<(), Reason> {
        let work = self.work.get().saturating_add(units as u64);
        self.work.set(work);
        if work < self.next_note.get() { Ok(()) } else { self.note() }
    }

    /// Charges `units` for each of `count` things.
    #[inline]
    pub(crate) fn spend_each(&self, count: usize, units: usize) -> Result<(), Reason> {
        self.spend(count.saturating_mul(units))
    }

    #[cold]
    fn note(&self) -> Result<(), Reason> {
        let work = self.work.get();
        Limit::Work.require(work <= self.effort.0)?;
        self.next_note.set(work.saturating_add(NOTE_INTERVAL).min(self.effort.0));
        (self.on_progress)(work);
        Ok(())
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.get()
    }

    #[cfg(test)]
    pub(crate) fn leave_work(&self, units: u64) {
        self.work.set(self.effort.0.saturating_sub(units));
        self.next_note.set(self.effort.0);
    }

    /// Charges for a block of memory that is about to be taken.
    pub(crate) fn hold(&self, bytes: usize) -> Result<(), Reason> {
        let reused = if bytes < LARGE_BLOCK { self.idle_bytes.get().min(bytes as u64) } else { 0 };
        let free = self.free_bytes.get().plus(reused)?.checked_sub(bytes as u64);
        self.free_bytes.set(free.ok_or(Reason::TooLarge(Limit::Memory))?);
        self.idle_bytes.set(self.idle_bytes.get().minus(reused)?);
        Ok(())
    }

    /// Charges for a block that is about to grow. The new pages of a large one are work, too.
    pub(crate) fn enlarge(&self, old: usize, new: usize) -> Result<(), Reason> {
        if new >= LARGE_BLOCK {
            self.spend(new.minus(if old >= LARGE_BLOCK { old } else { 0 })? / 2)?;
        }
        self.release(old);
        self.hold(new).or_else(|refusal| self.hold(old).and(Err(refusal)))
    }

    pub(crate) fn release(&self, bytes: usize) {
        let pool = if bytes < LARGE_BLOCK { &self.idle_bytes } else { &self.free_bytes };
        pool.set(pool.get().saturating_add(bytes as u64));
    }
}
