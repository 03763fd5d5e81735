//! Local search keeps every job, and reaches schedules that re-splits of two machines do not.

use evenload_problem::{Instance, Objective};
use fastrand::Rng;

use super::{Method, only, prove};

/// Three jobs to a machine that fill it exactly, so that level loads exist and are rare.
fn triplets(machines: usize, load: u64, rng: &mut Rng) -> Vec<u64> {
    let triplet = |_| {
        let (first, second) = (rng.u64(load / 4..load * 2 / 5), rng.u64(load / 4..load * 2 / 5));
        [first, second, load - first - second]
    };
    (0..machines).flat_map(triplet).collect()
}

#[test]
fn trading_with_other_machines_levels_planted_triplets() {
    const WALK: Method = |progress| only(progress, "walk=on exchange=on regroup=on");
    let mut rng = Rng::with_seed(10);
    for _ in 0..5 {
        let instance = Instance::new(200, triplets(200, 5000, &mut rng)).unwrap();
        assert_eq!(prove(&instance, Objective::Nsswd, WALK).0, 200 * 5000 * 5000);
    }
}

#[test]
fn a_squeeze_fits_the_loads_under_the_bound() {
    const SQUEEZE: Method = |progress| only(progress, "squeeze=on");
    let mut rng = Rng::with_seed(11);
    let mut times = triplets(100, 2000, &mut rng);
    times[0] -= 60;
    assert_eq!(prove(&Instance::new(100, times).unwrap(), Objective::Makespan, SQUEEZE).0, 2000);
}
