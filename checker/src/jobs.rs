//! Jobs by kind.

use std::cmp::Reverse;

use crate::exact::{Exact, Overflow, total};
use crate::{Budget, Held, Reason};

/// Jobs that cannot be told apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kind {
    pub(crate) size: u64,
    pub(crate) count: usize,
}

impl Kind {
    /// The sum of its jobs.
    pub(crate) fn load(self) -> Result<u64, Overflow> {
        self.size.times(self.count as u64)
    }
}

/// The jobs of one kind in a job set.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Part {
    kind: u32,
    count: u32,
}

impl Part {
    pub(crate) fn new(kind: usize, count: usize) -> Result<Self, Overflow> {
        Ok(Self { kind: kind.to()?, count: count.to()? })
    }

    /// The number of the kind.
    pub(crate) fn kind(self) -> usize {
        self.kind as usize
    }

    pub(crate) fn count(self) -> u32 {
        self.count
    }
}

/// The sum over the jobs of `set` of what `value` gives for the number of their kind.
#[inline]
pub(crate) fn sum_over<T: Exact + From<u32>>(
    set: &[Part],
    value: impl Fn(usize) -> T,
) -> Result<T, Overflow> {
    total(set.iter().map(|part| value(part.kind()).times(part.count.into())))
}

pub(crate) fn job_count(kinds: &[Kind]) -> Result<usize, Overflow> {
    total(kinds.iter().map(|kind| Ok(kind.count)))
}

pub(crate) fn load(kinds: &[Kind]) -> Result<u64, Overflow> {
    total(kinds.iter().map(|kind| kind.load()))
}

/// The kinds that have a job left, with their numbers, largest first.
pub(crate) fn largest_first<'b>(
    kinds: &[Kind],
    budget: &'b Budget<'b>,
) -> Result<Held<'b, (usize, Kind)>, Reason> {
    let mut kinds = budget.collect(kinds.iter().copied().enumerate().filter(|(_, kind)| kind.count > 0))?;
    kinds.sort_unstable_by_key(|&(number, kind)| (Reverse(kind.size), number));
    Ok(kinds)
}

/// Takes a job of the kind `number` away, and returns its size.
pub(crate) fn take_job(kinds: &mut [Kind], number: usize) -> Result<u64, Reason> {
    let kind = kinds.get_mut(number).ok_or(Reason::NoSuchJobs)?;
    kind.count = kind.count.checked_sub(1).ok_or(Reason::NoSuchJobs)?;
    Ok(kind.size)
}
