//! Subsets of every machine's jobs, looked up by their sum.

#[derive(Clone, Copy)]
pub(super) struct Subset {
    sum: u64,
    pub(super) machine: u32,
    /// Bit j is the machine's j-th job.
    pub(super) jobs: u32,
    /// The subset is out of date once its machine has another version.
    version: u32,
    next: u32,
}

const END: u32 = u32::MAX;

/// About the most that the table takes for each subset that it has room for.
pub(super) const BYTES_A_SUBSET: usize = 4 * size_of::<(Subset, [u32; 2])>();

/// A hash table with chains.
#[derive(Default)]
pub(super) struct Subsets {
    firsts: Vec<u32>,
    entries: Vec<Subset>,
    versions: Vec<u32>,
}

impl Subsets {
    /// Empties the table, and makes room for about `subsets` of them.
    pub(super) fn reset(&mut self, machines: usize, subsets: usize) {
        self.firsts.clear();
        self.firsts.resize((4 * subsets).next_power_of_two(), END);
        self.entries.clear();
        self.entries.reserve_exact(self.firsts.len() / 2 + subsets.min(1 << 10));
        self.versions.resize(machines, 0);
    }

    pub(super) fn is_full(&self) -> bool {
        2 * self.entries.len() > self.firsts.len()
    }

    pub(super) fn remove(&mut self, machine: usize) {
        self.versions[machine] = self.versions[machine].wrapping_add(1);
    }

    /// Replaces the subsets of `machine`. Each is filed under its sum plus `room`, which wraps around.
    pub(super) fn set(&mut self, machine: usize, sizes: impl Iterator<Item = u64>, room: u64) {
        self.remove(machine);
        let (start, version) = (self.entries.len(), self.versions[machine]);
        let empty = Subset { sum: room, machine: machine as u32, jobs: 0, version, next: END };
        if room > 0 {
            self.push(empty)
        } else {
            self.entries.push(empty)
        }
        for (job, size) in sizes.enumerate() {
            for index in start..self.entries.len() {
                let Subset { sum, jobs, .. } = self.entries[index];
                self.push(Subset { sum: sum.wrapping_add(size), jobs: jobs | 1 << job, ..empty });
            }
        }
    }

    fn slot(&self, sum: u64) -> usize {
        (sum.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize & (self.firsts.len() - 1)
    }

    fn push(&mut self, subset: Subset) {
        let slot = self.slot(subset.sum);
        let next = std::mem::replace(&mut self.firsts[slot], self.entries.len() as u32);
        self.entries.push(Subset { next, ..subset });
    }

    pub(super) fn with_sum(&self, sum: u64) -> impl Iterator<Item = &Subset> {
        let entry = |index: u32| self.entries.get(index as usize);
        std::iter::successors(entry(self.firsts[self.slot(sum)]), move |subset| entry(subset.next)).filter(
            move |subset| subset.sum == sum && subset.version == self.versions[subset.machine as usize],
        )
    }
}
