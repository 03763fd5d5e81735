//! How to trade, by how common equal sums of jobs are. The figures are measured.

use crate::bnb::packing::Packing;

/// A trade is made of this many of the pool's jobs at most.
pub(super) const MOST_OFFERED: usize = 14;

#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    /// Of a machine's jobs, this many at a time can be traded.
    pub(super) tradable: usize,
    /// Weights start from the squares of the sizes, times this. The more, the more small jobs the pool
    /// gathers, and those split the most evenly.
    pub(super) first_weight: f64,
    pub(super) shortest_walk: u64,
    pub(super) split_effort: u64,
}

/// Where equal sums are common, what is hard is to find each small job its place.
const PLENTY: Style = Style { tradable: 6, first_weight: 10.0, shortest_walk: 50, split_effort: 10_000 };
/// Where they are scarce, most of them are on the machines with many small jobs.
pub(super) const SCARCE: Style =
    Style { tradable: 10, first_weight: 100.0, shortest_walk: 25, split_effort: 40_000 };

impl Style {
    /// The style that suits `packing`, unless equal sums are too rare for any.
    pub(super) fn of(packing: &Packing) -> Option<Self> {
        let sizes = || packing.machines().iter().flatten();
        let pooled = 2 * sizes().count() / packing.loads().len();
        // Sums of as many jobs are close together where the sizes are.
        let spread = (sizes().max()? - sizes().min()?).saturating_mul(pooled as u64);
        let spread = spread.min(*packing.loads().iter().min()?);
        let subsets = |style: Self| style.subsets(packing.machines()) as u64;
        match packing.loads().len() {
            0..=4 => None,
            _ if 8 * subsets(PLENTY) > spread => Some(PLENTY),
            _ => (subsets(SCARCE) << pooled.clamp(7, MOST_OFFERED) > spread).then_some(SCARCE),
        }
    }

    pub(super) fn subsets<Job>(self, machines: &[Vec<Job>]) -> usize {
        machines.iter().map(|jobs| self.subsets_of(jobs.len())).sum()
    }

    pub(super) fn subsets_of(self, jobs: usize) -> usize {
        1 << jobs.min(self.tradable)
    }
}
