//! `bnb` through the crate's public interface, with every proof put to the checker.

mod oracle;
#[path = "../ruled/mod.rs"]
mod ruled;
mod rules;
mod tuning;

use std::time::Duration;

use evenload_problem::certificate::Certificate;
use evenload_problem::{
    Bound, Instance, MAX_JOBS, MAX_MACHINES, MAX_TOTAL_TIME, Method, Objective, Outcome, Status, suite,
};
use fastrand::Rng;
use serde_json::Value;

fn solve(instance: &Instance, objective: Objective) -> Outcome {
    evenload_solver::solve(instance, Method::bnb(objective), Duration::MAX).unwrap()
}

/// The optimum, once its certificate has been through JSON and the checker.
#[track_caller]
fn certified_optimum(instance: &Instance, objective: Objective) -> u128 {
    let outcome = solve(instance, objective);
    assert_eq!(outcome.status(), Status::Optimal);
    let certificate = Certificate::from_json(&outcome.certificate.expect("a certificate").to_json()).unwrap();
    let schedule = outcome.schedule.unwrap();
    assert_eq!(
        evenload_checker::check(instance, objective, &schedule, &certificate),
        Ok(()),
        "{objective} of {instance:?}"
    );
    schedule.criteria().value(objective)
}

fn reference(text: &str) -> Vec<(Instance, Value)> {
    let parse = |line| {
        let known: Value = serde_json::from_str(line).unwrap();
        let times = serde_json::from_value(known["processing_times"].clone()).unwrap();
        (Instance::new(known["machines"].as_u64().unwrap() as usize, times).unwrap(), known)
    };
    text.lines().map(parse).collect()
}

fn uniform(seed: u64, machines: usize, jobs: usize, times: std::ops::RangeInclusive<u64>) -> Instance {
    let mut rng = Rng::with_seed(seed);
    Instance::new(machines, (0..jobs).map(|_| rng.u64(times.clone())).collect()).unwrap()
}

#[test]
fn each_criterion_gives_the_small_reference_optima() {
    for (instance, known) in reference(include_str!("../../../data/small-optima.jsonl")) {
        for (objective, field) in Objective::ALL.into_iter().zip(["sum_squares", "range", "makespan"]) {
            assert_eq!(certified_optimum(&instance, objective) as u64, known[field], "{known}");
        }
    }
}

#[test]
fn the_benchmark_like_optima_are_reached_across_their_six_lp_gaps() {
    let cases = reference(include_str!("../../../data/benchmark-like-optima.jsonl"));
    assert_eq!(
        cases.iter().filter(|(_, known)| known["sum_squares"] != known["pattern_lp_bound"]).count(),
        6
    );
    for (instance, known) in cases {
        assert_eq!(certified_optimum(&instance, Objective::Nsswd) as u64, known["sum_squares"], "{known}");
    }
}

#[test]
fn each_criterion_agrees_with_exhaustive_search() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..3000 {
        let instance = oracle::random_instance(&mut rng, 9);
        for objective in Objective::ALL {
            assert_eq!(
                certified_optimum(&instance, objective),
                oracle::values(&instance, objective)[0],
                "{objective} of {instance:?}"
            );
        }
    }
}

#[test]
fn a_makespan_set_by_a_lone_job_need_not_be_a_multiple_of_the_others_gcd() {
    let instance = Instance::new(3, vec![107, 24, 24, 24, 30, 30, 30, 30]).unwrap();
    assert_eq!(certified_optimum(&instance, Objective::Makespan), 107);
}

#[test]
fn the_whole_suite_is_certified_and_no_criterion_s_schedule_beats_another_s_optimum() {
    for case in suite::paper(suite::DEFAULT_SEED) {
        let optima = Objective::ALL.map(|objective| certified_optimum(&case.instance, objective));
        let balanced = solve(&case.instance, Objective::Nsswd).schedule.unwrap().criteria();
        assert!(
            Objective::ALL
                .iter()
                .zip(optima)
                .all(|(&objective, optimum)| optimum <= balanced.value(objective)),
            "{}",
            case.name
        );
    }
}

#[test]
fn few_jobs_a_machine_are_certified_at_any_scale_of_time() {
    for (seed, (machines, jobs, times)) in
        (0..).zip([(24, 54, 54..=216), (30, 60, 200..=900), (16, 40, 1..=500_000), (10, 22, 1..=1 << 40)])
    {
        for objective in Objective::ALL {
            certified_optimum(&uniform(seed, machines, jobs, times.clone()), objective);
        }
    }
}

/// Hundreds of kinds, so that an outline of the LP comes first.
#[test]
fn many_kinds_are_certified_where_level_loads_are_out_of_reach() {
    let bell = |seed| uniform(seed, 1, 400, 200..=900);
    let times = bell(1).times().iter().zip(bell(2).times()).map(|(a, b)| a + b).collect();
    let instance = Instance::new(190, times).unwrap();
    let level = evenload_problem::level(instance.total(), 190);
    assert!(certified_optimum(&instance, Objective::Nsswd) > level + 1000);
    assert!(certified_optimum(&instance, Objective::Makespan) > u128::from(instance.total() / 190 + 1));
}

#[test]
fn times_in_a_narrow_band_are_certified() {
    for objective in Objective::ALL {
        certified_optimum(&uniform(3, 15, 50, 90_000..=110_000), objective);
    }
}

#[test]
fn large_times_are_certified_by_enumeration_and_by_differencing() {
    for (machines, jobs) in [(2, 30), (4, 28), (3, 300), (50, 5000)] {
        for objective in Objective::ALL {
            certified_optimum(&uniform(7, machines, jobs, 1..=1 << 36), objective);
        }
    }
}

