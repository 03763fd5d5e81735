//! Lists of job sets, and caps on the jobs of a few kinds.

use evenload_checker::Reason;
use evenload_problem::Objective::Makespan;

use crate::{cap, prices, verdict};

/// On two machines a makespan of 20 needs two loads of 20, and only 12 + 8 and 11 + 9 make one.
const TIMES: &[u64] = &[12, 11, 9, 8];

fn list(kinds: &[i64], least: i64) -> String {
    format!(
        r#"{{"list": {{"prices": {{"exponent": 0, "grain": 0, "kinds": {kinds:?}, "caps": []}}, "least": {least}}}}}"#
    )
}

#[test]
fn a_list_keeps_every_set_of_a_better_schedule() {
    // At these prices the two sets are charged −5 and −1, and the machines −6 in all.
    let steps = |least| [list(&[5, 1, 0, 0], least), prices(0, 0, &[0, 1, 0, 0], &[])].join(",");
    assert_eq!(
        verdict(2, TIMES, Makespan, 21, &steps(-5)),
        Err((Some(1), Reason::PricesTooLow { load: 20 }))
    );
    assert_eq!(
        verdict(2, TIMES, Makespan, 21, &steps(-4)),
        Err((Some(0), Reason::PricesTooLow { load: 20 }))
    );
}

#[test]
fn of_three_jobs_only_one_machine_can_have_two() {
    let steps = |kinds: &str| {
        [&cap(&format!(r#"{{"among": {kinds}}}"#), false, 1, 0), r#""level""#, r#""level""#].join(",")
    };
    // The first case has two of the jobs on each machine.
    assert_eq!(verdict(2, TIMES, Makespan, 21, &steps("[0, 1, 2]")), Err((Some(2), Reason::LevelTooLow)));
    assert_eq!(
        verdict(2, &[12, 11, 9, 9], Makespan, 22, &steps("[0, 1, 2]")),
        Err((Some(1), Reason::LevelTooLow))
    );
}
