//! Huge and deep certificates. Each is refused before the work or the memory is spent.

use evenload_checker::{Limit, Reason};
use evenload_problem::Objective::{Makespan, Nsswd};
use evenload_problem::certificate::{
    Certificate, FormatError, MAX_BYTES, MAX_COVERED_JOBS, MAX_DEPTH, MAX_SETS,
};

use crate::{cap, prices, verdict};

fn too_large(step: usize, limit: Limit) -> Result<(), (Option<usize>, Reason)> {
    Err((Some(step), Reason::TooLarge(limit)))
}

#[test]
fn a_deep_tree_is_refused_before_any_step_is_checked() {
    let steps = vec![r#"{"pair": [9, 9]}"#; 100_000].join(",");
    assert_eq!(verdict(2, &[3, 2, 2], Nsswd, 25, &steps), too_large(MAX_DEPTH, Limit::Depth));
}

#[test]
fn a_table_too_wide_is_never_made() {
    let times = &[(1 << 45) + 1, 1 << 45, 1 << 45];
    assert_eq!(
        verdict(2, times, Makespan, 1 << 46, &prices(0, 0, &[1, 1], &[])),
        too_large(0, Limit::Memory)
    );
    assert_eq!(verdict(2, times, Makespan, 1 << 46, &prices(0, 40, &[1, 1], &[])), Ok(()));
}

#[test]
fn a_cover_takes_the_most_jobs_and_no_more() {
    for (jobs, reason) in [(0, Reason::BetterSchedule), (1, Reason::TooLarge(Limit::Memory))] {
        let times = vec![1; MAX_COVERED_JOBS + jobs];
        assert_eq!(verdict(2, &times, Makespan, 200, r#""search""#), Err((Some(0), reason)));
    }
}

#[test]
fn a_cover_has_memory_for_the_stated_number_of_sets() {
    let counts = [63, 15, 15, 15, 15];
    assert_eq!(counts.iter().map(|count| count + 1).product::<usize>(), MAX_SETS);
    let times: Vec<u64> =
        counts.into_iter().zip(1000..).flat_map(|(count, size)| vec![size; count]).collect();
    assert_eq!(verdict(2, &times, Makespan, 1 << 40, r#""search""#), Err((Some(0), Reason::BetterSchedule)));
}

#[test]
fn the_deepest_tree_may_have_all_its_cases_waiting_through_many_steps() {
    let mut steps = vec![cap(r#""load""#, true, 100, 0); MAX_DEPTH - 1];
    steps.push(r#"{"fill": [[]]}"#.to_owned());
    steps.extend(vec![r#"{"sand": {"kinds": 0, "level": 0}}"#.to_owned(); 5000]);
    steps.extend(vec![r#""level""#.to_owned(); MAX_DEPTH]);
    assert_eq!(verdict(2, &[2, 1, 1], Makespan, 2, &steps.join(",")), Ok(()));
}

#[test]
fn a_text_too_long_too_nested_or_of_a_later_version_is_not_read() {
    assert!(matches!(Certificate::from_json(&" ".repeat(MAX_BYTES + 1)), Err(FormatError::TooLarge(_))));
    let nested = format!(r#"{{"version": 1, "steps": {}}}"#, "[".repeat(1_000_000));
    assert!(matches!(Certificate::from_json(&nested), Err(FormatError::Malformed(_))));
    let later = r#"{"version": 4, "tree": {}}"#;
    assert!(matches!(Certificate::from_json(later), Err(FormatError::UnknownVersion(4))));
}
