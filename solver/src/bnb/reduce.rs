//! From an instance to the core that needs a search, and back.

use std::cmp::Reverse;

use evenload_problem::{Instance, Schedule};
use num_integer::gcd;

use super::packing::Packing;

/// Jobs that cannot be told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kind {
    pub(super) size: u64,
    pub(super) count: u32,
}

/// Groups sizes that are in descending order.
fn kinds_of(sizes: &[u64]) -> Vec<Kind> {
    sizes.chunk_by(u64::eq).map(|run| Kind { size: run[0], count: run.len() as u32 }).collect()
}

/// An instance without its zero times and the jobs that sit alone, divided by its gcd.
pub(super) struct Core {
    pub(super) machines: usize,
    pub(super) total: u64,
    /// Largest first.
    pub(super) sizes: Vec<u64>,
    pub(super) kinds: Vec<Kind>,
    /// What the sizes were divided by.
    pub(super) unit: u64,
    /// The times of the jobs that have a machine each, largest first.
    pub(super) peeled: Vec<u64>,
    /// The loads, as times, of other machines that already have their jobs.
    pub(super) filled: Vec<u64>,
}

impl Core {
    /// A job of at least μ sits alone in some optimal schedule, under each criterion.
    pub(super) fn of(instance: &Instance) -> Self {
        let mut sizes = descending(instance.times());
        let (mut machines, mut total, mut peeled) = (instance.machines(), instance.total(), 0);
        while machines > 1 && sizes.get(peeled).is_some_and(|&time| time >= total.div_ceil(machines as u64)) {
            (machines, total, peeled) = (machines - 1, total - sizes[peeled], peeled + 1);
        }
        let peeled = sizes.drain(..peeled).collect();
        let mut kinds = kinds_of(&sizes);
        let unit = kinds.iter().fold(0, |unit, kind| if unit == 1 { 1 } else { gcd(unit, kind.size) }).max(1);
        if unit > 1 {
            sizes.iter_mut().for_each(|size| *size /= unit);
            kinds.iter_mut().for_each(|kind| kind.size /= unit);
        }
        Self { machines, total: total / unit, sizes, kinds, unit, peeled, filled: Vec::new() }
    }

    /// Some of a core's jobs and machines, as a core of their own.
    pub(super) fn of_sizes(mut sizes: Vec<u64>, machines: usize) -> Self {
        sizes.sort_unstable_by_key(|&size| Reverse(size));
        let (total, kinds) = (sizes.iter().sum(), kinds_of(&sizes));
        Self { machines, total, kinds, sizes, unit: 1, peeled: Vec::new(), filled: Vec::new() }
    }

    /// What is left once a machine has a job of each of `kinds`. Its values are still those of the whole schedule.
    pub(super) fn without(&self, kinds: &[usize]) -> Self {
        let mut left = self.kinds.clone();
        kinds.iter().for_each(|&kind| left[kind].count -= 1);
        let sizes = left.iter().flat_map(|kind| (0..kind.count).map(|_| kind.size));
        let rest = Self::of_sizes(sizes.collect(), self.machines - 1);
        let filled = [&self.filled[..], &[(self.total - rest.total) * self.unit]].concat();
        Self { unit: self.unit, peeled: self.peeled.clone(), filled, ..rest }
    }

    /// The schedule of the whole instance that has `packing` on the core's machines.
    pub(super) fn expand(&self, instance: &Instance, packing: &Packing) -> Schedule {
        let core = (0..).zip(packing.machines());
        let core =
            core.flat_map(|(machine, sizes)| sizes.iter().map(move |size| (size * self.unit, machine)));
        let alone = self.peeled.iter().copied().zip(self.machines as u32..);
        let jobs = instance.times().iter().copied().zip(0u32..).filter(|&(time, _)| time > 0);

        // In order of time, the jobs and the places that the packing has for them match one for one.
        let largest = self.peeled.first().copied().or(self.sizes.first().map(|size| size * self.unit));
        let (largest, count) = (largest.unwrap_or(0), self.peeled.len() + self.sizes.len());
        let mut assignment = vec![0; instance.jobs()];
        let machines = longest_first(core.chain(alone), largest, count);
        for (job, machine) in longest_first(jobs, largest, count).into_iter().zip(machines) {
            assignment[job as usize] = machine;
        }
        Schedule::new(instance, assignment).expect("a packing puts each job on one of the machines")
    }
}

/// The positive times, largest first.
fn descending(times: &[u64]) -> Vec<u64> {
    let positive = times.iter().filter(|&&time| time > 0).map(|&time| (time, time));
    longest_first(positive.clone(), times.iter().copied().max().unwrap_or(0), positive.count())
}

/// The second halves of `count` pairs, in descending order of the first, which are `largest` at most.
fn longest_first<T: Copy + Default>(
    pairs: impl Iterator<Item = (u64, T)> + Clone,
    largest: u64,
    count: usize,
) -> Vec<T> {
    if largest >= 4 * count as u64 {
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_unstable_by_key(|&(time, _)| Reverse(time));
        return pairs.into_iter().map(|(_, item)| item).collect();
    }
    // Times this small are sorted by counting them.
    let mut next = vec![0u32; largest as usize + 1];
    pairs.clone().for_each(|(time, _)| next[time as usize] += 1);
    next.iter_mut().rev().fold(0, |first, next| first + std::mem::replace(next, first));
    let mut sorted = vec![T::default(); count];
    pairs.for_each(|(time, item)| {
        sorted[next[time as usize] as usize] = item;
        next[time as usize] += 1;
    });
    sorted
}
