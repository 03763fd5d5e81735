//! A schedule of the core, as the sizes on each machine.

#[derive(Debug, Default)]
pub(crate) struct Packing {
    machines: Vec<Vec<u64>>,
    loads: Vec<u64>,
}

impl Clone for Packing {
    fn clone(&self) -> Self {
        Self { machines: self.machines.clone(), loads: self.loads.clone() }
    }

    /// A derived one would allocate each machine's list again.
    fn clone_from(&mut self, other: &Self) {
        self.machines.resize(other.machines.len(), Vec::new());
        for (own, other) in self.machines.iter_mut().zip(&other.machines) {
            own.clear();
            own.reserve_exact(other.len());
            own.extend_from_slice(other);
        }
        self.loads.clone_from(&other.loads);
    }
}

impl Packing {
    pub(crate) fn new(machines: Vec<Vec<u64>>) -> Self {
        let loads = machines.iter().map(|sizes| sizes.iter().sum()).collect();
        Self { machines, loads }
    }

    /// LPT: each of `sizes`, which are in descending order, goes on the lightest of `count` machines.
    pub(crate) fn longest_first(sizes: &[u64], count: usize) -> Self {
        let mut packing =
            Self::new((0..count).map(|_| Vec::with_capacity(sizes.len() / count + 2)).collect());
        packing.put_on_lightest(sizes);
        packing
    }

    /// Puts each of `sizes`, which are in descending order, on the machine that is then the lightest.
    pub(crate) fn put_on_lightest(&mut self, mut sizes: &[u64]) {
        // A tournament of loads, each with its machine. Unlike a heap, it has no branch to mispredict.
        let count = self.loads.len();
        let mut winners = vec![0; count];
        winners.extend(self.loads.iter().zip(0..).map(|(&load, machine)| u128::from(load) << 64 | machine));
        (1..count).rev().for_each(|at| winners[at] = winners[2 * at].min(winners[2 * at + 1]));
        let mut heaviest = self.loads.iter().copied().max().unwrap_or(0);
        while let Some((&size, later)) = sizes.split_first() {
            // A long run of equal jobs goes round the machines in turn, once they are within one job of each other.
            if sizes.get(2 * count) == Some(&size) && heaviest - (winners[1] >> 64) as u64 <= size {
                let each = sizes.partition_point(|&other| other == size) / count;
                for own in &mut self.machines {
                    make_room(own, each);
                    own.extend(std::iter::repeat_n(size, each));
                }
                let more = size * each as u64;
                self.loads.iter_mut().for_each(|load| *load += more);
                winners.iter_mut().for_each(|winner| *winner += u128::from(more) << 64);
                (sizes, heaviest) = (&sizes[each * count..], heaviest + more);
                continue;
            }
            let machine = winners[1] as u64 as usize;
            (sizes, heaviest) = (later, heaviest.max(self.loads[machine] + size));
            self.put(machine, size);
            let (mut at, mut winner) = (count + machine, winners[1] + (u128::from(size) << 64));
            while at > 1 {
                winners[at] = winner;
                (at, winner) = (at / 2, winner.min(winners[at ^ 1]));
            }
            winners[1] = winner;
        }
    }

    pub(crate) fn machines(&self) -> &[Vec<u64>] {
        &self.machines
    }

    pub(crate) fn loads(&self) -> &[u64] {
        &self.loads
    }

    /// The most load less the least.
    pub(crate) fn spread(&self) -> u64 {
        self.loads.iter().max().zip(self.loads.iter().min()).map_or(0, |(most, least)| most - least)
    }

    pub(crate) fn add_machine(&mut self, sizes: Vec<u64>) {
        self.loads.push(sizes.iter().sum());
        self.machines.push(sizes);
    }

    /// Removes a job; the last job of the machine takes its position.
    pub(crate) fn take(&mut self, machine: usize, position: usize) -> u64 {
        let size = self.machines[machine].swap_remove(position);
        self.loads[machine] -= size;
        size
    }

    pub(crate) fn clear(&mut self, machine: usize) {
        self.machines[machine].clear();
        self.loads[machine] = 0;
    }

    #[inline]
    pub(crate) fn put(&mut self, machine: usize, size: u64) {
        make_room(&mut self.machines[machine], 1);
        self.machines[machine].push(size);
        self.loads[machine] += size;
    }

    pub(crate) fn swap_machines(&mut self, a: usize, b: usize) {
        self.machines.swap(a, b);
        self.loads.swap(a, b);
    }
}

/// Doubling would leave a large schedule with much room that it never uses.
#[inline]
fn make_room(sizes: &mut Vec<u64>, more: usize) {
    if sizes.len() + more > sizes.capacity() {
        sizes.reserve_exact(sizes.len() / 4 + more);
    }
}
