//! `bnb` under rules on jobs.

use std::time::Duration;

use evenload_checker::{check_bound, check_machines};
use evenload_problem::certificate::Certificate;
use evenload_problem::{Instance, MAX_JOBS, MAX_MACHINES, MAX_TOTAL_TIME, Objective, Rules, Schedule, suite};
use evenload_solver::{Answer, Request};
use fastrand::Rng;

use super::ruled::{all_criteria, random_instance};
use super::{solve, uniform};

fn with(instance: Instance, change: impl FnOnce(&mut Rules)) -> Instance {
    let mut rules = instance.rules().clone();
    change(&mut rules);
    instance.with_rules(rules).unwrap()
}

fn request(instance: &Instance, objective: Objective) -> Request<'_> {
    Request::new(instance).objective(objective).time_limit(Duration::MAX)
}

/// The optimum, or `None` for no schedule, once its proof has been through JSON and the checker.
#[track_caller]
fn certified(instance: &Instance, objective: Objective, answer: Answer) -> Option<u128> {
    assert!(answer.is_optimal != answer.is_infeasible, "{objective} of {instance:?}");
    let certificate =
        answer.certificate.unwrap_or_else(|| panic!("no proof for {objective} of {instance:?}"));
    let certificate = Certificate::from_json(&certificate.to_json()).unwrap();
    let value = answer.schedule.map(|found| {
        Schedule::new(instance, found.assignment().to_vec()).unwrap().criteria().value(objective)
    });
    let verdict = check_bound(instance, objective, value.unwrap_or(u128::MAX), &certificate);
    assert_eq!(verdict, Ok(()), "{objective} of {instance:?}");
    value
}

#[test]
fn twenty_thousand_instances_with_random_rules_agree_with_exhaustive_search() {
    let (mut rng, mut infeasible) = (Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let longest = [5, 20, 100, 100, 1000, 100_000, 1 << 40][rng.usize(..7)];
        let instance = random_instance(&mut rng, longest);
        let all = all_criteria(&instance);
        infeasible += usize::from(all.is_empty());
        for objective in Objective::ALL {
            let found = certified(&instance, objective, request(&instance, objective).solve().unwrap());
            assert_eq!(found, all.iter().map(|it| it.value(objective)).min(), "{objective} of {instance:?}");
        }
    }
    assert!((2000..12_000).contains(&infeasible), "{infeasible}");
}

#[test]
fn the_fewest_machines_agree_with_exhaustive_search() {
    let (mut rng, mut added) = (Rng::with_seed(2), 0);
    for round in 0..1500 {
        let (instance, objective) = (random_instance(&mut rng, 30), Objective::ALL[round % 3]);
        let instance = instance.on_machines(instance.rules().machines_mentioned()).unwrap();
        if instance.jobs() > 5 {
            continue;
        }
        let longest = instance.times().iter().copied().max().unwrap_or(0);
        let instance = with(instance, |rules| rules.capacity = Some(longest + rng.u64(..=longest)));
        let expected = (instance.machines()..=instance.machines() + instance.jobs()).find_map(|machines| {
            let all = all_criteria(&instance.on_machines(machines).unwrap());
            Some((machines, all.iter().map(|it| it.value(objective)).min()?))
        });

        let answer = request(&instance, objective).fewest_machines().solve().unwrap();
        assert_eq!(check_machines(&instance, answer.machine_bound.as_ref().unwrap()), Ok(()), "{instance:?}");
        let (machines, sized) = (answer.machines, instance.on_machines(answer.machines).unwrap());
        assert_eq!(
            certified(&sized, objective, answer).map(|value| (machines, value)),
            expected,
            "{instance:?}"
        );
        added += usize::from(expected.is_some() && machines > instance.machines());
    }
    assert!(added > 100, "{added}");
}

/// No exact lift fits there, so these need not be proved.
#[test]
fn whatever_is_claimed_at_the_largest_total_holds() {
    let mut rng = Rng::with_seed(3);
    for round in 0..1000 {
        let (instance, objective) =
            (random_instance(&mut rng, MAX_TOTAL_TIME / 90), Objective::ALL[round % 3]);
        let optimum = all_criteria(&instance).iter().map(|it| it.value(objective)).min();
        let answer = request(&instance, objective).solve().unwrap();
        assert!(optimum.is_none_or(|optimum| answer.bound <= optimum), "{instance:?}");
        if let Some(certificate) = answer.certificate {
            assert_eq!(check_bound(&instance, objective, answer.bound, &certificate), Ok(()), "{instance:?}");
        }
    }
}

#[test]
fn the_most_jobs_and_machines_are_certified_under_rules() {
    let plain = Instance::new(MAX_MACHINES, vec![3; MAX_JOBS]).unwrap();
    let instance =
        with(plain, |rules| (rules.equal_counts, rules.together) = (true, vec![vec![0, MAX_JOBS - 1]]));
    let answer = request(&instance, Objective::Range).solve().unwrap();
    assert_eq!(certified(&instance, Objective::Range, answer), Some(0));
}

#[test]
fn equal_counts_on_many_jobs_are_certified() {
    let instance = with(uniform(1, 64, 100_000, 1..=1_000_000), |rules| rules.equal_counts = true);
    let answer = request(&instance, Objective::Range).solve().unwrap();
    assert!(certified(&instance, Objective::Range, answer) <= Some(1));
}

#[test]
fn rules_that_bind_nothing_change_no_optimum_and_names_change_no_certificate() {
    for case in suite::paper(2).into_iter().filter(|case| case.instance.jobs() <= 100).step_by(40) {
        let (plain, objective) = (solve(&case.instance, Objective::Nsswd), Objective::Nsswd);
        let names = (0..case.instance.machines()).map(|machine| format!("m{machine}")).collect();
        assert_eq!(
            solve(&with(case.instance.clone(), |rules| rules.machine_names = names), objective),
            plain
        );
        let loose = with(case.instance, |rules| {
            (rules.max_jobs, rules.capacity) = (Some(usize::MAX), Some(u64::MAX))
        });
        let found = certified(&loose, objective, request(&loose, objective).solve().unwrap());
        assert_eq!(found, Some(plain.schedule.unwrap().criteria().sum_squares));
    }
}
