//! The cardinality bound: jobs that do not divide evenly crowd some machines.

use std::ops::Range;

use evenload_problem::certificate::Step;

use super::goal::Goal;
use super::limits::Stop;
use super::progress::Progress;
use super::reduce::Core;
use super::technique::{Next, Technique, Turn};
use super::tuning::Name;

pub(super) struct Crowding;

impl Technique<'_> for Crowding {
    fn name(&self) -> Name {
        Name::Crowding
    }

    fn take_turn(&mut self, _: Turn, progress: &mut Progress) -> Result<Next, Stop> {
        if let Some((bound @ 1.., jobs)) = bound(progress.core, &progress.goal) {
            progress.refuted(bound - 1, || Some(vec![Step::Crowding { jobs }]))?;
        }
        Ok(Next::Done)
    }
}

/// The best bound from counting the largest jobs, and how many to count.
///
/// Of kM + r jobs, the r machines with the most hold at least r(k + 1), which weigh at least as
/// much as the smallest r(k + 1).
pub(crate) fn bound(core: &Core, goal: &Goal) -> Option<(u128, usize)> {
    let mut before = Vec::with_capacity(core.sizes.len() + 1);
    before.push(0);
    before.extend(core.sizes.iter().scan(0, |sum, size| {
        *sum += size;
        Some(*sum)
    }));
    // The jobs that crowded machines hold are on average no larger than all the counted ones.
    let (machines, all) = (core.machines, core.sizes.len());
    let may_crowd = |each: &usize| {
        let counted = u128::from(before[all.min((each + 1) * machines)]);
        counted * (*each as u128 + 1) > u128::from(core.total) * *each as u128
    };
    let rows = (1..=all / machines).filter(may_crowd);
    let counts = rows.flat_map(|each| each * machines + 1..(all + 1).min((each + 1) * machines));
    let bounds = counts.filter_map(|jobs| {
        let (crowded, held) = crowded(core, jobs);
        let load = before[held.end] - before[held.start];
        let above_share = u128::from(load) * core.machines as u128 > u128::from(core.total) * crowded as u128;
        above_share.then(|| (goal.value_of_two_levels(load, crowded), jobs))
    });
    bounds.max()
}

/// The r of `jobs` = kM + r, and the places in the sizes of the smallest r(k + 1).
pub(crate) fn crowded(core: &Core, jobs: usize) -> (usize, Range<usize>) {
    let (each, crowded) = (jobs / core.machines, jobs % core.machines);
    (crowded, jobs - crowded * (each + 1)..jobs)
}
