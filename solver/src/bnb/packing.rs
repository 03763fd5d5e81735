//! A schedule of the core, as the sizes on each machine.

#[derive(Clone, Debug, Default)]
pub(super) struct Packing {
    machines: Vec<Vec<u64>>,
    loads: Vec<u64>,
}

impl Packing {
    pub(super) fn new(machines: Vec<Vec<u64>>) -> Self {
        let loads = machines.iter().map(|sizes| sizes.iter().sum()).collect();
        Self { machines, loads }
    }

    /// LPT: each of `sizes`, which are in descending order, goes on the lightest of `count` machines.
    pub(super) fn longest_first(sizes: &[u64], count: usize) -> Self {
        let mut packing =
            Self::new((0..count).map(|_| Vec::with_capacity(sizes.len() / count + 4)).collect());
        packing.put_on_lightest(sizes);
        packing
    }

    /// Puts each of `sizes` in turn on the machine that is then the lightest.
    pub(super) fn put_on_lightest(&mut self, sizes: &[u64]) {
        // A tournament of loads, each with its machine. Unlike a heap, it has no branch to mispredict.
        let count = self.loads.len();
        let mut winners = vec![0; count];
        winners.extend(self.loads.iter().zip(0..).map(|(&load, machine)| u128::from(load) << 64 | machine));
        (1..count).rev().for_each(|at| winners[at] = winners[2 * at].min(winners[2 * at + 1]));
        for &size in sizes {
            let machine = winners[1] as u64 as usize;
            self.put(machine, size);
            let (mut at, mut winner) = (count + machine, winners[1] + (u128::from(size) << 64));
            while at > 1 {
                winners[at] = winner;
                (at, winner) = (at / 2, winner.min(winners[at ^ 1]));
            }
            winners[1] = winner;
        }
    }

    pub(super) fn machines(&self) -> &[Vec<u64>] {
        &self.machines
    }

    pub(super) fn loads(&self) -> &[u64] {
        &self.loads
    }

    pub(super) fn add_machine(&mut self, sizes: Vec<u64>) {
        self.loads.push(sizes.iter().sum());
        self.machines.push(sizes);
    }

    /// Removes a job; the last job of the machine takes its position.
    pub(super) fn take(&mut self, machine: usize, position: usize) -> u64 {
        let size = self.machines[machine].swap_remove(position);
        self.loads[machine] -= size;
        size
    }

    pub(super) fn clear(&mut self, machine: usize) {
        self.machines[machine].clear();
        self.loads[machine] = 0;
    }

    pub(super) fn put(&mut self, machine: usize, size: u64) {
        self.machines[machine].push(size);
        self.loads[machine] += size;
    }

    pub(super) fn swap_machines(&mut self, a: usize, b: usize) {
        self.machines.swap(a, b);
        self.loads.swap(a, b);
    }
}
