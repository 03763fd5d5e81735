//! The cardinality bound: jobs that do not divide evenly crowd some machines.

use std::ops::Range;

use super::goal::Goal;
use super::reduce::Core;

/// The best bound from counting the largest jobs, and how many to count.
///
/// Of kM + r jobs, the r machines with the most hold at least r(k + 1), which weigh at least as
/// much as the smallest r(k + 1).
pub(super) fn bound(core: &Core, goal: &Goal) -> Option<(u128, usize)> {
    let mut before = vec![0];
    before.extend(core.sizes.iter().scan(0, |sum, size| {
        *sum += size;
        Some(*sum)
    }));
    let bounds = (core.machines + 1..=core.sizes.len()).filter_map(|jobs| {
        let (crowded, held) = crowded(core, jobs);
        let load = before[held.end] - before[held.start];
        let above_share = u128::from(load) * core.machines as u128 > u128::from(core.total) * crowded as u128;
        above_share.then(|| (goal.value_of_two_levels(load, crowded), jobs))
    });
    bounds.max()
}

/// The r of `jobs` = kM + r, and the places in the sizes of the smallest r(k + 1).
pub(super) fn crowded(core: &Core, jobs: usize) -> (usize, Range<usize>) {
    let (each, crowded) = (jobs / core.machines, jobs % core.machines);
    (crowded, jobs - crowded * (each + 1)..jobs)
}
