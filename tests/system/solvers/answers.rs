//! What a solver prints is checked, and what it claims is judged.

use super::{BEST, POOR, WORST, declare, says, study};
use crate::support::Site;

#[test]
fn a_liar_is_called_wrong_and_is_not_counted() {
    let site = Site::new();
    let [liar, honest] = [POOR, BEST].map(|schedule| says(&format!(r#"{schedule}, "optimal": true"#)));
    let boaster = says(&format!(r#"{POOR}, "bound": 11"#));
    declare(&site, &[("liar", &liar), ("honest", &honest), ("boaster", &boaster)]);
    site.ok(&[
        "run",
        "--name",
        "alone",
        "--instances",
        "one.jsonl",
        "--solvers",
        "solvers.toml",
        "--methods",
        "liar",
    ]);
    assert_eq!(site.rows("SELECT verdict FROM verdicts"), ["unconfirmed"]);

    let tables = site.ok(&study(&["run"], "liar,honest,boaster,bnb-makespan", &[]));
    assert_eq!(
        site.rows("SELECT campaign, method, verdict FROM verdicts ORDER BY 1, 2"),
        ["alone|liar|wrong", "study|bnb-makespan|certified", "study|honest|confirmed", "study|liar|wrong"]
    );
    assert_eq!(
        site.rows("SELECT method, claim FROM contradictions WHERE campaign = 'study' ORDER BY 1"),
        ["boaster|bound", "liar|optimal"]
    );
    assert_eq!(
        site.rows("SELECT method FROM cell_summary WHERE optimal > 0 ORDER BY 1"),
        ["bnb-makespan", "honest"]
    );
    let has_row = |row: &str| tables.lines().any(|line| line.split_whitespace().eq(row.split(' ')));
    assert!(
        has_row("liar 0 0 0 1") && has_row("honest 0 1 0 0") && tables.contains("2 contradictions"),
        "{tables}"
    );
    assert!(site.ok(&["campaign", "status", "study"]).contains("beats 1 of the claims of liar"));
}

#[test]
fn each_misbehaviour_has_its_outcome_and_harms_no_other_task() {
    let site = Site::new();
    let level = r#""certificate": {"version": 1, "steps": ["level"]}"#;
    let solvers = [
        (
            "a-silent",
            "echo thinking".to_owned(),
            "no_solution||no_answer",
            "no line is a JSON object with `assignment`. Its last words: thinking",
        ),
        (
            "b-python",
            r#"echo "{'assignment': [0, 1, 1, 0]}""#.to_owned(),
            "no_solution||no_answer",
            "is not JSON",
        ),
        ("c-short", [says(POOR), says(r#""assignment": [0, 1]"#)].join("\n"), "feasible|12|bad_answer", "4"),
        ("d-outside", says(r#""assignment": [0, 1, 2, 0]"#), "no_solution||bad_answer", "machine"),
        ("e-negative", says(r#""assignment": [0, 1, -1, 0]"#), "no_solution||bad_answer", "numbers from 0"),
        (
            "f-fickle",
            [says(&format!(r#"{WORST}, "optimal": true"#)), says(BEST)].join("\n"),
            "feasible|10|bad_answer",
            "below 18, but one of its own has 10",
        ),
        (
            "g-forger",
            says(&format!("{BEST}, {level}")),
            "optimal|10|false_certificate",
            "certificate is false",
        ),
        (
            "h-dying",
            format!("{}\necho out of luck >&2\nexit 3", says(POOR)),
            "feasible|12|crashed",
            "exit code 3. Its last words: out of luck",
        ),
        (
            "i-licensed",
            says(r#""assignment": null, "size_limit": "too many rows""#),
            "no_solution||size_limit",
            "too many rows",
        ),
        ("j-flooder", format!("{}\nexec yes", says(POOR)), "feasible|12|output_limit", "256 MiB"),
        ("k-one-line", "exec cat /dev/zero".to_owned(), "no_solution||output_limit", "256 MiB"),
        ("l-stumped", says(r#""assignment": null, "bound": 9.5"#), "no_solution||", ""),
        ("m-unended", format!(r"printf 'a\0b\377\n{{{BEST}}}'"), "feasible|10|", ""),
    ];
    declare(&site, &solvers.iter().map(|(name, script, ..)| (*name, script.as_str())).collect::<Vec<_>>());
    let methods =
        solvers.iter().fold("bnb-makespan".to_owned(), |list, solver| format!("{list},{}", solver.0));
    let tables = site.ok(&study(&["run"], &methods, &[]));
    for (name, _, outcome, detail) in &solvers {
        let row = site
            .sql(&format!("SELECT status, makespan, fault, detail FROM results WHERE method = '{name}'"))
            .remove(0);
        assert!(row[..3].join("|") == *outcome && row[3].contains(detail), "{name}: {row:?}");
    }
    assert_eq!(site.rows("SELECT method FROM results WHERE certified"), ["bnb-makespan"]);
    assert_eq!(site.rows("SELECT bound FROM results WHERE method = 'l-stumped'"), ["10"]);
    assert_eq!(site.count("attempts"), site.count("tasks"));
    assert_eq!(site.count("logs WHERE octet_length(log) > 66000"), 0);
    assert!(site.ok(&["log", "study", "one", "j-flooder"]).contains("bytes are left out]"));
    assert!(tables.contains("Faults: in 11 of 14 results"), "{tables}");
    site.ok(&["verify", "--campaign", "study"]);
}

#[test]
fn a_solver_that_always_crashes_fails_its_own_tasks_and_no_worker() {
    let site = Site::new();
    declare(&site, &[("broken", "echo no such module >&2; exit 1")]);
    site.ok(&study(&["campaign", "create"], "broken,milp", &["--repeats", "4"]));
    let coordinator = site.coordinator(&[]);
    let _worker = site.worker(&coordinator, &["--solvers", "solvers.toml"]);
    site.wait_for_count("tasks WHERE state IN ('queued', 'running')", 0);
    assert_eq!(
        site.rows("SELECT method, state, count(*) FROM tasks GROUP BY 1, 2 ORDER BY 1"),
        ["broken|failed|4", "milp|done|4"]
    );
    assert_eq!(site.count("workers WHERE set_aside IS NOT NULL"), 0);
    assert_eq!(site.ok(&["log", "study", "one", "broken", "--seed", "3"]), "no such module\n");
}

#[test]
fn a_true_certificate_counts_in_every_form_of_input() {
    let site = Site::new();
    declare(&site, &[]);
    let entry = |input: &str| {
        let command = format!(
            r#"["{}", "solve", "-", "--objective", "makespan", "--json", "--certificate"]"#,
            env!("CARGO_BIN_EXE_evenload")
        );
        format!(
            "[solvers.{input}]\ncommand = {command}\nobjective = 'makespan'\ninput = '{input}'\nversion = '1'\n"
        )
    };
    site.write("solvers.toml", ["json", "p-cmax", "counts-first"].map(entry).concat());
    site.ok(&study(&["run"], "json,p-cmax,counts-first", &[]));
    assert_eq!(site.rows("SELECT DISTINCT makespan, certified, fault FROM results"), ["10|t|"]);

    let line = site.ok(&[
        "solve",
        "one.jsonl",
        "--solvers",
        "solvers.toml",
        "--method",
        "json",
        "--json",
        "--certificate",
    ]);
    assert!(line.contains(r#""method":"json","judged_as":"bnb-makespan","certified":true"#), "{line}");
    site.ok(&["verify", &site.write("line.json", line)]);
}

#[test]
fn solve_does_not_pass_a_bare_claim_off_as_a_proof() {
    let site = Site::closed();
    declare(
        &site,
        &[("liar", &format!("echo hm; {}", says(&format!(r#"{POOR}, "optimal": true"#)))), ("silent", "")],
    );
    let solve =
        |method| ["solve", "one.jsonl", "--solvers", "solvers.toml", "--show-log", "--method", method];
    let output = site.exits(0, &solve("liar"));
    assert!(
        String::from_utf8_lossy(&output.stdout)
            .contains("claimed optimal for makespan, with no certificate (liar,")
    );
    assert_eq!(output.stderr, b"hm\n");
    assert!(site.fails(1, &solve("silent")).contains("printed no report"));
}
