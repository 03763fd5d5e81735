//! From an instance to the core that needs a search, and back.

use std::cmp::Reverse;

use evenload_problem::{Instance, Schedule};
use num_integer::gcd;

use super::packing::Packing;

/// Jobs that cannot be told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind {
    pub(crate) size: u64,
    pub(crate) count: u32,
}

/// Groups sizes that are in descending order.
fn kinds_of(sizes: &[u64]) -> Vec<Kind> {
    sizes.chunk_by(u64::eq).map(|run| Kind { size: run[0], count: run.len() as u32 }).collect()
}

/// An instance without its zero times and the jobs that sit alone, divided by its gcd.
pub(crate) struct Core {
    pub(crate) machines: usize,
    pub(crate) total: u64,
    /// Largest first.
    pub(crate) sizes: Vec<u64>,
    pub(crate) kinds: Vec<Kind>,
    /// What the sizes were divided by.
    pub(crate) unit: u64,
    /// The times of the jobs that have a machine each, largest first.
    pub(crate) peeled: Vec<u64>,
    /// The loads, as times, of other machines that already have their jobs.
    pub(crate) filled: Vec<u64>,
    /// The most load of a machine, as a time. A part of a core has none, which can only lower its bound.
    pub(crate) capacity: Option<u64>,
}

impl Core {
    /// A job of at least μ sits alone in some optimal schedule, under each criterion.
    pub(crate) fn of(instance: &Instance) -> Self {
        let (mut kinds, mut peeled) = (tally(instance.times()), Vec::new());
        let (mut machines, mut total) = (instance.machines(), instance.total());
        for kind in &mut kinds {
            while machines > 1 && kind.count > 0 && kind.size >= total.div_ceil(machines as u64) {
                (machines, total, kind.count) = (machines - 1, total - kind.size, kind.count - 1);
                peeled.push(kind.size);
            }
            if kind.count > 0 {
                break;
            }
        }
        kinds.retain(|kind| kind.count > 0);
        let unit = kinds.iter().fold(0, |unit, kind| if unit == 1 { 1 } else { gcd(unit, kind.size) }).max(1);
        let mut sizes = Vec::with_capacity(instance.jobs());
        for kind in &mut kinds {
            kind.size /= unit;
            sizes.extend(std::iter::repeat_n(kind.size, kind.count as usize));
        }
        Self { machines, total: total / unit, sizes, kinds, unit, peeled, filled: Vec::new(), capacity: None }
    }

    /// Some of a core's jobs and machines, as a core of their own.
    pub(crate) fn of_sizes(mut sizes: Vec<u64>, machines: usize) -> Self {
        sizes.sort_unstable_by_key(|&size| Reverse(size));
        let (total, kinds) = (sizes.iter().sum(), kinds_of(&sizes));
        Self {
            machines,
            total,
            kinds,
            sizes,
            unit: 1,
            peeled: Vec::new(),
            filled: Vec::new(),
            capacity: None,
        }
    }

    /// What is left once a machine has a job of each of `kinds`. Its values are still those of the whole schedule.
    pub(crate) fn without(&self, kinds: &[usize]) -> Self {
        let mut left = self.kinds.clone();
        kinds.iter().for_each(|&kind| left[kind].count -= 1);
        let sizes = left.iter().flat_map(|kind| (0..kind.count).map(|_| kind.size));
        let rest = Self::of_sizes(sizes.collect(), self.machines - 1);
        let filled = [&self.filled[..], &[(self.total - rest.total) * self.unit]].concat();
        Self { unit: self.unit, peeled: self.peeled.clone(), filled, ..rest }
    }

