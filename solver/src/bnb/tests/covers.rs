//! The cover search with prices, and the branch on the largest job's machine.

use evenload_checker::{Reason, check_bound};
use evenload_problem::certificate::{Certificate, Prices, Step};
use evenload_problem::{Instance, Objective};
use fastrand::Rng;

use super::{COVER, Method, SPARING, only, oracle, prove, tune};
use crate::bnb::limits::Budget;
use crate::bnb::parts::{Fill, Split};
use crate::bnb::portfolio::Portfolio;
use crate::bnb::reduce::Core;

/// The branch wherever the sets are few, which the whole search tries only late and for large times.
pub(super) const FILL: Method = |progress| {
    tune(progress, "large_load=0 fill_excess=0");
    Portfolio::new(Vec::new(), progress.tuning).lead(
        Split::<Fill>::new(crate::bnb::plan::search),
        0.0,
        progress,
    )?;
    COVER(progress)
};

/// The largest job is nearly a machine's share.
pub(super) fn one_large(rng: &mut Rng) -> Instance {
    let (machines, top) = (rng.usize(3..=4), [12, 100, 1 << 30][rng.usize(..3)]);
    let mut times: Vec<u64> = (0..rng.usize(5..=8)).map(|_| rng.u64(top / 4..top)).collect();
    times.push(times.iter().sum::<u64>() / (machines as u64 - 1) * rng.u64(60..100) / 100);
    Instance::new(machines, times).unwrap()
}

/// Too many jobs for a search with no prices.
pub(super) fn many_large(rng: &mut Rng) -> Instance {
    let mut times: Vec<u64> = (0..33).map(|_| rng.u64(1..1 << 44)).collect();
    times.extend_from_within(..rng.usize(..3));
    Instance::new(rng.usize(2..=10), times).unwrap()
}

/// Prices only order the search, so it is right whatever they are.
#[test]
fn a_cover_at_any_prices_passes_the_optimum_and_nothing_above() {
    let mut rng = Rng::with_seed(13);
    for _ in 0..600 {
        let instance = oracle::random_instance(&mut rng, 9);
        for objective in Objective::ALL {
            let optimum = oracle::values(&instance, objective)[0];
            let (kinds, bits) = (Core::of(&instance).kinds, rng.u32(12..64));
            let kinds =
                kinds.iter().map(|kind| rng.i64(0..=1) * kind.size as i64 + (rng.i64(..) >> bits)).collect();
            let step = Step::Cover(Prices {
                exponent: rng.i8(-60..=-35) * rng.i8(0..=1),
                grain: 0,
                kinds,
                caps: Vec::new(),
            });
            let verdict = |bound| {
                let certificate = Certificate::new(vec![step.clone()]);
                check_bound(&instance, objective, bound, &certificate).map_err(|rejection| rejection.reason)
            };
            if verdict(optimum + 1) != Err(Reason::PriceOutOfRange) {
                let expected = [Ok(()), Err(Reason::BetterSchedule)];
                assert_eq!(
                    [verdict(optimum), verdict(optimum + 1)],
                    expected,
                    "{step:?}, {objective} of {instance:?}"
                );
            }
        }
    }
}

#[test]
fn a_search_with_any_number_of_kinds_first_passes_the_optimum_and_nothing_above() {
    let mut rng = Rng::with_seed(21);
    for _ in 0..600 {
        let instance = oracle::random_instance(&mut rng, 9);
        for objective in Objective::ALL {
            let optimum = oracle::values(&instance, objective)[0];
            let certificate = Certificate::new(vec![Step::Largest { kinds: rng.usize(..6) }]);
            let verdicts = [optimum, optimum + 1]
                .map(|bound| check_bound(&instance, objective, bound, &certificate).map_err(|it| it.reason));
            assert_eq!(verdicts, [Ok(()), Err(Reason::BetterSchedule)], "{objective} of {instance:?}");
        }
    }
}

/// A limit of a hundred sets, which the whole list passes and those of the largest jobs do not.
pub(super) const LARGEST_FIRST: Method = |progress| only(progress, "cover=on whole_list=100");

/// Sizes that halve every five jobs, with one of them twice.
pub(super) fn skewed(rng: &mut Rng) -> Instance {
    let mut times: Vec<u64> =
        (0..23).map(|job| (rng.f64().mul_add(0.2, 0.9) * 1e5 * 0.87f64.powi(job)) as u64).collect();
    times.push(times[rng.usize(..6)]);
    Instance::new(rng.usize(5..=7), times).unwrap()
}

