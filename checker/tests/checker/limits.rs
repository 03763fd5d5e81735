//! Huge and deep certificates. Each is refused before the work or the memory is spent.

use evenload_checker::{Limit, Reason};
use evenload_problem::Objective::{Makespan, Nsswd};
use evenload_problem::certificate::{Certificate, FormatError, MAX_BYTES, MAX_DEPTH};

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
fn a_search_of_too_many_jobs_or_sets_is_refused() {
    for jobs in [60, 65] {
        let times: Vec<u64> = (0..jobs).map(|job| (1 << 30) + job * job).collect();
        assert_eq!(verdict(2, &times, Makespan, 1 << 40, r#""search""#), too_large(0, Limit::Memory));
    }
}

#[test]
fn cases_that_wait_cannot_fill_the_memory() {
    let times: Vec<u64> = (1..=100_000).collect();
    let branches = vec![cap(r#"{"jobs_from": 5}"#, true, 1, 1); 100].join(",");
    let steps = format!("{branches},{}", vec![r#""level""#; 101].join(","));
    assert!(matches!(
        verdict(3, &times, Makespan, 1 << 40, &steps),
        Err((_, Reason::TooLarge(Limit::Memory)))
    ));
}

#[test]
fn a_text_too_long_too_nested_or_of_a_later_version_is_not_read() {
    assert!(matches!(Certificate::from_json(&" ".repeat(MAX_BYTES + 1)), Err(FormatError::TooLarge(_))));
    let nested = format!(r#"{{"version": 1, "steps": {}}}"#, "[".repeat(1_000_000));
    assert!(matches!(Certificate::from_json(&nested), Err(FormatError::Malformed(_))));
    let later = r#"{"version": 3, "tree": {}}"#;
    assert!(matches!(Certificate::from_json(later), Err(FormatError::UnknownVersion(3))));
}
