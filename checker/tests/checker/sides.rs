//! The split into the crowded machines and the others.

use evenload_checker::Reason;
use evenload_problem::Objective::{Makespan, Nsswd, Range};

use crate::verdict;

/// On four machines the four small jobs make two pairs, at best 205 and 209. The others sit alone.
const TIMES: &[u64] = &[130, 121, 109, 104, 101, 100];

fn sides(jobs: usize, bound: u64) -> String {
    format!(r#"{{"sides": {{"jobs": {jobs}, "bound": {bound}}}}}, "search", "search""#)
}

#[test]
fn the_two_sides_prove_the_optimum_and_no_more() {
    // The best pairs are 109 + 100 and 104 + 101, whose squares are 8 above level.
    let squares = 209 * 209 + 205 * 205 + 130 * 130 + 121 * 121;
    for (objective, optimum, bound) in [(Nsswd, squares, 8), (Range, 88, 209), (Makespan, 209, 209)] {
        assert_eq!(verdict(4, TIMES, objective, optimum, &sides(6, bound)), Ok(()), "{objective}");
        let refusal = verdict(4, TIMES, objective, optimum + 1, &sides(6, bound));
        assert_eq!(refusal, Err((Some(2), Reason::BetterSchedule)), "{objective}");
    }
}

#[test]
fn sides_are_refused_where_other_jobs_could_share_the_crowded_machines() {
    // With 121 in place of 109 the pairs carry 426, which is 213 each.
    assert_eq!(verdict(4, TIMES, Makespan, 214, &sides(6, 209)), Err((Some(0), Reason::CrowdingTooLow)));
    assert_eq!(verdict(4, TIMES, Makespan, 209, &sides(4, 209)), Err((Some(0), Reason::CrowdingTooLow)));
    assert_eq!(verdict(4, TIMES, Makespan, 209, &sides(7, 209)), Err((Some(0), Reason::NoSuchJobs)));
    let after_sand = format!(r#"{{"sand": {{"kinds": 5, "level": 0}}}}, {}"#, sides(5, 209));
    assert_eq!(verdict(4, TIMES, Makespan, 209, &after_sand), Err((Some(1), Reason::MisplacedSand)));
}
