//! A small campaign whose figures can be checked by eye.

use evenload_problem::Method::{self, Bnb, Milp, Miq1, Miq2};
use evenload_report::{Campaign, Cell, Mean, MethodRow, ProofTimes, Report};

pub(crate) fn campaign(name: &str, methods: &[Method]) -> Campaign {
    Campaign {
        name: name.to_owned(),
        state: "finished".to_owned(),
        instance_set: "paper".to_owned(),
        methods: methods.iter().map(|&method| method.into()).collect(),
        repeats: 1,
        time_limit_seconds: 15.0,
        cores_per_solve: 1,
        tasks: 160,
        done: 160,
        created_at: "2026-01-01T00:00:00Z".to_owned(),
        ..Campaign::default()
    }
}

fn cell(
    dataset: &str,
    (machines, jobs): (u64, u64),
    instances: u64,
    optimal: [u64; 4],
    all: u64,
    seconds: f64,
) -> Cell {
    let row = |(method, optimal): (Method, u64)| MethodRow {
        instances,
        done: instances,
        optimal,
        certified: if method == Bnb { optimal } else { 0 },
        max_seconds: Some(seconds * 2.0),
        min_seconds: Some(seconds / 4000.0),
        avg_seconds: Mean { sum: seconds * instances as f64, count: instances },
        ..MethodRow::new(method.into())
    };
    Cell {
        dataset: dataset.to_owned(),
        machines,
        jobs,
        instances,
        all_models: all,
        all_methods: instances,
        nsswd_proved: instances,
        unfinished_tasks: 0,
        groups: Default::default(),
        methods: [Milp, Miq1, Miq2, Bnb].into_iter().zip(optimal).map(row).collect(),
    }
}

pub(crate) fn report() -> Report {
    Report {
        campaign: campaign("first", &[Milp, Miq1, Miq2, Bnb]),
        cells: vec![
            cell("dm", (3, 25), 10, [4, 5, 3, 10], 8, 1.0),
            cell("dm", (15, 10_000), 20, [0, 2, 1, 20], 3, 7.0),
            cell("hgj", (8, 20), 10, [10, 7, 0, 10], 10, 2.0),
        ],
        criteria: Vec::new(),
        contradictions: 0,
        first_contradictions: Vec::new(),
        hosts: Vec::new(),
        lists: Vec::new(),
        notes: Vec::new(),
        proof_times: vec![ProofTimes(
            [(Milp, Some(2.0)), (Miq1, None), (Miq2, None), (Bnb, Some(0.0))]
                .map(|(method, seconds)| (method.into(), seconds))
                .into(),
        )],
        gap_curves: Vec::new(),
        study: None,
        baseline: None,
        only_totals: false,
        with_settings: true,
        with_published: false,
    }
}

/// The text's lines, with single spaces between their words.
pub(crate) fn lines(text: &str) -> Vec<String> {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[track_caller]
pub(crate) fn assert_has_line(text: &str, line: &str) {
    assert!(lines(text).iter().any(|found| found == line), "no {line:?} in\n{text}");
}