#[test]
fn a_few_huge_jobs_among_many_small_ones_do_not_exhaust_memory() {
    let huge = uniform(1, 3, 31, 1 << 43..=1 << 44);
    let times = [huge.times(), uniform(2, 3, 5000, 1..=9).times()].concat();
    let outcome =
        evenload_solver::solve(&Instance::new(3, times).unwrap(), Method::Bnb, Duration::from_secs(2));
    assert!(outcome.unwrap().schedule.unwrap().criteria().range < 1 << 43);
}

#[test]
fn nothing_overflows_at_the_limits() {
    let total = u128::from(MAX_TOTAL_TIME);
    let one_job = Instance::new(MAX_MACHINES, vec![MAX_TOTAL_TIME]).unwrap();
    assert_eq!(
        Objective::ALL.map(|objective| certified_optimum(&one_job, objective)),
        [total * total, total, total]
    );

    let nsswd = solve(&one_job, Objective::Nsswd).schedule.unwrap().criteria().nsswd(&one_job);
    assert!(
        (nsswd / (MAX_MACHINES as f64 * (MAX_MACHINES - 1) as f64).sqrt() - 1.0).abs() < 1e-12,
        "{nsswd}"
    );

    let third = MAX_TOTAL_TIME / 3;
    let three_jobs = Instance::new(2, vec![third + 1, third, third]).unwrap();
    assert_eq!(certified_optimum(&three_jobs, Objective::Range), u128::from(third) - 1);

    let most_jobs = Instance::new(MAX_MACHINES, vec![MAX_TOTAL_TIME / MAX_JOBS as u64; MAX_JOBS]).unwrap();
    assert_eq!(certified_optimum(&most_jobs, Objective::Nsswd), total * total / MAX_MACHINES as u128);
}

/// Scaled up to the largest total, with times that have no common factor.
fn at_the_limit(instance: &Instance, rng: &mut Rng) -> Instance {
    let factor = (MAX_TOTAL_TIME - 1000 * instance.jobs() as u64) / instance.total().max(1);
    let mut times: Vec<u64> = instance.times().iter().map(|time| time * factor + rng.u64(..1000)).collect();
    let rest = MAX_TOTAL_TIME - times.iter().sum::<u64>();
    times.first_mut().into_iter().for_each(|first| *first += rest);
    Instance::new(instance.machines(), times).unwrap()
}

#[test]
fn each_criterion_agrees_with_exhaustive_search_at_the_largest_total() {
    let mut rng = Rng::with_seed(19);
    for _ in 0..500 {
        let instance = at_the_limit(&oracle::random_instance(&mut rng, 9), &mut rng);
        for objective in Objective::ALL {
            let optimum = oracle::values(&instance, objective)[0];
            assert_eq!(certified_optimum(&instance, objective), optimum, "{objective} of {instance:?}");
        }
    }
}

/// These need not be proved in the time, but whatever is claimed must hold.
#[test]
fn every_shape_of_instance_has_a_checked_bound_at_the_largest_total() {
    let mut rng = Rng::with_seed(20);
    for case in suite::everyday(1).iter().step_by(7) {
        let instance = at_the_limit(&case.instance, &mut rng);
        for objective in Objective::ALL {
            let outcome =
                evenload_solver::solve(&instance, Method::bnb(objective), Duration::from_millis(150))
                    .unwrap();
            let bound = match outcome.bound {
                Bound::SumSquares(bound) => bound,
                Bound::Range(bound) | Bound::Makespan(bound) => bound.into(),
                other => panic!("{other:?}"),
            };
            let certificate = outcome.certificate.or(outcome.bound_certificate).unwrap();
            let verdict = evenload_checker::check_bound(&instance, objective, bound, &certificate);
            assert_eq!(verdict, Ok(()), "{objective} of {}", case.name);
        }
    }
}

#[test]
fn a_search_that_no_limit_cuts_short_is_deterministic() {
    for case in suite::paper(3).iter().filter(|case| case.instance.machines() >= 60) {
        assert_eq!(solve(&case.instance, Objective::Nsswd), solve(&case.instance, Objective::Nsswd));
    }
}

#[test]
fn a_search_cut_short_has_a_schedule_and_a_certified_bound_below_the_optimum() {
    let mut unfinished = 0;
    for (instance, known) in reference(include_str!("../../../data/benchmark-like-optima.jsonl")) {
        let outcome = evenload_solver::solve(&instance, Method::Bnb, Duration::ZERO).unwrap();
        let Bound::SumSquares(bound) = outcome.bound else { panic!("{:?}", outcome.bound) };
        let optimum = known["sum_squares"].as_u64().unwrap().into();
        assert!((bound..=outcome.schedule.unwrap().criteria().sum_squares).contains(&optimum));
        if let Some(certificate) = &outcome.bound_certificate {
            assert_eq!(
                evenload_checker::check_bound(&instance, Objective::Nsswd, bound, certificate),
                Ok(())
            );
            unfinished += 1;
        }
    }
    assert!(unfinished > 100);
}

#[test]
fn a_long_search_shows_ever_better_schedules() {
    let (instance, mut shown) = (uniform(1, 3, 48, 1..=1 << 46), Vec::new());
    let mut observe = |schedule: &evenload_problem::Schedule| shown.push(schedule.criteria().sum_squares);
    let outcome =
        evenload_solver::solve_observed(&instance, Method::Bnb, Duration::MAX, &mut observe).unwrap();
    assert!(shown.is_sorted_by(|a, b| a > b));
    assert!(*shown.last().unwrap() >= outcome.schedule.unwrap().criteria().sum_squares);
}