    /// The schedule of the whole instance that has `packing` on the core's machines.
    pub(crate) fn expand(&self, instance: &Instance, packing: &Packing) -> Schedule {
        let core = packing.machines().iter().zip(0u32..);
        let core =
            core.flat_map(|(sizes, machine)| sizes.iter().map(move |size| (size * self.unit, machine)));
        let places = core.chain(self.peeled.iter().copied().zip(self.machines as u32..));
        let (times, mut assignment) = (instance.times(), vec![0; instance.jobs()]);
        let largest =
            self.peeled.first().copied().or(self.sizes.first().map(|size| size * self.unit)).unwrap_or(0);
        // In order of time, the jobs and the places that the packing has for them match one for one.
        if largest >= SLOTS_A_JOB * times.len() as u64 {
            let machines = longest_first(places);
            let jobs = longest_first(times.iter().copied().zip(0..));
            jobs.into_iter().zip(machines).for_each(|(job, machine)| assignment[job as usize] = machine);
        } else {
            // Each time has a stretch of `machines`, which is filled from its start and then read from its end.
            let (mut next, mut machines) = (vec![0u32; largest as usize + 1], vec![0; times.len()]);
            self.kinds.iter().for_each(|kind| next[(kind.size * self.unit) as usize] = kind.count);
            self.peeled.iter().for_each(|&time| next[time as usize] += 1);
            next.iter_mut().fold(0, |first, next| first + std::mem::replace(next, first));
            places.for_each(|(time, machine)| {
                machines[next[time as usize] as usize] = machine;
                next[time as usize] += 1;
            });
            for (machine, &time) in assignment.iter_mut().zip(times).rev().filter(|job| *job.1 > 0) {
                next[time as usize] -= 1;
                *machine = machines[next[time as usize] as usize];
            }
        }
        Schedule::new(instance, assignment).expect("a packing puts each job on one of the machines")
    }

    /// The core's part of `schedule`. Jobs that keep a peeled one company go on other machines.
    pub(crate) fn contract(&self, instance: &Instance, schedule: &Schedule) -> Packing {
        let times = instance.times().iter().zip(schedule.assignment());
        let mut jobs: Vec<_> =
            times.filter(|job| *job.0 > 0).map(|(&time, &machine)| (time, machine)).collect();
        jobs.sort_unstable_by_key(|&job| Reverse(job));
        let (peeled, others) = jobs.split_at(self.peeled.len());
        let mut machines = vec![Some(Vec::new()); instance.machines()];
        peeled.iter().for_each(|&(_, machine)| machines[machine as usize] = None);
        let mut homeless = Vec::new();
        for &(time, machine) in others {
            machines[machine as usize].as_mut().unwrap_or(&mut homeless).push(time / self.unit);
        }
        let mut machines: Vec<_> = machines.into_iter().flatten().collect();
        homeless.extend(machines.drain(self.machines..).flatten());
        homeless.sort_unstable_by_key(|&size| Reverse(size));
        let mut packing = Packing::new(machines);
        packing.put_on_lightest(&homeless);
        packing
    }
}

/// Times below this many for each job are sorted by counting them.
const SLOTS_A_JOB: u64 = 4;

/// The kinds of the positive times, largest first.
fn tally(times: &[u64]) -> Vec<Kind> {
    let largest = times.iter().copied().max().unwrap_or(0);
    if largest >= SLOTS_A_JOB * times.len() as u64 {
        let mut sizes: Vec<u64> = times.iter().copied().filter(|&time| time > 0).collect();
        sizes.sort_unstable_by_key(|&size| Reverse(size));
        return kinds_of(&sizes);
    }
    let mut counts = vec![0; largest as usize + 1];
    times.iter().for_each(|&time| counts[time as usize] += 1);
    (1..=largest)
        .rev()
        .map(|size| Kind { size, count: counts[size as usize] })
        .filter(|kind| kind.count > 0)
        .collect()
}

/// The second halves of `pairs`, in descending order of the first.
fn longest_first(pairs: impl Iterator<Item = (u64, u32)>) -> Vec<u32> {
    let mut pairs: Vec<_> = pairs.collect();
    pairs.sort_unstable_by_key(|&(time, _)| Reverse(time));
    pairs.iter().map(|&(_, item)| item).collect()
}
