//! `solve`, `generate` and `export-model`.

use std::fs;

use serde_json::{Value, json};

use crate::{SMALL_OPTIMA, assert_is_bad_input, run, stdout};

const JOBS: &str = "job;time\ncut;1,5\n=1+1;2\n\"a,b\";0,25\npack;3,25\n";

fn parsed(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn every_method_gives_the_reference_values_in_input_order() {
    let text: String = fs::read_to_string(SMALL_OPTIMA).unwrap().split_inclusive('\n').take(6).collect();
    for (flags, method, key) in [
        ("", "bnb", "nsswd"),
        ("--objective range", "bnb-range", "range"),
        ("--objective makespan", "bnb-makespan", "makespan"),
        ("--method milp", "milp", "milp_objective"),
        ("--method miq1", "miq1", "nsswd"),
        ("--method miq2", "miq2", "miq2_objective"),
    ] {
        let lines = parsed(&stdout(&format!("solve - --json --threads 3 --time-limit 10m {flags}"), &text));
        assert_eq!(lines.len(), 6);
        for (line, known) in lines.iter().zip(parsed(&text)) {
            assert_eq!(
                [&line["name"], &line["method"], &line["status"]],
                [&known["name"], &json!(method), &json!("optimal")]
            );
            assert!(
                (line["objective"].as_f64().unwrap() - known[key].as_f64().unwrap()).abs() < 1e-11,
                "{line}"
            );
            assert_eq!(line["bound"], line["objective"]);
            let mut loads = vec![0; known["machines"].as_u64().unwrap() as usize];
            for (job, machine) in line["assignment"].as_array().unwrap().iter().enumerate() {
                loads[machine.as_u64().unwrap() as usize] += known["processing_times"][job].as_u64().unwrap();
            }
            assert_eq!(line["loads"], json!(loads));
        }
    }
}

#[test]
fn the_largest_values_are_exact_integers() {
    let line = stdout("solve - --machines 1 --json --objective makespan", "99999999999999999");
    for field in ["\"loads\":[", "\"makespan\":", "\"objective\":", "\"bound\":", "_bound\":"] {
        assert!(line.contains(&format!("{field}99999999999999999")), "{line}");
    }
    let line = stdout("solve - --machines 1 --json", "99999999999999999");
    let exact = 99_999_999_999_999_999u128.pow(2);
    assert!(
        line.contains(&format!("\"sum_squares\":{exact},")) && line.contains(&format!("_bound\":{exact},")),
        "{line}"
    );
}

#[test]
fn json_states_the_unit_and_the_job_names() {
    let line = parsed(&stdout("solve - --machines 2 --json", JOBS)).remove(0);
    assert_eq!(
        [&line["loads"], &line["decimals"], &line["time_unit"]],
        [&json!([350, 350]), &json!(2), &json!(0.01)]
    );
    assert_eq!(line["job_names"], json!(["cut", "=1+1", "a,b", "pack"]));
    assert!(line.get("certificate").is_none() && line.get("processing_times").is_none());
}

#[test]
fn a_certificate_comes_with_its_instance_and_is_null_for_a_model() {
    let [bnb, milp] = ["bnb", "milp"].map(|method| {
        parsed(&stdout(&format!("solve - -m 2 --json --certificate --method {method}"), JOBS)).remove(0)
    });
    assert_eq!([&bnb["machines"], &bnb["processing_times"]], [&json!(2), &json!([150, 200, 25, 325])]);
    assert!(bnb["certificate"].is_object());
    assert_eq!(milp.get("certificate"), Some(&Value::Null));
}

#[test]
fn no_solution_has_null_values_and_a_bound() {
    let instance = json!({"machines": 100_000, "processing_times": (1..=30).collect::<Vec<_>>()}).to_string();
    let line = parsed(&stdout("solve - --json --method milp", &instance)).remove(0);
    assert_eq!([&line["status"], &line["range_bound"]], [&json!("no_solution"), &json!(1)]);
    assert!(
        ["assignment", "loads", "sum_squares", "objective"]
            .iter()
            .all(|&key| line.get(key) == Some(&Value::Null))
    );
}

#[test]
fn people_get_the_schedule_in_their_own_names_and_unit() {
    let text = stdout("solve - --machines 2", JOBS);
    for part in ["optimal for nsswd", "nsswd 0   range 0.00   makespan 3.50", "3.50  cut (1.50), =1+1 (2.00)"]
    {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn the_csv_schedule_has_a_row_a_job_and_no_formula() {
    let text = stdout("solve - --machines 2 --format csv", JOBS);
    let rows: Vec<_> = csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap).collect();
    let column = |index| rows.iter().map(|row| &row[index]).collect::<Vec<&str>>();
    assert_eq!([column(1), column(2)], [["cut", "'=1+1", "a,b", "pack"], ["1.50", "2.00", "0.25", "3.25"]]);
    assert!(column(3) == ["0", "0", "1", "1"] || column(3) == ["1", "1", "0", "0"]);
}

#[test]
fn a_bad_file_among_good_ones_stops_everything_and_a_stray_is_named() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.txt"), "p p_cmax 2 2\n5 6 0").unwrap();
    fs::write(folder.path().join("README"), "Our jobs.").unwrap();
    let arguments = format!("solve {} --json", folder.path().display());
    let output = run(&arguments, "");
    assert_eq!(parsed(&String::from_utf8_lossy(&output.stdout))[0]["name"], "a");
    assert!(String::from_utf8_lossy(&output.stderr).contains("README: skipped"));

    fs::write(folder.path().join("b.txt"), "p p_cmax 2 2\n5 -6 0").unwrap();
    assert_is_bad_input(&arguments, "", "b.txt, line 2: the time \"-6\" is negative");
}

#[test]
fn flags_that_cannot_go_together_are_refused() {
    assert_is_bad_input("solve - -m 2 --method milp --objective makespan", "9 5", "needs --method bnb");
    assert_is_bad_input("solve - -m 2 --certificate", "9 5", "needs --json");
    assert_is_bad_input("solve no-such-file", "", "no-such-file");
}

#[test]
fn generate_writes_the_suite_as_json_lines() {
    let text = stdout("generate --suite paper --seed 7", "");
    let cases = evenload_problem::input::read(text.as_bytes(), "stdin", &Default::default()).unwrap().cases;
    assert!(text.lines().count() == 2460 && cases == evenload_problem::suite::paper(7));
}

#[test]
fn an_export_takes_one_instance_of_several_by_name() {
    let text = fs::read_to_string(SMALL_OPTIMA).unwrap();
    assert_is_bad_input("export-model - --method miq2", &text, "--instance \"small-0\"");
    let model = stdout("export-model - --method miq2 --instance small-2", &text);
    assert!(
        model.contains("9 jobs on 3 machines") && model.contains("[ d_0^2 + d_1^2 + d_2^2 - root^2 ] <= 0"),
        "{model}"
    );
}

#[test]
fn a_name_cannot_leave_an_exports_comment() {
    let model = stdout("export-model - --method milp -m 2", r#"{"name": "a\nEnd", "processing_times": [1]}"#);
    assert_eq!(model.lines().filter(|&line| line == "End").count(), 1);
}

#[test]
fn an_export_with_large_times_warns_on_the_terminal_and_in_the_file() {
    for (times, is_large) in [("10000 7 8 5000", false), ("10001 7 8 5000", true), ("10.001 7 8 5.5", true)] {
        let output = run("export-model - --method miq1 -m 2 --input-format list --decimal-mark point", times);
        for text in [output.stdout, output.stderr] {
            assert_eq!(
                String::from_utf8(text).unwrap().contains("may call a wrong schedule optimal"),
                is_large
            );
        }
    }
}

#[test]
fn several_cores_and_little_memory_give_the_same_optimum_and_one_certificate() {
    let mut rng = fastrand::Rng::with_seed(1);
    let times: String = (0..40).map(|_| format!("{}\n", rng.u64(1..1 << 48))).collect();
    let makespan = |flags: &str| {
        let solve = "solve - --machines 7 --objective makespan --time-limit 1h --json --certificate";
        let line = stdout(&format!("{solve} {flags}"), &times);
        assert!(stdout("verify -", &line).contains("1 optimal and certified"));
        serde_json::from_str::<Value>(&line).unwrap()["makespan"].as_u64().unwrap()
    };
    assert_eq!([makespan("--cores-per-solve 3"), makespan("--memory-limit 1M")], [makespan(""); 2]);
    assert_is_bad_input(
        "solve - --machines 2 --method milp --cores-per-solve 2",
        "1 2 3",
        "needs --method bnb",
    );
}

#[test]
fn the_statistics_show_which_technique_did_the_work_and_tuning_switches_it_off() {
    let techniques = |flags: &str| {
        let output =
            run(&format!("solve - --machines 3 --json --statistics {flags}"), "28 38 35 50 23 40 94 87");
        assert_eq!(parsed(&String::from_utf8(output.stdout).unwrap())[0]["status"], "optimal");
        let stderr = String::from_utf8(output.stderr).unwrap();
        let rows = stderr.lines().skip_while(|line| !line.starts_with("technique ")).skip(1);
        rows.map(|row| row.split(' ').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let (usual, tuned) = (techniques(""), techniques("--tune cover=off --tune few_jobs=0"));
    assert!(usual.contains(&"cover".into()) && !usual.contains(&"lp".into()), "{usual:?}");
    assert!(tuned.contains(&"lp".into()) && !tuned.contains(&"cover".into()), "{tuned:?}");
}

#[test]
fn tuning_lists_its_names_and_refuses_what_it_cannot_apply() {
    assert_is_bad_input("solve - --tune speed=9", "", "\nfew_jobs=20 ");
    assert_is_bad_input("solve - --tune speed=9", "", "--tune speed=9: there is no `speed`");
    assert_is_bad_input("solve - --tune cover=off --method miq1", "", "--tune needs --method bnb");
    assert_is_bad_input("solve - --statistics --method miq1", "", "--statistics needs --method bnb");
}
