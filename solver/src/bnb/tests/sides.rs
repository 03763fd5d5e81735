//! The split into the crowded machines and the others.

use evenload_checker::check_bound;
use evenload_problem::certificate::{Certificate, Step};
use evenload_problem::{Instance, Objective, level};
use fastrand::Rng;

use super::{Method, oracle, prove, tuned};

/// Sides first, which the whole search would try only after local search.
pub(super) const SIDES: Method = |progress| tuned(progress, "few_jobs=0 patience_a_job=0");

/// Times in a narrow band, with a gap between those for the crowded machines and the others.
pub(super) fn two_bands(rng: &mut Rng) -> Instance {
    let (machines, crowded, each) = [(3, 2, 2), (3, 1, 2), (4, 2, 1), (4, 3, 1), (4, 1, 2)][rng.usize(..5)];
    let (base, gap) = (rng.u64(500..3000), rng.u64(..40));
    let mut times: Vec<u64> = (0..crowded * (each + 1)).map(|_| base + rng.u64(..20)).collect();
    times.extend((0..(machines - crowded) * each).map(|_| base + 20 + gap + rng.u64(..20)));
    Instance::new(machines, times).unwrap()
}

#[test]
fn sides_agree_with_exhaustive_search() {
    let (mut rng, mut reached) = (Rng::with_seed(8), [0; 3]);
    for _ in 0..400 {
        let instance = two_bands(&mut rng);
        for (objective, reached) in Objective::ALL.into_iter().zip(&mut reached) {
            let (optimum, proof) = prove(&instance, objective, SIDES);
            assert_eq!(optimum, oracle::values(&instance, objective)[0], "{objective} of {instance:?}");
            *reached += usize::from(matches!(proof.unwrap()[0], Step::Sides { .. }));
        }
    }
    assert!(reached.iter().all(|&reached| reached > 50), "{reached:?}");
}

#[test]
fn a_side_that_is_far_from_level_keeps_its_proof() {
    let (mut rng, mut reached) = (Rng::with_seed(10), 0);
    for _ in 0..60 {
        let small = two_bands(&mut rng);
        let times = small.times().iter().map(|time| (time << 40) + rng.u64(..1 << 40)).collect();
        let instance = Instance::new(small.machines(), times).unwrap();
        let (optimum, proof) = prove(&instance, Objective::Nsswd, SIDES);
        assert_eq!(optimum, oracle::values(&instance, Objective::Nsswd)[0], "{instance:?}");
        let steps = proof.expect("a proof");
        reached += usize::from(matches!(steps[0], Step::Sides { bound, .. } if bound > u64::MAX.into()));
        let read_back = Certificate::from_json(&Certificate::new(steps).to_json()).unwrap();
        check_bound(&instance, Objective::Nsswd, optimum, &read_back).unwrap();
    }
    assert!(reached > 5, "{reached}");
}

/// A search closes each side that can be closed, so this is the best that a forger can do with the step.
#[test]
fn no_count_and_no_bound_make_sides_prove_too_much() {
    let (mut rng, mut proved) = (Rng::with_seed(9), 0);
    for round in 0..150 {
        let instance =
            if round % 3 == 0 { oracle::random_instance(&mut rng, 7) } else { two_bands(&mut rng) };
        for objective in Objective::ALL {
            let optimum = oracle::values(&instance, objective)[0];
            let makespan = oracle::values(&instance, Objective::Makespan)[0];
            let above_level = optimum.saturating_sub(level(instance.total(), instance.machines()));
            let bounds = (0..40).chain(makespan.saturating_sub(3)..makespan + 4).chain([
                above_level,
                u64::MAX.into(),
                u128::MAX,
            ]);
            for (jobs, bound) in bounds.flat_map(|bound| (0..=instance.jobs()).map(move |jobs| (jobs, bound)))
            {
                let certificate =
                    Certificate::new(vec![Step::Sides { jobs, bound }, Step::Search, Step::Search]);
                let passes = |claim| check_bound(&instance, objective, claim, &certificate).is_ok();
                assert!(!passes(optimum + 1), "{certificate:?} for {objective} of {instance:?}");
                proved += usize::from(passes(optimum));
            }
        }
    }
    assert!(proved > 1000, "{proved}");
}
