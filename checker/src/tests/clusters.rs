//! The step `clusters` on instances with enough jobs for several tiers, and for halves that meet in the middle.

use evenload_problem::certificate::{Certificate, Step};
use evenload_problem::{Instance, Objective};
use fastrand::Rng;

use super::steps::clusters;
use crate::{Reason, check_bound};

/// The least ΣC², range and makespan once `times` are added to `loads`.
fn optima(times: &[u64], loads: &mut [u64]) -> [u128; 3] {
    let Some((time, later)) = times.split_first() else {
        let (least, most) = (*loads.iter().min().unwrap(), *loads.iter().max().unwrap());
        return [loads.iter().map(|&load| u128::from(load).pow(2)).sum(), (most - least).into(), most.into()];
    };
    let mut best = [u128::MAX; 3];
    for machine in 0..loads.len() {
        if !loads[..machine].contains(&loads[machine]) {
            loads[machine] += time;
            best.iter_mut().zip(optima(later, loads)).for_each(|(best, value)| *best = value.min(*best));
            loads[machine] -= time;
        }
    }
    best
}

/// Jobs near a few multiples of a unit, and the multiple of each kind.
fn clustered(rng: &mut Rng) -> (Instance, Vec<usize>) {
    let (machines, most_jobs) = [(2, 15), (3, 11), (4, 10), (5, 9), (6, 9)][rng.usize(..5)];
    let (unit, jitter) = [(1, 1), (6, 2), (30, 9), (1000, 30), (1 << 48, 1 << 40)][rng.usize(..5)];
    let multiples: Vec<u64> = (0..rng.usize(1..=4)).map(|_| rng.u64(1..=7)).collect();
    let jobs = rng.usize(most_jobs - 3..=most_jobs);
    let mut times: Vec<_> =
        (0..jobs).map(|_| rng.choice(&multiples).unwrap() * unit + rng.u64(..jitter)).collect();
    times.sort_unstable_by(|a, b| b.cmp(a));
    let multiples = times.chunk_by(u64::eq).map(|kind| (kind[0] / unit) as usize).collect();
    (Instance::new(machines, times).unwrap(), multiples)
}

#[test]
fn any_clusters_prove_the_optimum_and_no_more() {
    let (mut rng, mut proved) = (Rng::with_seed(3), 0);
    for _ in 0..1200 {
        let (instance, multiples) = clustered(&mut rng);
        let optima = optima(instance.times(), &mut vec![0; instance.machines()]);
        for (objective, optimum) in Objective::ALL.into_iter().zip(optima) {
            // Each multiple is a cluster, or all are one.
            let (is_one, narrow) = (rng.bool(), [0, 3, u64::MAX][rng.usize(..3)]);
            let kinds = multiples.iter().map(|&multiple| if is_one { (0, multiple) } else { (multiple, 1) });
            for step in
                [Step::Clusters { kinds: kinds.collect(), narrow }, clusters(multiples.len(), &mut rng)]
            {
                let certificate = Certificate::new(vec![step]);
                let verdict =
                    |bound| check_bound(&instance, objective, bound, &certificate).map_err(|it| it.reason);
                match (verdict(optimum), verdict(optimum + 1)) {
                    (Ok(()), Err(Reason::BetterSchedule)) => proved += 1,
                    // The first case has set some jobs apart, or there is a kind too many.
                    (_, Err(Reason::NoSuchJobs)) => {}
                    verdicts => panic!("{verdicts:?} for the {objective} of {instance:?}, {certificate:?}"),
                }
            }
        }
    }
    assert!(proved > 5000, "{proved}");
}
