//! The three models against reference values and exhaustive search.

#![cfg(feature = "models")]

mod ruled;

use std::cmp::Ordering;
use std::time::Duration;

use evenload_problem::{Bound, Instance, Method, Outcome, Schedule, Status, suite};
use evenload_solver::{Settings, Variant, highs_version, solve, solve_observed, solve_with};
use fastrand::Rng;

const MODELS: [Method; 3] = [Method::Milp, Method::Miq1, Method::Miq2];
const AMPLE: Duration = Duration::from_secs(600);

/// The least value of `method`'s objective over every assignment.
fn optimum(instance: &Instance, method: Method) -> Bound {
    let machines = instance.machines() as u32;
    let value = |code: u32| {
        let assignment = (0..instance.jobs() as u32).map(|job| code / machines.pow(job) % machines).collect();
        method.exact_objective(&Schedule::new(instance, assignment).unwrap().criteria())
    };
    // The last job may as well be on the first machine.
    let codes = 0..machines.pow(instance.jobs().saturating_sub(1) as u32);
    codes.map(value).min_by(|a, b| a.compare(b, instance).unwrap()).unwrap()
}

fn random_instance(random: &mut Rng, times: std::ops::RangeInclusive<u64>) -> Instance {
    let times = (0..random.usize(4..=8)).map(|_| random.u64(times.clone())).collect();
    Instance::new(random.usize(2..=4), times).unwrap()
}

/// An optimal status is the bound meeting the schedule, so a valid bound rules out a false one.
fn assert_bound_is_valid(instance: &Instance, outcome: &Outcome) {
    let order = outcome.bound.compare(&optimum(instance, outcome.method), instance);
    assert!(order.is_some_and(Ordering::is_le), "{outcome:?} on {instance:?}");
}

fn assert_proves_the_optimum(instance: &Instance, method: Method) {
    let outcome = solve(instance, method, AMPLE).unwrap();
    assert_eq!(outcome.status(), Status::Optimal, "{method} on {instance:?}");
    assert_bound_is_valid(instance, &outcome);
}

#[test]
fn each_model_gives_the_reference_values() {
    for line in include_str!("../../data/small-optima.jsonl").lines() {
        let known: serde_json::Value = serde_json::from_str(line).unwrap();
        let times = serde_json::from_value(known["processing_times"].clone()).unwrap();
        let instance = Instance::new(known["machines"].as_u64().unwrap() as usize, times).unwrap();
        for (method, key) in MODELS.into_iter().zip(["milp_objective", "nsswd", "miq2_objective"]) {
            let outcome = solve(&instance, method, AMPLE).unwrap();
            assert_eq!(outcome.status(), Status::Optimal, "{method} on {}", known["name"]);
            let found = outcome.bound.in_units_of(method, &instance);
            assert!((found - known[key].as_f64().unwrap()).abs() < 1e-11, "{method} on {}", known["name"]);
        }
    }
}

#[test]
fn each_model_agrees_with_exhaustive_search_under_rules() {
    let mut random = Rng::with_seed(4);
    for _ in 0..100 {
        let instance = ruled::random_instance(&mut random, 30);
        let all = ruled::all_criteria(&instance);
        for method in MODELS {
            let order = |a: &Bound, b: &Bound| a.compare(b, &instance).unwrap();
            let optimum = all.iter().map(|criteria| method.exact_objective(criteria)).min_by(order);
            let outcome = solve(&instance, method, AMPLE).unwrap();
            let status = if optimum.is_some() { Status::Optimal } else { Status::NoSolution };
            assert_eq!(outcome.status(), status, "{method} on {instance:?}");
            assert!(optimum.is_none_or(|it| order(&it, &outcome.bound).is_eq()), "{method} on {instance:?}");
        }
    }
}

#[test]
fn each_model_agrees_with_exhaustive_search() {
    let mut random = Rng::with_seed(1);
    // The last two need more chords than a search starts with.
    for times in [0..=5, 1..=100, 80..=100, 1..=1000, 2000..=4000] {
        for _ in 0..4 {
            let instance = random_instance(&mut random, times.clone());
            MODELS.into_iter().for_each(|method| assert_proves_the_optimum(&instance, method));
        }
    }
}

#[test]
fn the_three_models_have_three_different_objectives() {
    let instance = Instance::new(3, vec![28, 38, 35, 50, 23, 40, 94, 87]).unwrap();
    let [milp, miq1, miq2] =
        MODELS.map(|method| solve(&instance, method, AMPLE).unwrap().schedule.unwrap().criteria());
    assert!(milp.range < miq1.range && miq1.sum_squares < milp.sum_squares);
    assert!(miq1.sum_squares < miq2.sum_squares);
}

#[test]
fn degenerate_instances_are_proved() {
    let cases: [(usize, &[u64]); 6] = [
        (1, &[5, 7, 9]),
        (3, &[]),
        (3, &[0, 0, 0, 0]),
        (5, &[4, 9]),
        (3, &[7, 7, 7]),
        (2, &[1_000_000_000_000_000]),
    ];
    for (machines, times) in cases {
        let instance = Instance::new(machines, times.to_vec()).unwrap();
        MODELS.into_iter().for_each(|method| assert_proves_the_optimum(&instance, method));
    }
}

