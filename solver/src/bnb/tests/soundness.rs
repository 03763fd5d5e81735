//! No certificate makes the checker accept a value that exhaustive search beats.
//!
//! These live here for the solver's honest proofs, which are the best raw material for false ones.

use evenload_checker::{Rejection, check_bound};
use evenload_problem::certificate::{Cap, Certificate, Measure, Step};
use evenload_problem::{Instance, Objective};
use fastrand::Rng;

use super::{
    BRANCH_AND_PRICE, COVER, WITH_CUTS, WITH_LISTS, covers, needing_branches, oracle, prove, sand, sides,
};

/// The closest false claims: one above the optimum, and the value of the second-best schedule.
fn false_bounds(instance: &Instance, objective: Objective) -> Vec<u128> {
    let values = oracle::values(instance, objective);
    [values[0] + 1].into_iter().chain(values.get(1).copied()).collect()
}

#[track_caller]
fn rejection(instance: &Instance, objective: Objective, bound: u128, steps: &[Step]) -> Rejection {
    let verdict = check_bound(instance, objective, bound, &Certificate::new(steps.to_vec()));
    verdict.err().unwrap_or_else(|| panic!("{steps:?} proves {objective} >= {bound} for {instance:?}"))
}

fn random_branch(instance: &Instance, rng: &mut Rng) -> Step {
    let (mean, at_most) = (instance.total() / instance.machines() as u64, rng.usize(..instance.machines()));
    let size = rng.choice(instance.times()).copied().unwrap_or(1);
    match rng.u8(..7) {
        0 => Step::Cap(Cap {
            measure: Measure::Load,
            above: rng.bool(),
            limit: rng.u64(mean - mean / 8..=mean + mean / 8),
            at_most,
        }),
        1 => Step::Cap(Cap {
            measure: Measure::JobsFrom(size),
            above: rng.bool(),
            limit: rng.u64(..3),
            at_most,
        }),
        2 => Step::Cap(Cap {
            measure: Measure::Among([(); 3].map(|()| rng.usize(..=instance.jobs()))),
            above: rng.bool(),
            limit: rng.u64(..3),
            at_most,
        }),
        3 => Step::Sides { jobs: rng.usize(..=instance.jobs()), bound: rng.u64(..=2 * mean).into() },
        4 => Step::Fill(vec![random_set(instance, rng), random_set(instance, rng)]),
        _ => Step::Pair(rng.usize(..=instance.jobs()), rng.usize(..=instance.jobs())),
    }
}

fn random_set(instance: &Instance, rng: &mut Rng) -> Vec<usize> {
    (0..instance.jobs()).filter(|&kind| kind == 0 || rng.u8(..4) == 0).collect()
}

fn random_sand(instance: &Instance, rng: &mut Rng) -> Step {
    let mean = instance.total() / instance.machines() as u64;
    Step::Sand { kinds: rng.usize(..=instance.jobs()), level: rng.u64(mean / 2..=mean + 1) }
}

