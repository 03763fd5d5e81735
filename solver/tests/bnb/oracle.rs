//! Seeded small instances, and their optima by trying every schedule.

use std::collections::BTreeSet;

use evenload_problem::{Instance, Objective};
use fastrand::Rng;

/// Up to `most_jobs` jobs, with the traits that the solver treats apart: zeros, repeats, a common
/// factor, jobs that sit alone, near-equal jobs, and times too large for a table.
pub(crate) fn random_instance(rng: &mut Rng, most_jobs: usize) -> Instance {
    let top = [5, 20, 100, 100, 1000, 100_000, 1 << 40][rng.usize(..7)];
    let low = [0, 1, top / 3, top - top / 5][rng.usize(..4)];
    let factor = [1, 1, 1, 6][rng.usize(..4)];
    let jobs = rng.usize(..=most_jobs).max(rng.usize(..=most_jobs));
    let mut times: Vec<u64> = (0..jobs).map(|_| factor * rng.u64(low..=top)).collect();
    if let (Some(first), 0) = (times.first_mut(), rng.u8(..4)) {
        *first = rng.u64(..=4 * factor * top);
    }
    Instance::new(rng.usize(1..=5).max(rng.usize(1..=3)), times).unwrap()
}

/// Every value that a schedule can have, lowest first.
pub(crate) fn values(instance: &Instance, objective: Objective) -> Vec<u128> {
    let mut load_sets = BTreeSet::from([vec![0u64; instance.machines()]]);
    for time in instance.times() {
        let extend = |loads: Vec<u64>| {
            (0..loads.len()).map(move |machine| {
                let mut loads = loads.clone();
                loads[machine] += time;
                loads.sort_unstable();
                loads
            })
        };
        load_sets = load_sets.into_iter().flat_map(extend).collect();
    }
    let value = |loads: &Vec<u64>| match objective {
        Objective::Nsswd => loads.iter().map(|&load| u128::from(load).pow(2)).sum(),
        Objective::Range => u128::from(loads[loads.len() - 1] - loads[0]),
        Objective::Makespan => u128::from(loads[loads.len() - 1]),
    };
    load_sets.iter().map(value).collect::<BTreeSet<_>>().into_iter().collect()
}