#[test]
fn lists_of_the_largest_jobs_sets_give_the_optimum_of_whole_lists() {
    let (mut rng, mut reached) = (Rng::with_seed(22), 0);
    for _ in 0..20 {
        let instance = skewed(&mut rng);
        for objective in Objective::ALL {
            let (optimum, proof) = prove(&instance, objective, LARGEST_FIRST);
            assert_eq!(optimum, prove(&instance, objective, COVER).0, "{objective} of {instance:?}");
            reached += usize::from(matches!(proof.unwrap()[..], [Step::Largest { .. }]));
        }
    }
    assert!(reached > 20, "{reached}");
}

#[test]
fn lists_that_leave_out_a_job_give_the_optimum_of_whole_lists_in_any_memory() {
    let streaming: Method = |progress| {
        progress.limits.memory = Budget::new(3000);
        SPARING(progress)
    };
    let mut rng = Rng::with_seed(23);
    for _ in 0..60 {
        let (top, least) = (1u64 << rng.u32(12..40), rng.u64(..4));
        let times = (0..rng.usize(13..=22)).map(|_| rng.u64(top * least / 4..top)).collect();
        let instance = Instance::new(rng.usize(2..=3), times).unwrap();
        for objective in Objective::ALL {
            let optima = [COVER, SPARING, streaming].map(|method| prove(&instance, objective, method).0);
            assert_eq!(optima, [optima[0]; 3], "{objective} of {instance:?}");
        }
    }
}

/// The forger starts with no set and adds one that the checker misses, and a search closes what can be closed.
#[test]
fn no_list_of_sets_makes_a_fill_prove_too_much() {
    let (mut rng, mut proved) = (Rng::with_seed(14), 0);
    for _ in 0..150 {
        let instance = one_large(&mut rng);
        let kinds = Core::of(&instance).kinds;
        let jobs: Vec<usize> =
            kinds.iter().zip(0..).flat_map(|(kind, at)| vec![at; kind.count as usize]).collect();
        let set =
            |mask: usize| (0..jobs.len()).filter(|job| mask >> job & 1 == 1).map(|job| jobs[job]).collect();
        let all: Vec<Vec<usize>> = (1..1 << jobs.len()).step_by(2).map(set).collect();
        let load = |set: &&Vec<usize>| set.iter().map(|&kind| kinds[kind].size).sum::<u64>();
        for objective in Objective::ALL {
            let optimum = oracle::values(&instance, objective)[0];
            for bound in [optimum, optimum + 1] {
                let mut sets: Vec<Vec<usize>> = Vec::new();
                let verdict = loop {
                    let steps = [vec![Step::Fill(sets.clone())], vec![Step::Search; sets.len()]].concat();
                    match check_bound(&instance, objective, bound, &Certificate::new(steps))
                        .map_err(|it| it.reason)
                    {
                        Err(Reason::MissingSet { load: missing }) => {
                            let new = all.iter().find(|set| load(set) == missing && !sets.contains(set));
                            sets.push(new.expect("the checker misses only sets that there are").clone());
                        }
                        verdict => break verdict,
                    }
                };
                assert!(verdict.is_err() || bound == optimum, "{sets:?} for {objective} of {instance:?}");
                proved += usize::from(verdict.is_ok() && !sets.is_empty());
            }
        }
    }
    assert!(proved > 100, "{proved}");
}

#[test]
fn a_fill_agrees_with_exhaustive_search() {
    let (mut rng, mut reached) = (Rng::with_seed(15), [0; 3]);
    for _ in 0..300 {
        let instance = one_large(&mut rng);
        for (objective, reached) in Objective::ALL.into_iter().zip(&mut reached) {
            let (optimum, proof) = prove(&instance, objective, FILL);
            assert_eq!(optimum, oracle::values(&instance, objective)[0], "{objective} of {instance:?}");
            *reached += usize::from(matches!(&proof.unwrap()[0], Step::Fill(sets) if !sets.is_empty()));
        }
    }
    assert!(reached.iter().all(|&reached| reached > 30), "{reached:?}");
}

/// One machine has two jobs and the others three, which prices see at once and a plain search does not.
#[test]
fn a_short_cover_search_is_short_to_check() {
    let mut rng = Rng::with_seed(11);
    for _ in 0..40 {
        let instance = Instance::new(6, (0..17).map(|_| rng.u64(4 << 40..5 << 40)).collect()).unwrap();
        let (optimum, proof) = prove(&instance, Objective::Nsswd, COVER);
        let (certificate, brief) = (Certificate::new(proof.unwrap()), evenload_checker::Effort::BRIEF);
        let verdict = evenload_checker::check_bound_with(
            &instance,
            Objective::Nsswd,
            optimum,
            &certificate,
            brief,
            &mut |_| {},
        );
        assert_eq!(verdict, Ok(()), "{instance:?}");
    }
}