#[test]
fn huge_times_with_a_common_divisor_are_proved() {
    let times = [28, 38, 35, 50, 23, 40, 94, 87].map(|time| time * 2_000_000_000_003);
    let instance = Instance::new(3, times.to_vec()).unwrap();
    MODELS.into_iter().for_each(|method| assert_proves_the_optimum(&instance, method));
}

#[test]
fn very_uneven_loads_are_proved_up_to_the_longest_trusted_time() {
    let instance = Instance::new(4, vec![43_212, 62_767, 6_498, 65_536]).unwrap();
    MODELS.into_iter().for_each(|method| assert_proves_the_optimum(&instance, method));
}

#[test]
fn huge_times_get_a_schedule_and_a_valid_close_bound() {
    let mut random = Rng::with_seed(2);
    let near_equal = (1 << 46) - 1000..=1 << 46;
    for times in [1..=1 << 20, 1..=1 << 32, 1..=1 << 46, near_equal] {
        for _ in 0..2 {
            let instance = random_instance(&mut random, times.clone());
            for method in MODELS {
                let outcome = solve(&instance, method, AMPLE).unwrap();
                assert_bound_is_valid(&instance, &outcome);
                let [value, bound] = [outcome.objective().unwrap(), outcome.bound]
                    .map(|value| value.in_units_of(method, &instance));
                assert!(value - bound < 0.02, "{method} has {value} over {bound} on {instance:?}");
            }
        }
    }
}

#[test]
fn a_search_cut_short_at_any_point_has_a_valid_bound() {
    let mut random = Rng::with_seed(3);
    for microseconds in [0, 100, 1000, 3000, 10_000, 20_000, 50_000] {
        let instance = random_instance(&mut random, 1..=1000);
        for method in MODELS {
            let outcome = solve(&instance, method, Duration::from_micros(microseconds)).unwrap();
            assert_bound_is_valid(&instance, &outcome);
        }
    }
}

#[test]
fn a_hard_instance_ends_unproved_at_the_limit() {
    let cases = suite::paper(suite::DEFAULT_SEED);
    let hard = &cases.iter().find(|case| case.instance.machines() == 80).unwrap().instance;
    for method in MODELS {
        assert_ne!(solve(hard, method, Duration::from_millis(100)).unwrap().status(), Status::Optimal);
    }
}

#[test]
fn each_schedule_shown_is_better_than_the_last_and_the_last_is_returned() {
    let instance = Instance::new(3, vec![77, 98, 40, 99, 21, 87, 28, 27, 24]).unwrap();
    for method in MODELS {
        let mut shown = Vec::new();
        let outcome =
            solve_observed(&instance, method, AMPLE, &mut |schedule| shown.push(schedule.clone())).unwrap();
        let value = |schedule: &Schedule| method.exact_objective(&schedule.criteria());
        assert!(shown.is_sorted_by(|a, b| value(a).compare(&value(b), &instance) == Some(Ordering::Greater)));
        assert_eq!(shown.last(), outcome.schedule.as_ref());
    }
}

#[test]
fn an_instance_too_large_to_model_has_no_solution_and_the_level_bound() {
    let instance = Instance::new(100_000, (1..=1_000_000).collect()).unwrap();
    for method in MODELS {
        let outcome = solve(&instance, method, AMPLE).unwrap();
        assert_eq!((outcome.status(), outcome.bound), (Status::NoSolution, Bound::level(&instance, method)));
    }
}

#[test]
fn highs_is_newer_than_the_releases_with_a_wrong_presolve() {
    let version: Vec<u32> = highs_version().split('.').map(|part| part.parse().unwrap()).collect();
    assert!(version >= vec![1, 16], "{version:?}");
}

fn solve_variant(
    instance: &Instance,
    method: Method,
    [start, symmetry]: [&str; 2],
    limit: Duration,
) -> Outcome {
    let parameters =
        [("start", start), ("symmetry", symmetry)].map(|(name, value)| (name.to_owned(), value.to_owned()));
    let variant = Variant::of(parameters.iter().map(|(name, value)| (name, value))).unwrap();
    let mut settings = Settings::new(limit);
    settings.variant = &variant;
    solve_with(instance, method, &settings, &mut |_| {}).unwrap()
}

#[test]
fn every_variant_has_the_optimum_of_exhaustive_search() {
    let mut random = Rng::with_seed(9);
    for variant in [["lpt", "none"], ["lpt", "loads"], ["lpt", "jobs"], ["none", "loads"], ["none", "jobs"]] {
        for times in [0..=3, 1..=40, 30..=50, 1..=900] {
            let instance = random_instance(&mut random, times);
            for method in MODELS {
                let outcome = solve_variant(&instance, method, variant, AMPLE);
                assert_eq!(outcome.status(), Status::Optimal, "{method} {variant:?} on {instance:?}");
                let order = outcome.bound.compare(&optimum(&instance, method), &instance);
                assert_eq!(order, Some(Ordering::Equal), "{method} {variant:?} on {instance:?}");
            }
        }
    }
}

#[test]
fn a_start_from_lpt_is_a_schedule_even_with_no_time() {
    let instance = Instance::new(3, vec![28, 38, 35, 50, 23, 40, 94, 87]).unwrap();
    for method in MODELS {
        let started = solve_variant(&instance, method, ["lpt", "loads"], Duration::ZERO);
        assert_eq!(started.schedule.unwrap().loads(), [145, 125, 125]);
        assert_eq!(solve_variant(&instance, method, ["none", "loads"], Duration::ZERO).schedule, None);
    }
}
