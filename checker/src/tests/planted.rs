//! An instance that is made from a schedule, for sizes at which no search could find one.

use evenload_problem::{Instance, MAX_MACHINES, MAX_TOTAL_TIME, Schedule};
use fastrand::Rng;

use super::schedules::{Group, admits};
use crate::case::Case;

/// A few groups of like machines: how many they are, and the sizes on each. Sand is a size that no kind has.
#[derive(Clone)]
pub(super) struct Planted(Vec<(usize, Vec<u64>)>);

impl Planted {
    /// No job reaches the mean, so the first case keeps every machine.
    pub(super) fn random(rng: &mut Rng) -> (Instance, Schedule, Self) {
        let machines = [2, 3, 5, 60, MAX_MACHINES, MAX_MACHINES][rng.usize(..6)];
        let top = [MAX_TOTAL_TIME, MAX_TOTAL_TIME, 1 << 44][rng.usize(..3)] / machines as u64;
        let unevenness = [0, 3, top >> 20, top / 8][rng.usize(..4)];
        let (mut groups, mut left) = (Vec::new(), machines);
        while left > 0 {
            let count = if groups.len() == 2 { left } else { [1, left, rng.usize(1..=left)][rng.usize(..3)] };
            let (load, jobs) = (top - rng.u64(..=unevenness), rng.u64(2..=3));
            let spread = [0, 2, load / jobs / 4][rng.usize(..3)];
            let mut sizes: Vec<u64> = (1..jobs).map(|_| load / jobs - rng.u64(..=spread)).collect();
            sizes.push(load - sizes.iter().sum::<u64>());
            groups.push((count, sizes));
            left -= count;
        }
        let each_machine = || groups.iter().flat_map(|(count, sizes)| std::iter::repeat_n(sizes, *count));
        let instance = Instance::new(machines, each_machine().flatten().copied().collect()).unwrap();
        let assignment =
            each_machine().zip(0..).flat_map(|(sizes, machine)| sizes.iter().map(move |_| machine));
        let schedule = Schedule::new(&instance, assignment.collect()).unwrap();
        (instance, schedule, Self(groups))
    }

    pub(super) fn in_unit(&self, unit: u64) -> Self {
        Self(
            self.0
                .iter()
                .map(|(count, sizes)| (*count, sizes.iter().map(|size| size / unit).collect()))
                .collect(),
        )
    }

    /// Jobs are followed by their sizes, so two kinds of one size would be mixed up, and so would a kind and sand.
    pub(super) fn can_follow(&self, case: &Case) -> bool {
        let is_only_one =
            |size| case.kinds.iter().filter(|kind| kind.size == size && kind.count > 0).count() <= 1;
        self.0.len() <= 5 && case.kinds.iter().all(|kind| is_only_one(kind.size))
    }

    /// What is left of the schedule in `case`, which is one step on: some of its machines, with two jobs joined or none.
    pub(super) fn within(&self, case: &Case) -> Option<Self> {
        let machines = case.room?.machines;
        let parts = self.orders().into_iter().map(|order| order.first(machines));
        parts.flat_map(|part| part.with_joins()).find(|part| admits(case, &part.groups(case)))
    }

    fn groups(&self, case: &Case) -> Vec<Group> {
        let group = |(machines, sizes): &(usize, Vec<u64>)| {
            let mut group = Group { machines: *machines, jobs: vec![0; case.kinds.len()], sand: 0 };
            for &size in sizes {
                match case.kinds.iter().position(|kind| kind.size == size && kind.count > 0) {
                    Some(kind) => group.jobs[kind] += 1,
                    None => group.sand += size,
                }
            }
            group
        };
        self.0.iter().map(group).collect()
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
        for (count, _) in &mut self.0 {
            *count = machines.min(*count);
            machines -= *count;
        }
        self.0.retain(|group| group.0 > 0);
        self
    }

    /// Itself, and each way to join two jobs of its first machine.
    fn with_joins(&self) -> Vec<Self> {
        let sizes = &self.0[0].1;
        let joined = |(earlier, later): (usize, usize)| {
            let (mut groups, mut sizes) = (self.0.clone(), sizes.clone());
            sizes[earlier] += sizes.remove(later);
            groups[0].0 -= 1;
            groups.push((1, sizes));
            Self(groups).first(usize::MAX)
        };
        let pairs = (0..sizes.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        std::iter::once(self.clone()).chain(pairs.map(joined)).collect()
    }
}