fn mutate(steps: &mut Vec<Step>, instance: &Instance, rng: &mut Rng) {
    let at = rng.usize(..steps.len());
    match (&mut steps[at], rng.u8(..9)) {
        (Step::Sand { level, .. }, 0..5) => *level = level.wrapping_add_signed(rng.i64(..) >> rng.u32(..64)),
        (step @ Step::Sand { .. }, _) => *step = random_sand(instance, rng),
        (_, 8) => steps.insert(at, random_sand(instance, rng)),
        (Step::Sides { bound, .. }, 0..6) => {
            *bound = bound.wrapping_add_signed((rng.i64(..) >> rng.u32(56..64)).into())
        }
        (Step::Fill(sets), 0..6) if !sets.is_empty() => {
            let which = rng.usize(..sets.len());
            sets[which] = random_set(instance, rng);
        }
        (Step::Largest { kinds }, 0..6) => *kinds = rng.usize(..=2 * *kinds),
        (Step::Prices(prices), 6) => steps[at] = Step::Cover(prices.clone()),
        (Step::List { least, .. }, 5..8) => *least = least.saturating_add(rng.i64(..) >> rng.u32(..64)),
        (Step::Prices(prices), 7) => {
            let list = Step::List { prices: prices.clone(), least: rng.i64(..) >> rng.u32(20..64) };
            steps.insert(at, list);
        }
        (Step::Prices(prices) | Step::Cover(prices) | Step::List { prices, .. }, 0) => {
            prices.exponent = rng.i8(..)
        }
        (Step::Prices(prices) | Step::Cover(prices) | Step::List { prices, .. }, 1) => {
            prices.grain = rng.u8(prices.grain..70)
        }
        (Step::Prices(prices) | Step::Cover(prices) | Step::List { prices, .. }, 2) => {
            prices.kinds.iter_mut().for_each(|price| *price = price.saturating_mul(rng.i64(-1..4)))
        }
        (Step::Prices(prices) | Step::Cover(prices) | Step::List { prices, .. }, 3 | 4) => {
            if let Some(price) =
                rng.choice(prices.kinds.iter_mut().chain(&mut prices.caps).collect::<Vec<_>>())
            {
                *price = price.saturating_add(rng.i64(..) >> rng.u32(..64));
            }
        }
        (step, 5) if step.cases() == 0 => *step = Step::Crowding { jobs: rng.usize(..=instance.jobs() + 1) },
        (step, _) if step.cases() == 2 => *step = random_branch(instance, rng),
        (leaf, _) => {
            let leaf = leaf.clone();
            steps.splice(at..at, [random_branch(instance, rng), leaf]);
        }
    }
}

#[test]
fn no_honest_mutated_or_borrowed_proof_passes_a_false_bound() {
    let (mut rng, mut borrowed) = (Rng::with_seed(4), vec![vec![Step::Search]]);
    for round in 0..1000 {
        let instance = match round % 5 {
            0 => sand::few_large(&mut rng),
            1 => sides::two_bands(&mut rng),
            2 => covers::one_large(&mut rng),
            _ => oracle::random_instance(&mut rng, 8),
        };
        for objective in Objective::ALL {
            let honest = match round % 5 {
                0 => sand::bound(&instance, objective).1,
                1 => prove(&instance, objective, sides::SIDES).1.unwrap(),
                2 => prove(&instance, objective, covers::FILL).1.unwrap(),
                _ => prove(&instance, objective, BRANCH_AND_PRICE).1.unwrap_or(vec![Step::Search]),
            };
            for bound in false_bounds(&instance, objective) {
                for mut steps in [honest.clone(), rng.choice(&borrowed).unwrap().clone(), vec![Step::Search]]
                {
                    for _ in 0..6 {
                        rejection(&instance, objective, bound, &steps);
                        mutate(&mut steps, &instance, &mut rng);
                    }
                }
            }
            borrowed.push(honest);
        }
    }
}

/// Lists and cuts appear only where exhaustive search is too slow, so the cover search gives the optimum.
#[test]
fn no_honest_mutated_or_borrowed_proof_with_lists_passes_a_false_bound() {
    let (mut rng, mut borrowed) = (Rng::with_seed(12), Vec::new());
    for method in [WITH_LISTS, WITH_CUTS].repeat(20) {
        let instance = needing_branches(&mut rng);
        for objective in Objective::ALL {
            let honest = prove(&instance, objective, method).1.unwrap();
            if !honest.iter().any(|step| matches!(step, Step::List { .. })) {
                continue;
            }
            let bound = prove(&instance, objective, COVER).0 + 1;
            borrowed.push(honest.clone());
            for start in [&honest, &honest, &honest, &honest, rng.choice(&borrowed).unwrap()] {
                let mut steps = start.clone();
                for _ in 0..4 {
                    rejection(&instance, objective, bound, &steps);
                    mutate(&mut steps, &instance, &mut rng);
                }
            }
        }
    }
    assert!(borrowed.len() > 10, "{}", borrowed.len());
}

