//! The last resort, which makes the search complete: tries every machine for every job.
//!
//! It is slow and leaves no certificate, but it takes any instance in O(N + M) memory.

use crate::bnb::limits::Stop;
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;
use crate::bnb::technique::{Next, Technique, Turn};
use crate::bnb::tuning::Name;

#[derive(Default)]
pub(crate) struct Placements {
    loads: Vec<u64>,
    /// The machine of each job placed so far, largest job first.
    placed: Vec<u32>,
    /// The next job has been tried on every machine lighter than this.
    untried: u64,
}

impl Technique<'_> for Placements {
    fn name(&self) -> Name {
        Name::Placements
    }

    fn take_turn(&mut self, turn: Turn, progress: &mut Progress) -> Result<Next, Stop> {
        self.loads.resize(progress.core.machines, 0);
        let (sizes, end) = (&progress.core.sizes, progress.work.saturating_add(turn.work));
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
                return progress.refuted(progress.value - 1, || None).map(|()| Next::Done);
            }
        }
        Ok(Next::Later)
    }
}

impl Placements {
    fn packing(&self, sizes: &[u64]) -> Packing {
        let mut packing = Packing::new(vec![Vec::new(); self.loads.len()]);
        self.placed.iter().zip(sizes).for_each(|(&machine, &size)| packing.put(machine as usize, size));
        packing
    }
}
