//! Each exact method on its own. On instances small enough for exhaustive search, `solve` would
//! only ever use the first.

mod clusters;
mod covers;
mod dossiers;
mod local;
#[path = "../../../tests/bnb/oracle.rs"]
mod oracle;
mod resources;
mod sand;
mod sharing;
mod sides;
mod soundness;

use std::time::{Duration, Instant};

use evenload_problem::certificate::{Certificate, Measure, Step};
use evenload_problem::{Instance, Objective};
use fastrand::Rng;

use super::limits::Stop;
use super::packing::Packing;
use super::progress::Progress;
use super::reduce::Core;
use super::tuning::{Name, Tuning};
use crate::Settings;

type Method = fn(&mut Progress) -> Result<(), Stop>;

/// Applies assignments as `--tune` does.
fn tune(progress: &mut Progress, assignments: &str) {
    let mut tuning = progress.tuning.clone();
    assignments.split_whitespace().for_each(|assignment| tuning.set(assignment).unwrap());
    progress.tuning = Box::leak(Box::new(tuning));
}

/// The whole search with these assignments.
fn tuned(progress: &mut Progress, assignments: &str) -> Result<(), Stop> {
    tune(progress, assignments);
    super::plan::search(progress).map(drop)
}

/// The same, with every technique switched off that they do not switch on.
fn only(progress: &mut Progress, assignments: &str) -> Result<(), Stop> {
    tune(progress, &Name::ALL.iter().map(|name| format!("{name}=off ")).collect::<String>());
    tuned(progress, assignments)
}

const WHOLE: Method = |progress| tuned(progress, "");
const BRANCH_AND_PRICE: Method = |progress| only(progress, "lp=on tree=on dives=on");
/// As late in a long search, when lists and cuts are worth their work.
const WITH_LISTS: Method =
    |progress| only(progress, "lp=on tree=on dives=on lists=on cuts=on endgame=on listing_wait=0");
/// With no cover search to close a case, so that it is cut and split.
const WITH_CUTS: Method = |progress| only(progress, "lp=on tree=on dives=on lists=on cuts=on listing_wait=0");
const COVER: Method = |progress| only(progress, "cover=on");
/// As with many jobs, where two or three machines leave one job out of the lists.
const SPARING: Method = |progress| only(progress, "cover=on sparing_kinds=2");
const PLACEMENTS: Method = |progress| only(progress, "placements=on placements_round=0");

/// The search of `core` at LPT. A method that is stuck ends at its limit of work, and so fails its test.
fn start<'a>(instance: &Instance, core: &'a Core, objective: Objective) -> Progress<'a> {
    let day = Duration::from_secs(86_400);
    let mut limits = super::limits(instance, Instant::now() + day, &Settings::new(day));
    limits.work = 100_000_000_000;
    Progress::new(
        core,
        objective,
        Packing::longest_first(&core.sizes, core.machines),
        &Tuning::DEFAULT,
        limits,
    )
}

/// The optimum and its proof, by `method` alone from LPT.
fn prove(instance: &Instance, objective: Objective, method: Method) -> (u128, Option<Vec<Step>>) {
    let core = Core::of(instance);
    let mut progress = start(instance, &core, objective);
    assert_eq!(
        progress.check_open().and_then(|()| method(&mut progress)),
        Err(Stop::Proved),
        "{objective} of {instance:?}"
    );
    assert_eq!(core.expand(instance, &progress.best).criteria().value(objective), progress.value);
    let proof = progress.proof.map(|steps| steps.to_vec());
    if let Some(steps) = proof.clone() {
        let verdict =
            evenload_checker::check_bound(instance, objective, progress.value, &Certificate::new(steps));
        assert_eq!(verdict, Ok(()), "{objective} of {instance:?}");
    }
    (progress.value, proof)
}

#[test]
fn each_method_alone_agrees_with_exhaustive_search() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..250 {
        let instance = oracle::random_instance(&mut rng, 9);
        for objective in Objective::ALL {
            let optimum = oracle::values(&instance, objective)[0];
            for method in [BRANCH_AND_PRICE, WITH_LISTS, COVER, SPARING, covers::FILL, PLACEMENTS] {
                assert_eq!(prove(&instance, objective, method).0, optimum, "{objective} of {instance:?}");
            }
        }
    }
}

/// Too large for exhaustive search, and often with a gap above the LP.
fn needing_branches(rng: &mut Rng) -> Instance {
    let top = [400, 4000, 4000, 1 << 30][rng.usize(..4)];
    let machines = rng.usize(6..=if top == 4000 { 10 } else { 7 });
    let times = (0..3 * machines + rng.usize(..=2)).map(|_| rng.u64(top / 10..top)).collect();
    Instance::new(machines, times).unwrap()
}

/// The kinds of branch and leaf that a tree can have, and `steps` does not.
fn lacking(steps: &[Step]) -> Vec<&'static str> {
    let has_cap =
        |is: fn(Measure) -> bool| steps.iter().any(|step| matches!(step, Step::Cap(cap) if is(cap.measure)));
    let kinds = [
        ("pair", steps.iter().any(|step| matches!(step, Step::Pair(..)))),
        ("cover", steps.iter().any(|step| matches!(step, Step::Cover(_)))),
        ("list", steps.iter().any(|step| matches!(step, Step::List { .. }))),
        ("cap on loads", has_cap(|measure| measure == Measure::Load)),
        ("cap on jobs", has_cap(|measure| matches!(measure, Measure::JobsFrom(_)))),
        ("cap on a pair", has_cap(|measure| matches!(measure, Measure::Among([_, b, c]) if b == c))),
        ("cut", has_cap(|measure| matches!(measure, Measure::Among([_, b, c]) if b != c))),
    ];
    kinds.into_iter().filter(|&(_, is_there)| !is_there).map(|(name, _)| name).collect()
}

#[test]
fn branch_and_price_agrees_with_the_cover_search_through_every_kind_of_branch() {
    let (mut rng, mut steps, mut tried) = (Rng::with_seed(3), Vec::new(), 0);
    while tried < 50 || !lacking(&steps).is_empty() {
        assert!(tried < 400, "no proof has {:?}", lacking(&steps));
        let instance = needing_branches(&mut rng);
        for objective in Objective::ALL {
            let optimum = prove(&instance, objective, COVER).0;
            for method in [BRANCH_AND_PRICE, WITH_LISTS, WITH_CUTS] {
                let (value, proof) = prove(&instance, objective, method);
                assert_eq!(value, optimum, "{objective} of {instance:?}");
                steps.extend(proof.unwrap());
            }
        }
        tried += 1;
    }
}
