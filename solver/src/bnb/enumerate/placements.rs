//! The last resort, which makes the search complete: tries every machine for every job.
//!
//! It is slow and leaves no certificate, but it takes any instance in O(N + M) memory.

use crate::bnb::packing::Packing;
use crate::bnb::progress::{Progress, Stop};

pub(in crate::bnb) struct Placements {
    loads: Vec<u64>,
    /// The machine of each job placed so far, largest job first.
    placed: Vec<u32>,
    /// The next job has been tried on every machine lighter than this.
    untried: u64,
}

impl Placements {
    pub(in crate::bnb) fn new(machines: usize) -> Self {
        Self { loads: vec![0; machines], placed: Vec::new(), untried: 0 }
    }

    /// Goes on from where it stopped, for about `work`.
    pub(in crate::bnb) fn run(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        let (sizes, end) = (&progress.core.sizes, progress.work.saturating_add(work));
        let (mut target, mut window) = (progress.better(), progress.better().window());
        while progress.work < end {
            progress.spend(20 + 4 * self.loads.len() as u64)?;
            if self.placed.len() == sizes.len() && progress.goal.value(&self.loads) < progress.value {
                progress.offer(&self.packing(sizes))?;
                (target, window) = (progress.better(), progress.better().window());
            }
            // Loads only grow, and each must end in the window and within range of the heaviest.
            let heaviest = self.loads.iter().copied().max().unwrap_or(0);
            let low = heaviest.saturating_sub(target.range).max(*window.start());
            let needed: u128 = self.loads.iter().map(|&load| u128::from(load.max(low))).sum();
            let cost: u128 = self.loads.iter().map(|&load| target.cost(load.max(target.centre))).sum();
            let is_alive =
                heaviest <= *window.end() && needed <= target.total.into() && cost <= target.budget();

            // Machines of equal load are alike, so each load is tried once, lightest first.
            let untried = (0..self.loads.len()).filter(|&machine| self.loads[machine] >= self.untried);
            let next = sizes.get(self.placed.len()).zip(untried.min_by_key(|&machine| self.loads[machine]));
            if let Some((size, machine)) =
                next.filter(|&(size, machine)| is_alive && self.loads[machine] + size <= *window.end())
            {
                self.loads[machine] += size;
                self.placed.push(machine as u32);
                self.untried = 0;
            } else if let Some(machine) = self.placed.pop() {
                self.loads[machine as usize] -= sizes[self.placed.len()];
                self.untried = self.loads[machine as usize] + 1;
            } else {
                return progress.refuted(progress.value - 1, || None);
            }
        }
        Ok(())
    }

    fn packing(&self, sizes: &[u64]) -> Packing {
        let mut packing = Packing::new(vec![Vec::new(); self.loads.len()]);
        self.placed.iter().zip(sizes).for_each(|(&machine, &size)| packing.put(machine as usize, size));
        packing
    }
}
