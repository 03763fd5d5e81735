//! A cover in cases.

use evenload_checker::Reason;
use evenload_problem::Objective::Makespan;

use crate::verdict;

/// On two machines, the one schedule with a makespan of 20 has the kinds 0 and 3 together, and 1 and 2.
const TIMES: &[u64] = &[12, 11, 9, 8];
const RANK: &str = r#"{"rank": {"exponent": 0, "grain": 0, "kinds": [0, 0, 0, 0], "caps": []}}"#;

fn held(jobs: &str, family: &str) -> String {
    format!(
        r#"{{"hold": {{"charge": 0, "jobs": {jobs}, "family": {family}}}}}, "search", "search", "search""#
    )
}

#[test]
fn the_better_schedule_is_in_the_case_where_the_first_set_of_the_family_ranks() {
    let (before, at, after) = (2, 3, 4);
    for (jobs, family, step) in [
        ("[0, 3]", "null", at),
        ("[1, 2]", "null", before),
        ("[0, 1]", "null", after),
        ("[1, 2]", "1", at),
        ("[0, 2]", "1", after),
        ("[1, 3]", "2", before),
    ] {
        let steps = format!("{RANK}, {}", held(jobs, family));
        assert_eq!(
            verdict(2, TIMES, Makespan, 21, &steps),
            Err((Some(step), Reason::BetterSchedule)),
            "{steps}"
        );
        assert_eq!(verdict(2, &[12, 11, 10, 7], Makespan, 21, &steps), Ok(()), "{steps}");
    }
}

#[test]
fn a_hold_needs_a_ranking_and_jobs_that_exist() {
    assert_eq!(verdict(2, TIMES, Makespan, 21, &held("[0, 3]", "null")), Err((Some(0), Reason::Unranked)));
    for (jobs, family) in [("[0, 0]", "null"), ("[3, 0]", "null"), ("[4]", "null"), ("[0, 3]", "4")] {
        let steps = format!("{RANK}, {}", held(jobs, family));
        assert_eq!(verdict(2, TIMES, Makespan, 21, &steps), Err((Some(1), Reason::NoSuchJobs)), "{steps}");
    }
}

#[test]
fn a_ranking_has_128_jobs_at_most() {
    let steps = r#"{"rank": {"exponent": 0, "grain": 0, "kinds": [0, 0], "caps": []}}, "search""#;
    let with = |jobs: usize| verdict(2, &[vec![10; jobs - 1], vec![1]].concat(), Makespan, 1000, steps);
    assert_eq!(with(128), Err((Some(1), Reason::BetterSchedule)));
    assert!(matches!(with(129), Err((Some(0), Reason::TooLarge(_)))));
}
