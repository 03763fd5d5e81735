//! From an instance to the core that needs a search, and back.

use evenload_problem::{Instance, Schedule};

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
        Self { machines, total: total / unit, sizes, kinds, unit, peeled }
    }

    /// Some machines of a core, as a core of their own.
    pub(super) fn of_part(part: &Packing) -> Self {
        let sizes = descending(&part.machines().concat());
        let (machines, total) = (part.loads().len(), part.loads().iter().sum());
        Self { machines, total, kinds: kinds_of(&sizes), sizes, unit: 1, peeled: Vec::new() }
    }

    /// The schedule of the whole instance that has `packing` on the core's machines.
    pub(super) fn expand(&self, instance: &Instance, packing: &Packing) -> Schedule {
        let core = packing.machines().iter().enumerate();
        let core =
            core.flat_map(|(machine, sizes)| sizes.iter().map(move |size| (size * self.unit, machine)));
        let alone = self.peeled.iter().enumerate().map(|(index, &time)| (time, self.machines + index));

        let mut ranks = Ranks::new(self);
        let mut machine_by_rank = vec![0; self.peeled.len() + self.sizes.len()];
        let mut placed = ranks.clone();
        for (time, machine) in core.chain(alone) {
            machine_by_rank[placed.next(time)] = machine as u32;
        }
        let machine_of = |&time: &u64| if time == 0 { 0 } else { machine_by_rank[ranks.next(time)] };
        let assignment = instance.times().iter().map(machine_of).collect();
        Schedule::new(instance, assignment).expect("a packing puts each job on one of the machines")
    }
}

/// Times below this multiple of the job count are sorted and looked up by a table.
const DENSE: u64 = 4;

/// The positive times, largest first.
fn descending(times: &[u64]) -> Vec<u64> {
    let largest = times.iter().copied().max().unwrap_or(0);
    if largest >= DENSE * times.len() as u64 {
        let mut sorted: Vec<u64> = times.iter().copied().filter(|&time| time > 0).collect();
        sorted.sort_unstable_by(|a, b| b.cmp(a));
        return sorted;
    }
    let mut counts = vec![0u32; largest as usize + 1];
    times.iter().for_each(|&time| counts[time as usize] += 1);
    let mut sorted = Vec::with_capacity(times.len());
    for time in (1..=largest).rev() {
        sorted.resize(sorted.len() + counts[time as usize] as usize, time);
    }
    sorted
}

/// Hands out the places that the jobs of each time have in descending order.
#[derive(Clone)]
struct Ranks {
    /// The distinct times, largest first; empty when `next` is indexed by the time itself.
    times: Vec<u64>,
    next: Vec<u32>,
}

impl Ranks {
    fn new(core: &Core) -> Self {
        let alone = core.peeled.iter().map(|&time| (time, 1));
        let runs = alone.chain(core.kinds.iter().map(|kind| (kind.size * core.unit, kind.count)));
        let (mut times, mut firsts, mut jobs) = (Vec::new(), Vec::new(), 0);
        for (time, count) in runs {
            if times.last() != Some(&time) {
                times.push(time);
                firsts.push(jobs);
            }
            jobs += count;
        }
        match times.first() {
            Some(&largest) if largest < DENSE * u64::from(jobs) => {
                let mut next = vec![0; largest as usize + 1];
                times.iter().zip(firsts).for_each(|(&time, first)| next[time as usize] = first);
                Self { times: Vec::new(), next }
            }
            _ => Self { times, next: firsts },
        }
    }

    fn next(&mut self, time: u64) -> usize {
        let slot =
            if self.times.is_empty() { time as usize } else { self.times.partition_point(|&t| t > time) };
        self.next[slot] += 1;
        self.next[slot] as usize - 1
    }
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
