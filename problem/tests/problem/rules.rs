//! Rules, from JSON, from a table's columns and from flags.

use serde_json::{Value, json};

use crate::reading::*;

const TABLE: &str = "job,time,team,who\na,4,x,Ann\nb,7,,\nc,1,x,\nd,2,y,ann\ne,3,y,Bo\n";
const REPORT: &str = r#"<testsuite name="s"><testcase classname="A" file="f" name="1" time="1"/>
<testcase classname="B" file="f" name="2" time="2"/><testcase classname="A" file="g" name="3" time="3"/></testsuite>"#;

fn with_times(members: &str) -> String {
    format!("{{\"processing_times\": [4, 7, 1],\n{members}}}")
}

#[test]
fn each_way_to_give_a_rule_is_read_and_written_back() {
    let all = r#""max_jobs": 2, "min_jobs": 1, "together": [[0, 2]], "pinned": [null, 1, null], "start_loads": [0, 5]"#;
    let as_read: Value = serde_json::from_str(&format!("{{{all}}}")).unwrap();
    for (source, flags, machines, rules) in [
        (&*with_times(all), "", 2, as_read.clone()),
        (&with_times(&format!("\"rules\": {{{all}}}")), TWO, 2, as_read),
        (&with_times(r#""maxJobs": 2, "min_jobs": null"#), TWO, 2, json!({"max_jobs": 2})),
        (&with_times(r#""max_jobs": 2"#), "--machines 2 --max-jobs 3", 2, json!({"max_jobs": 3})),
        (&with_times(r#""start_loads": [0.5, 0]"#), "", 2, json!({"start_loads": [5, 0]})),
        (
            &with_times(r#""pinned": ["b", null, 0], "machine_names": ["a", "b"]"#),
            "",
            2,
            json!({"pinned": [1, null, 0], "machine_names": ["a", "b"]}),
        ),
        (r#"{"jobs": [{"time": 4}, {"time": 7}], "max_jobs": 1}"#, TWO, 2, json!({"max_jobs": 1})),
        (TABLE, "--machines 2 --group-column team", 2, json!({"together": [[0, 2], [3, 4]]})),
        (
            TABLE,
            "--machines 3 --machine-column who",
            3,
            json!({"pinned": [0, null, null, 0, 1], "machine_names": ["Ann", "Bo", ""]}),
        ),
        (
            TABLE,
            "--machine-column who --machine-names Bo,Cy,Ann",
            3,
            json!({"pinned": [2, null, null, 2, 0], "machine_names": ["Bo", "Cy", "Ann"]}),
        ),
        (
            &with_times(r#""pinned": [null, 1.0, 0.0], "max_jobs": 2.0"#),
            TWO,
            2,
            json!({"max_jobs": 2, "pinned": [null, 1, 0]}),
        ),
        (
            "time,on\n4,1.0\n7,\n2,0.0\n",
            "--machines 2 --machine-column on",
            2,
            json!({"pinned": [1, null, 0]}),
        ),
        (
            "time,on\n4,2.0\n7,\n",
            "--machine-names 1,2 --machine-column on",
            2,
            json!({"pinned": [1, null], "machine_names": ["1", "2"]}),
        ),
        ("time,on\n4,1\n7,\n", "--machines 2 --machine-column on", 2, json!({"pinned": [1, null]})),
        (
            "time,qty,team\n4,2,x\n7,1,y\n",
            "--machines 2 --group-column team",
            2,
            json!({"together": [[0, 1]]}),
        ),
        (
            "job,time,team\na,4,x\nb,7,x\nTotal,11,\n",
            "--machines 2 --group-column team",
            2,
            json!({"together": [[0, 1]]}),
        ),
        ("1:30\n2:00\n", "--start-loads 0,1:00", 2, json!({"start_loads": [0, 60]})),
        ("3K\n2K\n", "--capacity 4K --fewest", 1, json!({"capacity": 4096})),
        ("40 70 10", "--capacity 80 --machines 3", 3, json!({"capacity": 80})),
        ("bpplib-count-capacity.txt", "--fewest", 1, json!({"capacity": 100})),
        ("bpplib-count-capacity.txt", TWO, 2, json!({})),
        ("150 3 2\n42\n69\n67\n", "--fewest", 1, json!({"capacity": 150})),
        (REPORT, "--machines 2 --group-column classname", 2, json!({"together": [[0, 2]]})),
        (REPORT, "--machines 2 --group-column file", 2, json!({"together": [[0, 1]]})),
    ] {
        let read = try_reading(source, flags).unwrap_or_else(|error| panic!("{error} in {source:?} {flags}"));
        let instance = &read.cases[0].instance;
        assert_eq!((instance.machines(), json!(instance.rules())), (machines, rules), "{source:?} {flags}");
        assert_eq!(read.open, [flags.contains("--fewest")]);

        let mut line = Vec::new();
        read.cases[0].write_json_line(&mut line).unwrap();
        assert_eq!(&case(line, &with_flags("")).instance, instance, "{source:?} {flags}");
    }
}

#[test]
fn a_rule_that_does_not_fit_is_refused_with_its_line() {
    for (members, cause) in [
        (r#""max_jobs": -1"#, "a whole number"),
        (r#""max_jobs": 1, "rules": {"max_jobs": 2}"#, "twice"),
        (r#""rules": {"apart": [[0, 1]]}"#, "is no rule"),
        (r#""together": [0, 1]"#, "an array of arrays"),
        (r#""together": [[0, 3]]"#, "has the job 3"),
        (r#""pinned": [0, 1]"#, "2 entries for 3 jobs"),
        (r#""pinned": [0, 1, 2]"#, "pinned to machine 2"),
        (r#""pinned": [0, 1.5, 0]"#, "a machine's number"),
        (r#""start_loads": [1, 2, 3]"#, "3 entries for 2 machines"),
        (r#""start_loads": [1, -2]"#, "negative"),
        (r#""start_loads": [0, 100000000000000000]"#, "10^17"),
        (r#""machine_names": ["a", "a"]"#, "that of another"),
    ] {
        assert_refused(with_times(members), &two_machines(), Some(2), cause);
    }
    for (text, flags, line, cause) in [
        (TABLE, "--machine-column who --machine-names Ann,Cy", Some(6), "\"Bo\" is not one"),
        (TABLE, "--machine-column who --machines 1", Some(6), "more than the 1"),
        (TABLE, "--group-column class --machines 2", Some(1), "--group-column"),
        ("time,on\n4,1\n7,2\n", "--machines 2 --machine-column on", Some(3), "numbered from 0"),
        ("40 70 10", "--capacity 80", None, "only `solve`"),
        (REPORT, "--machines 2 --machine-column on", None, "no column"),
    ] {
        assert_refused(text, &with_flags(flags), line, cause);
    }
}

#[test]
fn a_name_that_may_be_misspelt_is_shown() {
    let table = "time,label\n4,Logic\n7,Logic.\n";
    assert_noted(
        table,
        &with_flags("--machines 3 --machine-column label"),
        r#"pinned to "Logic", "Logic.";"#,
    );
    assert_noted(
        table,
        &with_flags("--machines 3 --group-column label"),
        r#""Logic" and "Logic." look alike"#,
    );
}

#[test]
fn a_rule_that_is_not_used_gets_a_note() {
    assert_noted(
        with_times(r#""max_jobs": 2"#),
        &with_flags("--machines 2 --max-jobs 3"),
        "`max_jobs` is not used",
    );
    assert_noted(with_times(r#""capacity": 9"#), &two_machines(), "the capacity \"9\" is not used");
}
