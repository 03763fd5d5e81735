//! The relaxation for a few large jobs among many small: the small ones flow like sand, and so fill the
//! lightest machines to one level. The LP then has rows for the large jobs alone.

use evenload_problem::certificate::Step;

use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;
use crate::bnb::reduce::Core;
use crate::bnb::shape::Shape;
use crate::bnb::target::Target;

#[derive(Clone, Copy)]
pub(crate) struct Sand {
    /// How many kinds stay whole, and how many jobs they have.
    pub(crate) kinds: usize,
    jobs: usize,
    total: u64,
    /// The least value seen with the sand flowing. The relaxation can prove no more.
    pub(crate) value: u128,
    /// The level of the sand in the schedule of that value.
    pub(crate) level: u64,
}

impl Sand {
    /// All but the largest `kinds` kinds flow. At least one kind must stay whole, and one must flow.
    pub(crate) fn after(kinds: usize, progress: &Progress) -> Self {
        let Core { sizes, .. } = progress.core;
        let jobs = progress.core.kinds[..kinds].iter().map(|kind| kind.count as usize).sum();
        let mut sand = Self { kinds, jobs, total: sizes[jobs..].iter().sum(), value: u128::MAX, level: 0 };
        sand.note(&progress.best, progress);
        sand
    }

    /// The sand that suits the best schedule, if the large jobs are what keeps that uneven, and their shape.
    ///
    /// A few small jobs are not worth a search of their own.
    pub(crate) fn suiting(whole: &Shape, progress: &Progress) -> Option<(Self, Shape)> {
        let (core, kinds) = (progress.core, progress.large(&progress.core.kinds));
        let is_large = whole.cells() > progress.tuning.sand_cells;
        let sand =
            (is_large && (1..core.kinds.len()).contains(&kinds)).then(|| Self::after(kinds, progress))?;
        (2 * sand.sizes(core).len() >= sand.jobs && sand.value > progress.bound.midpoint(progress.value))
            .then(|| (sand, Shape::of(&core.kinds[..kinds], progress)))
            .filter(|(_, shape)| shape.has_lp)
    }

    /// Lets the sand flow over the large jobs of `packing`, and keeps the value if it is the least so far.
    pub(crate) fn note(&mut self, packing: &Packing, progress: &Progress) {
        let smallest = progress.core.sizes[self.jobs - 1];
        let large = |sizes: &Vec<u64>| sizes.iter().filter(|&&size| size >= smallest).sum();
        let mut loads: Vec<u64> = packing.machines().iter().map(large).collect();
        let level = pour(&mut loads, self.total);
        let value = progress.goal.value(&loads);
        if value < self.value {
            (self.value, self.level) = (value, level);
        }
    }

    /// The jobs that flow, largest first.
    pub(crate) fn sizes<'a>(&self, core: &'a Core) -> &'a [u64] {
        &core.sizes[self.jobs..]
    }

    /// Costs are measured from the level of the best schedule, whose own value they then give exactly.
    pub(crate) fn relax(&self, target: Target) -> Target {
        Target { sand: self.total, centre: self.level, ..target }
    }

    /// The step that opens a proof for [`Self::relax`].
    pub(crate) fn step(&self) -> Step {
        Step::Sand { kinds: self.kinds, level: self.level }
    }
}

/// Raises the least loads to one level with `sand`, and returns that level. The loads end in any order.
fn pour(loads: &mut [u64], sand: u64) -> u64 {
    loads.sort_unstable();
    let (mut wet, mut volume) = (1, loads[0] + sand);
    while wet < loads.len() && loads[wet] <= volume / wet as u64 {
        (wet, volume) = (wet + 1, volume + loads[wet]);
    }
    let (level, above) = (volume / wet as u64, (volume % wet as u64) as usize);
    loads[..wet].fill(level);
    loads[..above].fill(level + 1);
    level
}
