//! The switches and thresholds change the work, and never the optimum. The statistics account for that work.

use std::time::Duration;

use evenload_problem::{Instance, Method, Objective, Outcome, Status};
use evenload_solver::{Settings, Statistics, Tuning, solve_with};

use super::{certified_optimum, uniform};

fn solve_tuned(instance: &Instance, objective: Objective, assignments: &[&str]) -> (Outcome, Statistics) {
    let (mut tuning, statistics) = (Tuning::DEFAULT, Statistics::default());
    assignments.iter().for_each(|assignment| tuning.set(assignment).unwrap());
    let mut settings = Settings::new(Duration::MAX);
    (settings.tuning, settings.statistics) = (&tuning, Some(&statistics));
    (solve_with(instance, Method::bnb(objective), &settings, &mut |_| {}).unwrap(), statistics)
}

/// Between them they need a tree, a cover search and sides.
fn instances() -> [Instance; 3] {
    [uniform(1, 16, 40, 200..=900), uniform(2, 6, 22, 1..=1 << 40), uniform(3, 5, 17, 90_000..=110_000)]
}

#[test]
fn a_technique_that_is_off_does_no_work_and_the_others_find_the_same_optimum() {
    for (instance, objective) in
        instances().iter().flat_map(|it| Objective::ALL.map(|objective| (it, objective)))
    {
        let optimum = certified_optimum(instance, objective);
        for (name, _) in Statistics::default().work() {
            let (outcome, statistics) = solve_tuned(instance, objective, &[&format!("{name}=off")]);
            assert_eq!(outcome.status(), Status::Optimal, "{name}");
            assert_eq!(outcome.schedule.unwrap().criteria().value(objective), optimum, "{name}");
            assert!(statistics.work().contains(&(name, 0)));
        }
    }
}

/// The ends of each range are read from the message that refuses a value.
#[test]
fn no_threshold_at_either_end_of_its_range_gives_a_false_bound() {
    let table = Tuning::DEFAULT.to_string();
    let optima =
        instances().map(|instance| Objective::ALL.map(|objective| certified_optimum(&instance, objective)));
    let mut tried = 0;
    for name in table.lines().map(|line| line.split_once('=').unwrap().0) {
        let refusal = Tuning::DEFAULT.clone().set(&format!("{name}=-1")).unwrap_err();
        let Some((_, range)) = refusal.split_once("a number in ") else { continue };
        for end in range.split("..=") {
            for (place, instance) in instances().iter().enumerate() {
                let (which, assignment) = ((tried + place) % 3, format!("{name}={end}"));
                let (objective, optimum) = (Objective::ALL[which], optima[place][which]);
                let (outcome, _) = solve_tuned(instance, objective, &[&assignment, "most_work=10000000"]);
                let (_, bound) = outcome.bound.parts().unwrap();
                assert!(bound <= optimum, "{assignment}");
                if let Some(proof) = outcome.certificate.or(outcome.bound_certificate) {
                    assert_eq!(
                        evenload_checker::check_bound(instance, objective, bound, &proof),
                        Ok(()),
                        "{assignment}"
                    );
                }
            }
            tried += 1;
        }
    }
    assert!(tried > 100, "{tried}");
}

#[test]
fn a_search_with_every_technique_off_still_ends_at_its_time_limit() {
    let mut tuning = Tuning::DEFAULT;
    Statistics::default().work().iter().for_each(|(name, _)| tuning.set(&format!("{name}=off")).unwrap());
    let mut settings = Settings::new(Duration::from_millis(20));
    settings.tuning = &tuning;
    let outcome = solve_with(&instances()[0], Method::Bnb, &settings, &mut |_| {}).unwrap();
    assert_eq!(outcome.status(), Status::Feasible);
}

#[test]
fn the_statistics_add_up_to_the_limit_of_work_which_ends_each_run_at_the_same_place() {
    let instance = uniform(4, 30, 100, 1..=1_000_000);
    let [(first, statistics), (second, again)] =
        [(); 2].map(|()| solve_tuned(&instance, Objective::Nsswd, &["most_work=200000000"]));
    assert_eq!((first.status(), &first, statistics.work()), (Status::Feasible, &second, again.work()));
    let work: Vec<u64> =
        statistics.work().into_iter().map(|(_, work)| work).filter(|&work| work > 0).collect();
    // Each round also counts 1,000 that belong to no technique.
    assert!(
        work.len() >= 3 && (199_900_000..220_000_000).contains(&work.iter().sum::<u64>()),
        "{statistics}"
    );
}

#[test]
fn a_wrong_name_or_value_is_refused_with_what_would_be_right() {
    let refusal = |assignment| Tuning::DEFAULT.clone().set(assignment).unwrap_err();
    assert_eq!(refusal("cover=0"), "cover must be on or off");
    assert_eq!(refusal("few_jobs=129"), "few_jobs must be a number in 0..=128");
    assert_eq!(refusal("good_gain=NaN"), "good_gain must be a number in 0.0..=1.0");
    assert!(refusal("speed=9").contains("\nfew_jobs=20 "));
}
