//! An instance that is made from a schedule, for sizes at which no search could find one.

use evenload_problem::{Instance, MAX_MACHINES, MAX_TOTAL_TIME, Schedule};
use fastrand::Rng;

use super::schedules::{Group, admits};
use crate::case::Case;

/// A schedule as a few groups of like machines.
#[derive(Clone)]
pub(super) struct Planted(Vec<Like>);

#[derive(Clone)]
struct Like {
    machines: usize,
    /// The jobs and the sand of each.
    sizes: Vec<u64>,
    sand: u64,
}

impl Planted {
    /// No job reaches the mean, so the first case keeps every machine.
    pub(super) fn random(rng: &mut Rng) -> (Instance, Schedule, Self) {
        let machines = [2, 3, 5, 60, MAX_MACHINES, MAX_MACHINES][rng.usize(..6)];
        let top = [MAX_TOTAL_TIME, MAX_TOTAL_TIME, 1 << 44][rng.usize(..3)] / machines as u64;
        let unevenness = [0, 0, 3, top >> 20, top / 8][rng.usize(..5)];
        let (mut groups, mut left) = (Vec::new(), machines);
        while left > 0 {
            let count = if groups.len() == 2 { left } else { [1, left, rng.usize(1..=left)][rng.usize(..3)] };
            let (load, jobs) = (top - rng.u64(..=unevenness), rng.u64(2..=3));
            let spread = [0, 2, load / jobs / 4][rng.usize(..3)];
            let mut sizes: Vec<u64> = (1..jobs).map(|_| load / jobs - rng.u64(..=spread)).collect();
            sizes.push(load - sizes.iter().sum::<u64>());
            groups.push(Like { machines: count, sizes, sand: 0 });
            left -= count;
        }
        let each_machine = || groups.iter().flat_map(|like| std::iter::repeat_n(&like.sizes, like.machines));
        let instance = Instance::new(machines, each_machine().flatten().copied().collect()).unwrap();
        let assignment =
            each_machine().zip(0..).flat_map(|(sizes, machine)| sizes.iter().map(move |_| machine));
        let schedule = Schedule::new(&instance, assignment.collect()).unwrap();
        (instance, schedule, Self(groups))
    }

    pub(super) fn in_unit(&self, unit: u64) -> Self {
        let mut planted = self.clone();
        planted.0.iter_mut().flat_map(|like| &mut like.sizes).for_each(|size| *size /= unit);
        planted
    }

    /// Jobs are followed by their sizes, so two kinds of one size would be mixed up.
    pub(super) fn can_follow(&self, case: &Case) -> bool {
        let is_only_one =
            |size| case.kinds.iter().filter(|kind| kind.size == size && kind.count > 0).count() <= 1;
        self.0.len() <= 5 && case.kinds.iter().all(|kind| is_only_one(kind.size))
    }

    /// What is left of the schedule in `case`, which is one step on: some of its machines, with two jobs joined or none.
    pub(super) fn within(&self, case: &Case) -> Option<Self> {
        let machines = case.room?.machines;
        let mut parts = self.orders().into_iter().flat_map(|order| order.first(machines).with_joins());
        parts.find_map(|mut part| {
            let groups: Vec<_> = part.0.iter_mut().map(|like| like.place_in(case)).collect();
            admits(case, &groups).then_some(part)
        })
    }

    fn orders(&self) -> Vec<Self> {
        self.0.iter().fold(vec![Self(Vec::new())], |orders, group| {
            let inserted = |order: &Self, at| {
                Self([&order.0[..at], std::slice::from_ref(group), &order.0[at..]].concat())
            };
            orders.iter().flat_map(|order| (0..=order.0.len()).map(|at| inserted(order, at))).collect()
        })
    }

    fn first(mut self, mut machines: usize) -> Self {
        for like in &mut self.0 {
            like.machines = machines.min(like.machines);
            machines -= like.machines;
        }
        self.0.retain(|like| like.machines > 0);
        self
    }

    /// Itself, and each way to join two jobs of its first machine.
    fn with_joins(&self) -> Vec<Self> {
        let joined = |(earlier, later): (usize, usize)| {
            let (mut groups, mut one) = (self.0.clone(), Like { machines: 1, ..self.0[0].clone() });
            one.sizes[earlier] += one.sizes.remove(later);
            groups[0].machines -= 1;
            groups.push(one);
            Self(groups).first(usize::MAX)
        };
        let pairs =
            (0..self.0[0].sizes.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        std::iter::once(self.clone()).chain(pairs.map(joined)).collect()
    }
}

impl Like {
    /// Finds each job's kind. A job that has none has become sand.
    fn place_in(&mut self, case: &Case) -> Group {
        let mut jobs = vec![0; case.kinds.len()];
        self.sizes.retain(|&size| {
            let kind = case.kinds.iter().position(|kind| kind.size == size && kind.count > 0);
            match kind {
                Some(kind) => jobs[kind] += 1,
                None => self.sand += size,
            }
            kind.is_some()
        });
        Group { machines: self.machines, jobs, sand: self.sand }
    }
}
