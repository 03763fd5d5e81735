use evenload_checker::{Reason, check};
use evenload_problem::Objective::{Makespan, Nsswd, Range};
use evenload_problem::certificate::{Certificate, Step};
use evenload_problem::{Instance, Schedule, ScheduleError};

use crate::{cap, prices, verdict};

const LEVEL: &str = r#""level""#;
const SEARCH: &str = r#""search""#;

/// On two machines the only level schedule is 5 + 3 and 4 + 4.
const FOUR: &[u64] = &[5, 4, 4, 3];
/// On two machines the best loads are 9 and 11, and no job set has a load of 10.
const ODD: &[u64] = &[6, 6, 5, 3];

#[test]
fn the_level_bound_holds_after_peeling_and_dividing() {
    // 50 sits alone, and 4, 4, 2 make loads of 6 and 4.
    let times = &[4, 0, 50, 2, 4];
    for (objective, optimum) in [(Nsswd, 2552), (Range, 46), (Makespan, 50)] {
        assert_eq!(verdict(3, times, objective, optimum, LEVEL), Ok(()));
        assert_eq!(verdict(3, times, objective, optimum + 1, LEVEL), Err((Some(0), Reason::LevelTooLow)));
    }
}

#[test]
fn crowding_counts_the_largest_jobs() {
    let times = &[10, 9, 8, 1];
    let crowding = |jobs| format!(r#"{{"crowding": {{"jobs": {jobs}}}}}"#);
    for (objective, optimum) in [(Nsswd, 17 * 17 + 11 * 11), (Range, 6), (Makespan, 17)] {
        assert_eq!(verdict(2, times, objective, optimum, &crowding(3)), Ok(()));
        assert_eq!(
            verdict(2, times, objective, optimum + 1, &crowding(3)),
            Err((Some(0), Reason::CrowdingTooLow))
        );
        assert_eq!(
            verdict(2, times, objective, optimum, &crowding(4)),
            Err((Some(0), Reason::CrowdingTooLow))
        );
        assert_eq!(verdict(2, times, objective, optimum, &crowding(5)), Err((Some(0), Reason::NoSuchJobs)));
    }
}

#[test]
fn the_search_finds_exactly_the_better_schedules() {
    for (objective, optimum) in [(Nsswd, 202), (Range, 2), (Makespan, 11)] {
        assert_eq!(verdict(2, ODD, objective, optimum, SEARCH), Ok(()));
        assert_eq!(verdict(2, ODD, objective, optimum + 1, SEARCH), Err((Some(0), Reason::BetterSchedule)));
    }
}

#[test]
fn the_price_bound_gives_one_verdict_at_every_grain() {
    // Below a makespan of 17 no machine holds two of the three large jobs.
    let times = &[10, 9, 8, 1];
    for grain in 0..8 {
        let steps = prices(0, grain, &[1, 1, 1, 0], &[]);
        assert_eq!(verdict(2, times, Makespan, 17, &steps), Ok(()));
        assert_eq!(
            verdict(2, times, Makespan, 18, &steps),
            Err((Some(0), Reason::PricesTooLow { load: 17 }))
        );
    }
}

#[test]
fn costs_count_towards_the_charge_at_the_exponent_s_scale() {
    // Below 412 a load is from 11 to 17. The sets 10 + 1 and 9 + 8 cost 6 and 3, and the budget is 9.
    // At these prices both are charged 0, which reaches the budget and does not pass it.
    let times = &[10, 9, 8, 1];
    let steps = prices(4, 0, &[96, 24, 24, 0], &[]);
    assert_eq!(verdict(2, times, Nsswd, 412, &steps), Err((Some(0), Reason::PricesTooLow { load: 11 })));
    assert_eq!(verdict(2, times, Nsswd, 410, &steps), Ok(()));
}

#[test]
fn a_pair_is_joined_in_one_case_and_kept_apart_in_the_other() {
    // A makespan of 8 needs 5 + 3 and 4 + 4. With the two 4s apart, the 4s have no set at all.
    let apart = prices(0, 0, &[0, 1, 0], &[]);
    let steps = format!(r#"{{"pair": [1, 1]}}, {SEARCH}, {apart}"#);
    assert_eq!(verdict(2, FOUR, Makespan, 9, &steps), Err((Some(1), Reason::BetterSchedule)));
    // Joining 5 and 4 overloads a machine, but keeping them apart leaves 4 + 4.
    let steps = format!(r#"{{"pair": [0, 1]}}, {LEVEL}, {apart}"#);
    assert_eq!(verdict(2, FOUR, Makespan, 9, &steps), Err((Some(2), Reason::PricesTooLow { load: 8 })));
}

#[test]
fn a_pair_needs_its_jobs() {
    for (steps, at, reason) in [
        (r#"{"pair": [0, 0]}, "level", "level""#, 0, Reason::NoSuchJobs),
        (r#"{"pair": [0, 3]}, "level", "level""#, 0, Reason::NoSuchJobs),
        (r#"{"pair": [0, 1]}, "level", {"pair": [1, 0]}, "level", "level""#, 2, Reason::AlreadyApart),
    ] {
        assert_eq!(verdict(2, FOUR, Makespan, 9, steps), Err((Some(at), reason)));
    }
}

#[test]
fn a_cap_closes_the_case_that_breaks_it_and_not_the_other() {
    // Both machines have two jobs. So "at most one has more than one job" is refuted by a penalty,
    // and "none has one job or fewer" is not.
    let (branch, leaf) = (cap(r#"{"jobs_from": 1}"#, true, 1, 1), prices(0, 0, &[0, 0, 0], &[1]));
    let steps = format!("{branch}, {leaf}, {leaf}");
    assert_eq!(verdict(2, FOUR, Makespan, 9, &steps), Err((Some(2), Reason::PricesTooLow { load: 8 })));

    let steps = format!("{}, {LEVEL}, {LEVEL}", cap(r#""load""#, false, 8, 0));
    assert_eq!(verdict(2, FOUR, Range, 1, &steps), Err((Some(2), Reason::LevelTooLow)));
    let steps = format!("{}, {LEVEL}, {LEVEL}", cap(r#""load""#, false, 8, 2));
    assert_eq!(verdict(2, FOUR, Range, 1, &steps), Err((Some(0), Reason::NoSuchMachines)));
}

#[test]
fn prices_must_be_as_many_and_as_small_as_the_format_says() {
    let wrong_count = Reason::WrongPriceCount { given: 2, needed: 3 };
    assert_eq!(verdict(2, ODD, Nsswd, 202, &prices(0, 0, &[0, 0], &[])), Err((Some(0), wrong_count)));
    for steps in [
        prices(0, 0, &[0, 0, i64::MIN], &[]),
        prices(101, 0, &[0; 3], &[]),
        prices(0, 64, &[0; 3], &[]),
        prices(100, 0, &[0; 3], &[]),
    ] {
        assert_eq!(verdict(2, ODD, Nsswd, 204, &steps), Err((Some(0), Reason::PriceOutOfRange)));
    }
    // A negative penalty would reward the very machines that the cap limits.
    let steps = format!("{}, {}, {LEVEL}", cap(r#""load""#, true, 10, 1), prices(0, 0, &[0; 3], &[-1]));
    assert_eq!(verdict(2, ODD, Nsswd, 204, &steps), Err((Some(1), Reason::PriceOutOfRange)));
}

#[test]
fn the_steps_must_form_one_tree() {
    assert_eq!(verdict(2, FOUR, Range, 0, ""), Err((None, Reason::OpenCases(1))));
    assert_eq!(verdict(2, FOUR, Range, 0, r#"{"pair": [0, 1]}"#), Err((None, Reason::OpenCases(2))));
    assert_eq!(verdict(2, FOUR, Range, 0, r#""level", "level""#), Err((Some(1), Reason::SurplusStep)));
}

#[test]
fn a_schedule_is_added_up_again_for_the_instance_at_hand() {
    let [even, uneven, longer] =
        [vec![1, 1], vec![2, 2, 2, 2], vec![3, 1, 1, 1]].map(|times| Instance::new(2, times).unwrap());
    let level = Certificate::new(vec![Step::Level]);
    let reason = |instance, schedule: &Schedule| check(instance, Range, schedule, &level).unwrap_err().reason;
    assert_eq!(reason(&longer, &Schedule::new(&uneven, vec![0, 0, 1, 1]).unwrap()), Reason::LevelTooLow);
    let misfit = ScheduleError::WrongLength { assigned: 2, jobs: 4 };
    assert_eq!(reason(&longer, &Schedule::new(&even, vec![0, 1]).unwrap()), Reason::Schedule(misfit));
}
