//! No answer is dropped in silence. `inputs` has solvers whose answers once were.

use serde_json::Value;

use super::{BEST, POOR, declare, says, solve, solve_input, study};
use crate::support::{Site, instances};

#[test]
fn a_report_after_a_progress_bar_or_with_a_nan_is_read() {
    for name in ["progress", "nan"] {
        let (line, _) = solve_input(name, "1h");
        assert_eq!((&line["makespan"], &line["fault"]), (&13.into(), &Value::Null), "{line}");
    }
}

#[test]
fn a_decimal_comma_is_a_fault_that_names_its_line() {
    let (line, warnings) = solve_input("comma", "1h");
    assert_eq!((&line["makespan"], &line["fault"]), (&26.into(), &"bad_answer".into()));
    assert!(
        warnings.contains(r#"line 2 of its output, `{"assignment":[0,0,1,1,1],"bound":12,5}`"#),
        "{warnings}"
    );
}

#[test]
fn an_answer_that_passes_through_tee_arrives_every_time() {
    for _ in 0..20 {
        let (line, _) = solve_input("tee", "1h");
        assert_eq!((&line["makespan"], &line["fault"]), (&13.into(), &Value::Null), "{line}");
    }
}

#[test]
fn fields_that_cannot_be_kept_get_a_note() {
    let site = Site::new();
    let many: String = (0..12).map(|key| format!(r#", "k{key:02}\u0000\n": 1"#)).collect();
    declare(
        &site,
        &[
            ("few", &says(&format!(r#"{BEST}, "optimum": [true]"#))),
            ("many", &format!("printf %s '{{{BEST}{many}}}'")),
        ],
    );
    let tables = site.ok(&study(&["run"], "few,many", &["--repeats", "2"]));
    for told in
        [tables.split_whitespace().collect::<Vec<_>>().join(" "), site.ok(&["campaign", "status", "study"])]
    {
        assert!(
            told.contains("On 2 results of few: A report has fields that are not kept: `optimum`."),
            "{told}"
        );
        assert!(told.contains("` and more.") && !told.contains("k10"), "{told}");
    }
    assert_eq!(site.count("results WHERE cardinality(notes) = 1 AND fault IS NULL"), 4);
}

#[test]
fn a_model_with_large_times_is_warned_of_wherever_a_declared_solver_runs_it() {
    let site = Site::new();
    declare(&site, &[("mine", &says(BEST))]);
    let file = std::fs::read_to_string(site.path("solvers.toml")).unwrap();
    site.write("solvers.toml", file.replace("makespan", "miq1"));
    let [safe, large] =
        [10_000, 10_001].map(|time| instances::line(&format!("to{time}"), 2, &[time, 5, 5, 1]));
    for (instance, is_warned) in [(&safe, false), (&large, true)] {
        let (_, warnings) = solve(&site, &site.write("one.jsonl", instance), "solvers.toml", "mine", "1h");
        assert_eq!(warnings.contains("times above 10000"), is_warned);
    }
    site.write("one.jsonl", safe + &large);
    let tables = site.ok(&study(&["run"], "mine,miq1", &[]));
    assert!(tables.contains("On 1 result of mine: The instance has times above 10000"), "{tables}");
    assert_eq!(site.rows("SELECT instance, method FROM results WHERE notes IS NOT NULL"), ["to10001|mine"]);
}

#[test]
fn what_is_plain_is_read_and_the_rest_is_a_fault_or_a_note() {
    let print = |text: &str| format!("printf '{}'", text.replace("BEST", BEST).replace("POOR", POOR));
    let long = "0, ".repeat(5000);
    // What follows a sound report of 12; then the makespan, the fault, and words of the warning.
    let cases = [
        (print(r#"{BEST, "bound": -Infinity}\n"#), 10, "", "NaN or infinite"),
        (print(r#"{BEST, "bound":-nan, "gap": inf}\n"#), 10, "", "NaN or infinite"),
        (print(r#"{BEST, "bound": Infinity}\n"#), 10, "", "NaN or infinite"),
        (print(r"{BEST}\r\n"), 10, "", ""),
        (print(r"{BEST}\r50%%\r"), 10, "", ""),
        (print(r"\357\273\277{BEST}\n"), 10, "", ""),
        (print(r"\033[2K{50%%} \377 {BEST} done\n"), 10, "", ""),
        (print(r"{POOR}{BEST}\n"), 10, "", ""),
        (print(r#"the assignment: none yet\n{"message": "an \\"assignment\\": none"}\n"#), 12, "", ""),
        (print(r#"{"optimal": true}\n"#), 12, "", "but no `assignment`"),
        (print(r#"{"result": {BEST}}\n"#), 12, "", "but no `assignment`"),
        (print(r"log\n{BEST,}\n"), 12, "bad_answer", "line 3 of its output"),
        (print(r"{\n  BEST\n}\n"), 12, "bad_answer", "one object on one line"),
        (print(r"{BEST, BEST}\n"), 12, "bad_answer", "duplicate field"),
        (print(r"{assignment: [0, 1, 1, 0]}\n"), 12, "bad_answer", "line 2"),
        (print(r#"{"assignment": NaN}\n"#), 12, "bad_answer", "line 2"),
        (print(r#"{BEST, "optimal": True}\n"#), 12, "bad_answer", "line 2"),
        (print(&format!(r#"{{"log": [{long}0], BEST"#)), 12, "bad_answer", "…"),
        (print(&format!(r"{} {{BEST}}\n", "{".repeat(5000))), 12, "bad_answer", "line 2"),
        (print("{BEST") + "; exit 3", 12, "crashed", "in the middle of a report"),
        (format!("exec > >(sleep 0.3; cat)\n{}", says(BEST)), 10, "", ""),
        (format!("{}\nsleep 1000 &", says(BEST)), 10, "", "kept standard output open"),
    ];
    let site = Site::closed();
    for (rest, makespan, fault, words) in cases {
        site.write("rest.sh", &rest);
        declare(&site, &[("mine", &format!("{}\nexec bash \"$4/rest.sh\"", says(POOR)))]);
        let (line, warnings) = solve(&site, "one.jsonl", "solvers.toml", "mine", "1h");
        assert_eq!(
            (&line["makespan"], line["fault"].as_str().unwrap_or("")),
            (&makespan.into(), fault),
            "{rest}"
        );
        let is_quiet = warnings.lines().all(|warning| warning.contains("of a CPU"));
        assert!(warnings.contains(words) && is_quiet == words.is_empty(), "{rest}: {warnings}");
    }
}