/// The solver's own schedule is what makes the bound false.
#[test]
fn no_honest_mutated_or_borrowed_cover_of_many_large_jobs_passes_a_false_bound() {
    let (mut rng, mut borrowed) = (Rng::with_seed(18), Vec::new());
    for round in 0..12 {
        let (instance, method) = match round % 2 {
            0 => (covers::many_large(&mut rng), COVER),
            _ => (covers::skewed(&mut rng), covers::LARGEST_FIRST),
        };
        for objective in Objective::ALL {
            let (optimum, honest) = prove(&instance, objective, method);
            let mut steps = honest.unwrap();
            assert!(round % 2 == 1 || matches!(steps[..], [Step::Cover(_)]));
            borrowed.push(steps.clone());
            rejection(&instance, objective, optimum + 1, rng.choice(&borrowed).unwrap());
            for _ in 0..3 {
                rejection(&instance, objective, optimum + 1, &steps);
                mutate(&mut steps, &instance, &mut rng);
            }
        }
    }
}

/// A forger who may ask the checker which step fails, and who splits or replaces just that step,
/// closes many cases but never the one that holds the optimum.
#[test]
fn repairing_a_false_proof_step_by_step_never_completes_it() {
    let (mut rng, mut closed) = (Rng::with_seed(5), [0, 0]);
    for has_sand in (0..300).map(|round| round % 2 == 0) {
        let times = (0..rng.usize(4..=7)).map(|_| rng.u64(2..12)).collect();
        let instance = Instance::new(rng.usize(2..=3), times).unwrap();
        for objective in Objective::ALL {
            let bound = false_bounds(&instance, objective)[0];
            let mut steps = vec![Step::Level];
            if has_sand {
                steps.insert(0, random_sand(&instance, &mut rng));
            }
            for _ in 0..150 {
                let Rejection { step: Some(at), reason, .. } = rejection(&instance, objective, bound, &steps)
                else {
                    panic!("the tree is whole")
                };
                let is_leaf = |step: &Step| step.cases() == 0;
                closed[usize::from(has_sand)] += usize::from(steps[..at].iter().any(is_leaf));
                repair(&mut steps, at, &reason, &instance, &mut rng);
            }
        }
    }
    assert!(closed.iter().all(|&closed| closed > 1000), "{closed:?}");
}

fn repair(
    steps: &mut Vec<Step>,
    at: usize,
    reason: &evenload_checker::Reason,
    instance: &Instance,
    rng: &mut Rng,
) {
    use evenload_checker::Reason::{PricesTooLow, WrongPriceCount};
    use evenload_problem::certificate::Prices;

    let prices = |kinds: usize, caps: usize, rng: &mut Rng| {
        let kinds = (0..kinds).map(|_| rng.i64(-2..=4)).collect();
        Step::Prices(Prices {
            exponent: 0,
            grain: rng.u8(..3),
            kinds,
            caps: (0..caps).map(|_| rng.i64(0..4)).collect(),
        })
    };
    steps[at] = match (&steps[at], reason) {
        (step, _) if step.cases() == 2 => random_branch(instance, rng),
        (Step::Sand { .. }, _) => random_sand(instance, rng),
        (Step::List { prices, least }, PricesTooLow { .. }) => {
            Step::List { prices: prices.clone(), least: least - 1 }
        }
        (Step::List { .. }, _) => return drop(steps.remove(at)),
        // The same prices make a list, with the highest `least` that the checker then lets pass.
        (Step::Prices(old), PricesTooLow { .. }) if rng.u8(..8) == 0 => {
            let list = Step::List { prices: old.clone(), least: 0 };
            return steps.insert(at, list);
        }
        (_, &WrongPriceCount { needed, .. }) => {
            let caps = rng.usize(..=needed.min(2));
            prices(needed - caps, caps, rng)
        }
        (Step::Prices(old), PricesTooLow { .. }) if rng.u8(..8) == 0 => Step::Cover(old.clone()),
        (Step::Prices(old), _) if rng.u8(..4) > 0 => prices(old.kinds.len(), old.caps.len(), rng),
        _ => match rng.u8(..5) {
            0 if rng.bool() => Step::Search,
            0 => Step::Largest { kinds: rng.usize(..4) },
            1 => Step::Crowding { jobs: rng.usize(..=instance.jobs()) },
            2 => prices(0, 0, rng),
            _ => {
                steps.splice(at..at, [Step::Level, Step::Level]);
                random_branch(instance, rng)
            }
        },
    };
}
