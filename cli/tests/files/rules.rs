//! `solve`, `verify` and `export-model` under rules on jobs.

use serde_json::{Value, json};

use crate::{assert_is_bad_input, run, stdout};

fn line(flags: &str, input: &str) -> Value {
    serde_json::from_str(&stdout(&format!("solve - --json --certificate {flags}"), input)).unwrap()
}

fn holds(line: &Value) -> bool {
    run("verify -", &line.to_string()).status.success()
}

#[test]
fn a_line_has_its_rules_and_holds_under_no_others() {
    let honest = line("--machines 2 --max-jobs 2", "9 4 3 2");
    assert_eq!((&honest["status"], &honest["range"]), (&json!("optimal"), &json!(4)));
    // An earlier release needs this field, and so refuses the line.
    assert!(holds(&honest) && honest.get("processing_times").is_none());
    for rules in
        [json!({}), json!({"max_jobs": 3}), json!({"max_jobs": 1}), json!({"max_jobs": 2, "apart": []})]
    {
        let mut changed = honest.clone();
        changed["instance"]["rules"] = rules;
        assert!(!holds(&changed), "{changed}");
    }
}

#[test]
fn no_schedule_is_an_answer_with_its_conflict_or_its_proof() {
    for (flags, times, why) in [
        (
            "--machines 2 --max-jobs 1",
            "9 4 3",
            "with at most 1 job each, the machines hold 2, and there are 3",
        ),
        ("--machines 2 --min-jobs 2", "9 4 3", "need more than the 3"),
        ("--capacity 8", "9 4 3", "job 0 takes 9, and the capacity is 8"),
        ("--machines 2 --capacity 10", "6 6 6", "as a search has proved"),
    ] {
        let text = stdout(&format!("solve - {flags}"), times);
        assert!(text.contains("no schedule keeps the rules") && text.contains(why), "{text}");
        let mut answer = line(flags, times);
        assert!(
            answer["status"] == "no_solution" && answer["infeasible"] == true && holds(&answer),
            "{answer}"
        );
        answer["instance"]["rules"] = json!({"max_jobs": 3});
        assert!(!holds(&answer));
        assert_eq!(run(&format!("solve - --format lists {flags}"), times).status.code(), Some(1));
    }
}

#[test]
fn the_fewest_machines_are_proved_and_more_are_not_passed_as_the_fewest() {
    let fewest = line("--capacity 10", "6 6 6 1");
    assert!(fewest["machines"] == 3 && fewest["machines_bound"] == 3 && fewest["status"] == "optimal");
    let mut more = line("--capacity 10 --machines 4", "6 6 6 1");
    assert!(holds(&fewest) && holds(&more));
    more["machines_bound"] = json!(4);
    for proof in [json!(null), json!([]), fewest["machines_proof"].clone()] {
        more["machines_proof"] = proof;
        assert!(!holds(&more));
    }
}

#[test]
fn machine_names_stay_text() {
    let (flags, table) = ("--machine-column on --machine-names =a,b", "job,time,on\nx,3,=a\ny,3,\n");
    assert_eq!(stdout(&format!("solve - {flags} --format lists"), table), "=a\tx\nb\ty\n");
    assert!(stdout(&format!("solve - {flags} --format csv"), table).contains("x,3,'=a,3,optimal"));
}

#[test]
fn the_models_and_their_lp_files_have_the_rules() {
    assert_eq!(line("--machines 2 --max-jobs 2 --method milp", "9 4 3 2")["range"], 4);
    let model =
        stdout("export-model - --method milp -m 2 --start-loads 0,5 --max-jobs 2 --capacity 20", "9 4 3 2");
    for row in ["- C_1 = -5", "max_jobs_1:", "capacity_0: C_0 <= 20"] {
        assert!(model.contains(row), "{model}");
    }
}

#[test]
fn what_cannot_keep_rules_refuses_them() {
    assert_is_bad_input("solve - --capacity 10 --method milp", "6 6 6 1", "only `solve` with bnb");
    let folder = tempfile::tempdir().unwrap();
    let checkpoint =
        format!("solve - --machines 2 --max-jobs 2 --checkpoint {}/saved", folder.path().display());
    assert_is_bad_input(&checkpoint, "9 4 3 2", "cannot be saved");
}
