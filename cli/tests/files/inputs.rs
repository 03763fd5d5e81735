//! The files that people bring give the right schedule.

use serde_json::Value;

use crate::{assert_is_bad_input, run, stdout};

const INPUTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../problem/tests/inputs");

fn solved(arguments: &str) -> Value {
    serde_json::from_str(&stdout(&format!("solve {INPUTS}/{arguments} --json --certificate"), "")).unwrap()
}

fn jobs_on_each(line: &Value) -> Vec<usize> {
    let mut counts = vec![0; line["loads"].as_array().unwrap().len()];
    line["assignment"]
        .as_array()
        .unwrap()
        .iter()
        .for_each(|machine| counts[machine.as_u64().unwrap() as usize] += 1);
    counts
}

#[test]
fn each_has_its_jobs_its_makespan_and_its_note() {
    for (file, jobs, makespan, note) in [
        ("slurm-steps.txt", 3, "0:40:00", "steps of a job"),
        ("slurm-blank-cells.txt", 3, "0:40:00", "steps of a job"),
        ("quantity.csv", 7, "80", "3 rows were read as 7 jobs"),
        ("quantity.csv --quantity-column NONE", 3, "30", "\"quantity\" is not used"),
        ("machine-column.csv", 4, "13", "the column \"machine\" is not used"),
        ("ctest-costs.txt", 3, "4.5", ""),
        ("junit-suites.xml", 3, "4.5", ""),
        ("regions.bed", 4, "900", "its length"),
        ("du-h.txt", 4, "1.2G", "read as bytes"),
    ] {
        let output = run(&format!("solve --machines 2 {INPUTS}/{file}"), "");
        let [text, notes] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        let parts = [format!(": {jobs} jobs on"), "optimal".to_owned(), format!("makespan {makespan}\n")];
        assert!(
            parts.iter().all(|part| text.contains(part)) && notes.contains(note),
            "{file}: {text}{notes}"
        );
    }
}

#[test]
fn a_workbook_has_the_times_that_a_spreadsheet_shows() {
    for name in ["end-minus-start", "products"] {
        let line = solved(&format!("{name}.xlsx --machines 8"));
        let expected = solved(&format!("{name}.expected.txt --machines 8 --input-format list"));
        for field in ["processing_times", "decimals"] {
            assert_eq!(line[field], expected[field], "{name}");
        }
    }
    let uncomputed = format!("solve {INPUTS}/formulas-not-computed.xlsx --machines 2");
    assert_is_bad_input(&uncomputed, "", "the formula in A4 has no computed value");
}

#[test]
fn every_method_spreads_the_jobs_of_time_0() {
    for method in ["bnb", "bnb-range", "bnb-makespan", "milp", "miq1", "miq2"] {
        let line = solved(&format!("zeros.csv --machines 2 --method {method}"));
        assert_eq!((line["makespan"].as_u64(), jobs_on_each(&line)), (Some(15), vec![6, 6]), "{method}");
        let line = solved(&format!("zeros-empty-machine.csv --machines 4 --method {method}"));
        assert_eq!(jobs_on_each(&line), [1; 4], "{method}");
    }
    let line = stdout("solve - --machines 2 --json --certificate", "time\n4\n1\n1\n1\n1\n0\n0\n0\n");
    assert_eq!(jobs_on_each(&serde_json::from_str(&line).unwrap()), [4, 4]);
    stdout("verify -", &line);
}

#[test]
fn a_declared_solvers_jobs_of_time_0_are_spread_too() {
    let solvers = tempfile::NamedTempFile::new().unwrap();
    let declaration = r#"solvers.fixed = { command = ["echo", '{"assignment": [0, 1, 0, 0]}'], objective = "makespan", version = "1" }"#;
    std::fs::write(&solvers, declaration).unwrap();
    let line = solved(&format!(
        "zeros-empty-machine.csv --machines 4 --method fixed --solvers {}",
        solvers.path().display()
    ));
    assert_eq!(jobs_on_each(&line), [1; 4]);
}
