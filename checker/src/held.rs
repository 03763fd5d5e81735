//! A vector whose memory is charged to the budget for as long as it lives.
//!
//! The crate's lints allow no other growing collection, so the budget sees all of a check's memory.

#![expect(clippy::disallowed_types, reason = "this is the one vector")]

use std::fmt;
use std::ops::{Deref, DerefMut};

use crate::exact::Exact;
use crate::{Budget, Reason};

/// About what the allocator adds to each block.
const BLOCK_OVERHEAD: usize = 32;
/// A vector doubles up to this many bytes, and then grows by an eighth, so that little is charged and not used.
const DOUBLING_BYTES: usize = 1 << 20;

pub(crate) struct Held<'b, T> {
    items: Vec<T>,
    budget: &'b Budget<'b>,
}

/// The memory of a vector with room for `count` items.
pub(crate) fn bytes_of<T>(count: usize) -> usize {
    if count == 0 { 0 } else { count.saturating_mul(size_of::<T>()).saturating_add(BLOCK_OVERHEAD) }
}

/// Rounds up by a sixteenth at most. Blocks then come in few sizes, so the hole that one leaves fits the next.
fn tight(count: usize) -> usize {
    count.checked_next_multiple_of((count / 32).next_power_of_two()).unwrap_or(count)
}

impl<'b> Budget<'b> {
    pub(crate) fn empty<T>(&'b self) -> Held<'b, T> {
        Held { items: Vec::new(), budget: self }
    }

    pub(crate) fn with_room<T>(&'b self, count: usize) -> Result<Held<'b, T>, Reason> {
        let mut held = self.empty();
        held.grow_to(count)?;
        Ok(held)
    }

    pub(crate) fn collect<T>(&'b self, items: impl IntoIterator<Item = T>) -> Result<Held<'b, T>, Reason> {
        self.try_collect(items.into_iter().map(Ok::<T, Reason>))
    }

    pub(crate) fn try_collect<T>(
        &'b self,
        items: impl IntoIterator<Item = Result<T, impl Into<Reason>>>,
    ) -> Result<Held<'b, T>, Reason> {
        let mut items = items.into_iter();
        let (least, most) = items.size_hint();
        let mut held = self.with_room(tight(most.unwrap_or(least)))?;
        items.try_for_each(|item| held.push(item.map_err(Into::into)?))?;
        Ok(held)
    }
}

impl<T> Held<'_, T> {
    #[inline]
    pub(crate) fn push(&mut self, item: T) -> Result<(), Reason> {
        if self.items.len() == self.items.capacity() {
            self.grow()?;
        }
        self.items.push(item);
        Ok(())
    }

    /// Pushes with little room to spare, for a vector of which many may be kept.
    pub(crate) fn push_tight(&mut self, item: T) -> Result<(), Reason> {
        self.grow_to(tight(self.len().plus(1)?))?;
        self.push(item)
    }

    pub(crate) fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<(), Reason> {
        items.into_iter().try_for_each(|item| self.push(item))
    }

    pub(crate) fn copy(&self) -> Result<Self, Reason>
    where
        T: Copy,
    {
        let mut copy = self.budget.with_room(tight(self.len()))?;
        copy.items.extend_from_slice(self);
        Ok(copy)
    }

    /// Replaces all that it holds.
    pub(crate) fn refill(&mut self, item: T, count: usize) -> Result<(), Reason>
    where
        T: Copy,
    {
        self.items.clear();
        self.grow_to(count)?;
        self.items.resize(count, item);
        Ok(())
    }

    /// Appends a copy of the last `count` items.
    pub(crate) fn repeat_last(&mut self, count: usize) -> Result<(), Reason>
    where
        T: Copy,
    {
        self.grow_to(self.len().plus(count)?)?;
        self.items.extend_from_within(self.len().minus(count)?..);
        Ok(())
    }

    pub(crate) fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    pub(crate) fn truncate(&mut self, count: usize) {
        self.items.truncate(count);
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.items.retain(keep);
    }

    pub(crate) fn sort_and_dedup(&mut self)
    where
        T: Ord,
    {
        self.items.sort_unstable();
        self.items.dedup();
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Reason> {
        let count = self.len();
        let more = if bytes_of::<T>(count) < DOUBLING_BYTES { count.max(8) } else { count / 8 };
        self.grow_to(count.plus(more)?)
    }

    pub(crate) fn grow_to(&mut self, count: usize) -> Result<(), Reason> {
        if count > self.items.capacity() {
            self.budget.enlarge(bytes_of::<T>(self.items.capacity()), bytes_of::<T>(count))?;
            self.items.reserve_exact(count.minus(self.len())?);
        }
        Ok(())
    }
}

impl<T> Drop for Held<'_, T> {
    fn drop(&mut self) {
        self.budget.release(bytes_of::<T>(self.items.capacity()));
    }
}

impl<T> Deref for Held<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Held<'_, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<T: fmt::Debug> fmt::Debug for Held<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.items.fmt(f)
    }
}
