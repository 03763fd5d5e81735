//! `verify` refuses a false proof, and ends within its stated memory on proofs that are made to pass it.

use serde_json::{Value, json};

use crate::support::Site;

/// The exit code and all that `verify` prints, when it is allowed 300 MB of data.
fn verdict(method: &str, machines: u64, jobs: Vec<(u64, u64)>, steps: Vec<Value>) -> (Option<i32>, String) {
    let (times, assignment): (Vec<_>, Vec<_>) = jobs.into_iter().unzip();
    let line = json!({"method": method, "status": "optimal", "machines": machines, "processing_times": times,
                      "assignment": assignment, "certificate": {"version": 2, "steps": steps}});
    let site = Site::closed();
    let output = site
        .limited("-d 292000", &["verify", &site.write("proof.jsonl", line.to_string())])
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[track_caller]
fn assert_ends(verdict: (Option<i32>, String), code: i32, words: &str) {
    assert!(verdict.0 == Some(code) && verdict.1.contains(words), "{verdict:?}");
}

fn prices(exponent: i8, grain: u8, kinds: usize, caps: usize) -> Value {
    json!({"exponent": exponent, "grain": grain, "kinds": vec![0; kinds], "caps": vec![0; caps]})
}

fn cap(limit: u64) -> Value {
    json!({"cap": {"measure": "load", "above": true, "limit": limit, "at_most": 0}})
}

#[test]
fn a_false_proof_whose_costs_pass_128_bits_is_refused() {
    let jobs = (0..200_000).map(|job| ([600_000_000_001, 399_999_999_999][job as usize / 100_000], job / 2));
    let steps = vec![
        json!({"sand": {"kinds": 0, "level": 10u64.pow(17)}}),
        json!({"prices": prices(-100, 50, 0, 0)}),
    ];
    assert_ends(
        verdict("bnb", 100_000, jobs.collect(), steps),
        1,
        "step 1: the step's numbers are too large",
    );
}

#[test]
fn the_lists_of_waiting_cases_count_as_memory() {
    let jobs = (0..150).map(|job| (10_000, job / 2)).chain((1..=18).map(|time| (time, 99)));
    let list = |round: usize| json!({"list": {"prices": prices(0, 10, 19 + round, round), "least": 0}});
    let rounds = (0..70).flat_map(|round| [list(round), cap(1_000_000), json!({"pair": [0, 0]})]);
    let steps = rounds.chain(vec![json!("level"); 141]).collect();
    assert_ends(verdict("bnb-makespan", 100, jobs.collect(), steps), 1, "it needs too much memory");
}

#[test]
fn thousands_of_waiting_cases_fit() {
    let sand = json!({"sand": {"kinds": 0, "level": 0}});
    let steps =
        [vec![cap(100); 2000], vec![json!({"fill": [[]]})], vec![sand; 5000], vec![json!("level"); 2001]];
    assert_ends(
        verdict("bnb-makespan", 2, vec![(2, 0), (1, 1), (1, 1)], steps.concat()),
        0,
        "1 result checked and correct",
    );
}

#[test]
fn the_sets_of_a_cover_within_a_cover_count_as_memory() {
    // The largest job has room for any ten others. The equal ones come first, and leave 22 with all their subsets.
    let (distinct, equal) =
        ((0..22).map(|job| ((1 << 30) + 7 * job * job + job, 0)), [((1 << 30) + 10_000, 1); 10]);
    let jobs = distinct.chain(equal).chain([(23 << 29, 2)]).collect();
    assert_ends(
        verdict("bnb-makespan", 3, jobs, vec![json!({"largest": {"kinds": 1}})]),
        1,
        "too much memory",
    );
}
