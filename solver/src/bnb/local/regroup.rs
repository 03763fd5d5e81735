//! Exact re-splits of three or more machines, for when jobs are too few and too large for any two
//! machines to balance.

use evenload_problem::Objective;

use crate::bnb::enumerate::Cover;
use crate::bnb::packing::Packing;
use crate::bnb::progress::{Progress, Stop};
use crate::bnb::reduce::Core;

/// Evens out a heavy machine, a light one and random others, as many as `effort` can search.
/// `by_load` has the machines in about ascending order of load.
pub(super) fn regroup(
    packing: &mut Packing,
    by_load: &[usize],
    effort: u64,
    progress: &mut Progress,
) -> Result<(), Stop> {
    // Listing the sets of n jobs takes about 2^(n/2) steps for each of some targets.
    let most_jobs = (2 * (effort / 100).max(1).ilog2() as usize).min(44);
    let (mut chosen, mut jobs) = (Vec::new(), 0);
    for attempt in 0..most_jobs {
        let near_end = progress.rng.usize(..by_load.len().div_ceil(8));
        let rank = [near_end, by_load.len() - 1 - near_end].get(attempt).copied();
        let machine = by_load[rank.unwrap_or_else(|| progress.rng.usize(..by_load.len()))];
        if !chosen.contains(&machine) && jobs + packing.machines()[machine].len() <= most_jobs {
            jobs += packing.machines()[machine].len();
            chosen.push(machine);
        }
    }
    progress.spend(1000)?;
    if chosen.len() < 3 || jobs == 0 {
        return Ok(());
    }
    let part = Packing::new(chosen.iter().map(|&machine| packing.machines()[machine].clone()).collect());
    let (core, mut unobserved) = (Core::of_part(&part), |_: &Packing| {});
    let mut inner = Progress::new(&core, Objective::Nsswd, part, progress.deadline, &mut unobserved);
    if let (Ok(()), Some(mut cover)) = (inner.check_open(), Cover::at_once(&inner)) {
        // However the inner search ends, its best schedule is no worse than the one it began with.
        let _ = cover.run(&mut inner, effort);
    }
    for (&machine, sizes) in chosen.iter().zip(inner.best.machines()) {
        packing.clear(machine);
        sizes.iter().for_each(|&size| packing.put(machine, size));
    }
    progress.spend(inner.work)
}
