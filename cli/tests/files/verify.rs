//! `verify FILE`.

use serde_json::{Value, json};

use crate::{assert_is_bad_input, run, stdout};

const JOBS: &str =
    r#"{"name": "eight", "machines": 3, "processing_times": [28, 38, 35, 50, 23, 40, 94, 87]}"#;

fn solved(flags: &str) -> Value {
    serde_json::from_str(&stdout(&format!("solve - --json --certificate {flags}"), JOBS)).unwrap()
}

#[track_caller]
fn assert_fails(line: &Value, message: &str) {
    let output = run("verify -", &format!("{}\n{line}\n", solved("")));
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    assert!(stderr.contains("standard input, line 2 (eight)") && stderr.contains(message), "{stderr}");
}

/// The line with only the fields that say what is claimed, and another assignment.
fn reassigned(status: &str, assignment: Value) -> Value {
    let line = solved("");
    let mut bare = json!({"status": status, "assignment": assignment});
    for field in ["name", "method", "machines", "processing_times", "certificate"] {
        bare[field] = line[field].clone();
    }
    bare
}

#[test]
fn honest_lines_hold_under_each_criterion() {
    let lines = ["nsswd", "range", "makespan"].map(|name| solved(&format!("--objective {name}")).to_string());
    assert_eq!(
        stdout("verify -", &lines.join("\r\n\r\n")),
        "3 results checked and correct: 3 optimal and certified\n"
    );
}

#[test]
fn the_largest_values_survive_the_round_trip() {
    let jobs = r#"{"machines": 2, "processing_times": [333333333333331, 333333333333332, 333333333333337]}"#;
    let line = stdout("solve - --json --certificate", jobs);
    assert_eq!(stdout("verify -", &line), "1 result checked and correct: 1 optimal and certified\n");
}

#[test]
fn each_wrong_value_is_named() {
    for field in ["sum_squares", "range", "makespan", "nsswd", "objective", "bound"] {
        let mut line = solved("");
        line[field] = json!(7);
        assert_fails(&line, &format!("`{field}` is 7"));
    }
    for (field, value, message) in [
        ("loads", json!([1, 2, 3]), "`loads` are not the assignment's"),
        ("sum_squares_bound", json!(99_999), "more than is proved"),
        ("range_bound", json!(1), "more than is proved"),
        ("assignment", json!([0]), "1 entries for 8 jobs"),
        ("assignment", json!(null), "there is no assignment"),
        ("status", json!("no_solution"), "there is an assignment"),
        ("certificate", json!(null), "there is no certificate"),
        ("certificate", json!({"version": 4}), "has version 4"),
        ("certificate", json!({"version": 1, "steps": ["level"]}), "step 0: the level bound"),
    ] {
        let mut line = solved("");
        line[field] = value;
        assert_fails(&line, message);
    }
}

#[test]
fn a_worse_schedule_cannot_borrow_the_certificate() {
    assert_fails(&reassigned("optimal", json!([0, 0, 0, 1, 1, 1, 2, 2])), "the certificate fails: step 0");
}

#[test]
fn a_bound_above_the_level_needs_a_certificate_of_its_own() {
    let optimum = solved("")["sum_squares"].as_u64().unwrap();
    let mut line = reassigned("feasible", json!([0, 0, 0, 1, 1, 1, 2, 2]));
    assert_eq!(
        stdout("verify -", &line.to_string()),
        "1 result checked and correct: 0 optimal and certified\n"
    );
    line["sum_squares_bound"] = json!(optimum);
    assert_fails(&line, "the bound cannot be checked");
    line["bound_certificate"] = line["certificate"].take();
    assert_eq!(
        stdout("verify -", &line.to_string()),
        "1 result checked and correct: 0 optimal and certified\n"
    );
    line["sum_squares_bound"] = json!(optimum + 2);
    assert_fails(&line, "the bound's certificate fails");
}

#[test]
fn a_solve_that_ran_out_of_time_holds_with_its_bound() {
    let times: Vec<u64> = (1..=61).map(|job| 1_000_000_000 + job * job * 7919).collect();
    let jobs = json!({"machines": 20, "processing_times": times}).to_string();
    let line = stdout("solve - --json --certificate --time-limit 1us", &jobs);
    assert!(line.contains(r#""bound_certificate":{"version":1,"steps":[{"crowding""#), "{line}");
    assert_eq!(stdout("verify -", &line), "1 result checked and correct: 0 optimal and certified\n");
}

#[test]
fn what_is_not_a_result_is_bad_input() {
    assert_is_bad_input("verify -", "", "standard input: there are no results");
    assert_is_bad_input("verify -", &stdout("solve - --json", JOBS), "line 1: not a line of");
    assert_is_bad_input("verify missing.jsonl", "", "missing.jsonl");
}

#[test]
fn the_archives_of_the_published_study_hold_and_have_the_digests_on_its_page() {
    let results = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/results");
    let page = std::fs::read_to_string(format!("{results}/paper-study.md")).unwrap();
    for name in ["paper-60s", "variants"] {
        let findings = stdout(&format!("verify {results}/study/{name}.zip"), "");
        assert!(page.contains(findings.split_whitespace().last().unwrap()), "{findings}");
    }
}
