//! What is beside the times: quantities are expanded, and anything else is said not to be used.

use evenload_problem::MAX_JOBS;

use crate::reading::*;

#[test]
fn a_row_stands_for_as_many_jobs_as_its_quantity() {
    let (parts, expanded) =
        ("rod=30 rod=30 rod=30 rod=30 bar=20 pin=10 pin=10", "2 rows were read as 3 jobs");
    assert_readings(&[
        (
            "quantity.csv",
            TWO,
            parts,
            "3 rows were read as 7 jobs; if each row is one job, give --quantity-column none",
        ),
        ("QTY;Part;Time\r\n2;a;4,5\r\n\r\n1;b;7\r\n", TWO, "a=4.5 a=4.5 b=7.0", expanded),
        ("time,Copies\n4,2.0\n7,1\n9,0", TWO, "4 4 7", "3 rows were read as 3 jobs"),
        ("length demand\n40 2\n17 1", TWO, "40 40 17", expanded),
        ("size,demand\n40,2\n17,1", TWO, "40 40 17", expanded),
        ("job,time,qty\na,4,2\nb,7,1\nTotal,11,3", TWO, "a=4 a=4 b=7", "the total of others"),
        ("job,time,qty\na,4,2\nb,7,1\nTotal,15,", TWO, "a=4 a=4 b=7", "the total of others"),
        (
            r#"[{"name": "a", "time": 4, "qty": 2}, {"name": "b", "time": 7, "qty": 1}]"#,
            TWO,
            "a=4 a=4 b=7",
            expanded,
        ),
        (r#"{"times": [4, 7], "quantities": [2, 1]}"#, TWO, "4 4 7", expanded),
        (r#"{"lengths": [4, 7], "demands": [2, 1]}"#, TWO, "4 4 7", expanded),
        (
            r#"{"processing_times": [4, 7], "job_names": ["a", "b"], "copies": [2, 1]}"#,
            TWO,
            "a=4 a=4 b=7",
            expanded,
        ),
    ]);
}

#[test]
fn the_flag_names_the_quantities_or_turns_them_off() {
    let suites = "suite,time,count\na,4,2\nb,7,1";
    assert_readings(&[
        (
            suites,
            TWO,
            "a=4 b=7",
            "\"count\" is not used; to read each row as that many jobs, name the column with --quantity-column",
        ),
        (suites, "--machines 2 --quantity-column COUNT", "a=4 a=4 b=7", "2 rows were read as 3 jobs"),
        ("a,40,2\nb,17,1", "--machines 2 --quantity-column 3", "a=40 a=40 b=17", "column 3"),
        (
            r#"{"processing_times": [4, 7], "n": [2, 1]}"#,
            "--machines 2 --quantity-column n",
            "4 4 7",
            "\"n\"",
        ),
        (
            "quantity.csv",
            "--machines 2 --quantity-column none",
            "rod=30 bar=20 pin=10",
            "\"quantity\" is not used",
        ),
        ("40\n17\n", "--machines 2 --quantity-column n", "40 17", "--quantity-column is not used"),
        ("city,demand\na,40\nb,17", TWO, "a=40 b=17", "headed \"demand\""),
        ("job,time,demand\na,4,high\nb,7,low", TWO, "a=4 b=7", "\"demand\" is not used"),
        ("job,qty,total\na,2,80\nb,5,17", "--machines 2 --column total", "a=80 b=17", "\"qty\" is not used"),
    ]);
    assert_refused(
        suites,
        &with_flags("--machines 2 --quantity-column n"),
        Some(1),
        "not one of the columns",
    );
    assert_refused(
        suites,
        &with_flags("--machines 2 --quantity-column time"),
        Some(1),
        "the column of the times",
    );
}

#[test]
fn quantities_are_whole_and_make_no_more_than_the_limits() {
    let with = |name: &str, quantity: &str| format!("job,time,qty\na,4,1\n{name},7,{quantity}\n");
    for quantity in ["", "-1", "2.5", "many", "\"1,000\""] {
        assert_refused(with("b", quantity), &two_machines(), Some(3), "is not a whole number");
    }
    assert_eq!(case(with("b", "999999"), &two_machines()).instance.jobs(), MAX_JOBS);
    for quantity in ["1000000", "1e30"] {
        assert_refused(with("b", quantity), &two_machines(), Some(3), "limit of 1000000 jobs");
    }
    assert_refused(
        with(&"b".repeat(135), "999999"),
        &two_machines(),
        Some(3),
        "names of the jobs take more than",
    );
}

#[test]
fn a_column_or_key_that_is_not_used_is_named_and_a_rule_is_said_not_to_be_kept() {
    let rule = "not used: the schedule keeps no such rule";
    for (text, names) in [
        ("machine-column.csv", "line 1: the column \"machine\" is"),
        ("job;time;Group;Max jobs\na;4;x;1\nb;7;y;1", "the columns \"Group\", \"Max jobs\" are"),
        ("{\"processing_times\": [4, 7],\n\"pinned_to\": 1}", "line 2: the key \"pinned_to\" is"),
        (
            r#"{"maxJobsPerMachine": 1, "plan": {"jobs": [4, 7], "groups": [["a"]]}}"#,
            "the keys \"maxJobsPerMachine\", \"groups\" are",
        ),
        (r#"[{"time": 4}, {"time": 7, "machine": 1}]"#, "the key \"machine\" is"),
        (r#"[{"time": 4, "after": []}, {"time": 7, "after": [1]}]"#, "the key \"after\" is"),
        (
            &format!("{}{{\"time\": 4, \"group\": \"x\"}}", "{\"time\": 4}\n".repeat(500)),
            "the key \"group\" is",
        ),
    ] {
        let notes = reading(text, TWO).1;
        assert!(notes.contains(&format!("{names} {rule}")), "{text}: {notes}");
    }
    assert_readings(&[
        ("machine,time,thesis\nA,4,t1\nB,7,t2", TWO, "t1=4 t2=7", "\"machine\" is not used"),
        ("group,time\nA,4\nB,7", TWO, "A=4 B=7", "\"group\" only names the jobs"),
        ("job,time,colour\na,4,red", TWO, "a=4", "the column \"colour\" is not used\n"),
        (
            r#"{"a": 4, "b": 7, "max_jobs": 1}"#,
            TWO,
            "a=4 b=7 max_jobs=1",
            "if it is a constraint, the schedule does not respect it",
        ),
    ]);
    assert_eq!(reading("id,name,time\n1,a,4\n2,b,7", TWO).1, "");
}

#[test]
fn a_long_file_has_few_notes() {
    let lines = "{\"processing_times\": [1.5], \"seed\": 1}\n".repeat(500);
    let notes = reading(&lines, "--machines 2 --decimals 0").1;
    assert!(notes.contains("400 more notes") && notes.matches("\"seed\"").count() == 1, "{notes}");
}
