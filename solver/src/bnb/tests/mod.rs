//! Each exact method on its own. On instances small enough for exhaustive search, `solve` would
//! only ever use the first.

#[path = "../../../tests/bnb/oracle.rs"]
mod oracle;
mod soundness;

use std::time::{Duration, Instant};

use evenload_problem::certificate::{Certificate, Measure, Step};
use evenload_problem::{Instance, Objective};
use fastrand::Rng;

use super::background::Background;
use super::enumerate::{Cover, Placements};
use super::local::Walk;
use super::packing::Packing;
use super::progress::{Progress, Proof, Stop};
use super::reduce::Core;

type Method = fn(&mut Progress) -> Result<(), Stop>;

const BRANCH_AND_PRICE: Method = |progress| {
    let mut background = Background::new(Walk::new(progress.best.clone()), None, progress.core.machines);
    super::price::search(progress, &mut background)
};
const COVER: Method = |progress| Cover::new(progress).unwrap().run(progress, u64::MAX);
const PLACEMENTS: Method = |progress| Placements::new(progress.core.machines).run(progress, u64::MAX);

/// The optimum and its proof, by `method` alone from LPT.
fn prove(instance: &Instance, objective: Objective, method: Method) -> (u128, Proof) {
    let (core, mut unobserved) = (Core::of(instance), |_: &Packing| {});
    let start = Packing::longest_first(&core.sizes, core.machines);
    let deadline = super::Deadline { time: Instant::now() + Duration::from_secs(3600), stop: None };
    let mut progress = Progress::new(&core, objective, start, deadline, &mut unobserved);
    assert_eq!(
        progress.check_open().and_then(|()| method(&mut progress)),
        Err(Stop::Proved),
        "{objective} of {instance:?}"
    );
    assert_eq!(core.expand(instance, &progress.best).criteria().value(objective), progress.value);
    if let Some(steps) = progress.proof.clone() {
        let verdict =
            evenload_checker::check_bound(instance, objective, progress.value, &Certificate::new(steps));
        assert_eq!(verdict, Ok(()), "{objective} of {instance:?}");
    }
    (progress.value, progress.proof)
}

#[test]
fn each_method_alone_agrees_with_exhaustive_search() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..400 {
        let instance = oracle::random_instance(&mut rng, 9);
        for objective in Objective::ALL {
            let optimum = oracle::values(&instance, objective)[0];
            for method in [BRANCH_AND_PRICE, COVER, PLACEMENTS] {
                assert_eq!(prove(&instance, objective, method).0, optimum, "{objective} of {instance:?}");
            }
        }
    }
}

#[test]
fn branch_and_price_agrees_with_the_cover_search_through_every_kind_of_branch() {
    let (mut rng, mut steps) = (Rng::with_seed(3), Vec::new());
    for _ in 0..80 {
        let top = [400, 400, 4000, 1 << 30][rng.usize(..4)];
        let times = (0..rng.usize(18..=24)).map(|_| rng.u64(top / 10..top)).collect();
        let instance = Instance::new(rng.usize(6..=8), times).unwrap();
        for objective in Objective::ALL {
            let (optimum, proof) = prove(&instance, objective, BRANCH_AND_PRICE);
            assert_eq!(optimum, prove(&instance, objective, COVER).0, "{objective} of {instance:?}");
            steps.extend(proof.unwrap());
        }
    }
    assert!(steps.iter().any(|step| matches!(step, Step::Pair(..))));
    assert!(steps.iter().any(|step| matches!(step, Step::Cap(cap) if cap.measure == Measure::Load)));
    assert!(steps.iter().any(|step| matches!(step, Step::Cap(cap) if cap.measure != Measure::Load)));
}
