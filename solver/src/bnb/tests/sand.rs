//! The relaxation in which the small jobs flow.

use std::time::Duration;

use evenload_checker::check_bound;
use evenload_problem::certificate::{Certificate, Step};
use evenload_problem::{Instance, Objective};
use fastrand::Rng;

use super::{oracle, start};
use crate::bnb::portfolio::Portfolio;
use crate::bnb::price::{self, Sand};
use crate::bnb::reduce::Core;

const LARGE: u64 = 20;

/// Large jobs that do not divide evenly, and a few small ones, of which one keeps the gcd at 1.
pub(super) fn few_large(rng: &mut Rng) -> Instance {
    let (machines, top) = (rng.usize(2..=4), [30, 60, 400][rng.usize(..3)]);
    let mut times: Vec<u64> = (0..rng.usize(machines + 1..=7)).map(|_| rng.u64(LARGE..top)).collect();
    times.extend([1, rng.u64(1..6), rng.u64(1..6)]);
    Instance::new(machines, times).unwrap()
}

/// The bound that sand gives from LPT, and its proof.
pub(super) fn bound(instance: &Instance, objective: Objective) -> (u128, Vec<Step>) {
    let core = Core::of(instance);
    let mut progress = start(instance, &core, objective);
    if progress.check_open().is_ok() {
        let sand = Sand::after(core.kinds.partition_point(|kind| kind.size >= LARGE), &progress);
        let technique = price::with_sand(sand, &progress);
        let _ = Portfolio::new(Vec::new(), progress.tuning).lead(technique, 0.0, &mut progress);
    }
    (progress.bound, progress.proof.unwrap().to_vec())
}

#[test]
fn sand_proves_the_optimum_of_the_small_jobs_cut_into_units() {
    let (mut rng, mut proofs) = (Rng::with_seed(6), Vec::new());
    for _ in 0..120 {
        let instance = few_large(&mut rng);
        let cut = |&time: &u64| if time < LARGE { vec![1; time as usize] } else { vec![time] };
        let relaxed =
            Instance::new(instance.machines(), instance.times().iter().flat_map(cut).collect()).unwrap();
        for objective in Objective::ALL {
            let (bound, steps) = bound(&instance, objective);
            assert_eq!(bound, oracle::values(&relaxed, objective)[0], "{objective} of {instance:?}");
            let certificate = Certificate::new(steps);
            assert_eq!(
                check_bound(&instance, objective, bound, &certificate),
                Ok(()),
                "{objective} of {instance:?}"
            );
            proofs.extend((certificate.version == 2).then_some((objective, certificate.steps)));
        }
    }
    for objective in Objective::ALL {
        assert!(proofs.iter().filter(|(of, _)| *of == objective).count() > 40, "{objective}");
    }
    assert!(proofs.iter().any(|(_, steps)| {
        steps.iter().any(|step| matches!(step, Step::Cap(_) | Step::Pair(..) | Step::Sides { .. }))
    }));
}

#[test]
fn a_few_large_jobs_among_many_small_are_certified_with_sand() {
    let mut rng = Rng::with_seed(7);
    let mut times: Vec<u64> = (0..20).map(|_| rng.u64(200_000..400_000)).collect();
    times.extend((0..300).map(|_| rng.u64(1..60)));
    let instance = Instance::new(8, times).unwrap();
    for objective in Objective::ALL {
        let method = evenload_problem::Method::bnb(objective);
        let outcome = crate::solve(&instance, method, Duration::from_secs(3600)).unwrap();
        let (schedule, certificate) = (outcome.schedule.unwrap(), outcome.certificate.unwrap());
        assert!(matches!(certificate.steps[0], Step::Sand { kinds: 20, .. }), "{objective}");
        assert_eq!(evenload_checker::check(&instance, objective, &schedule, &certificate), Ok(()));
    }
}
