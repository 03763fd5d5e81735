//! Importing instances.

use evenload_problem::{MAX_JOBS, MAX_MACHINES, MAX_TOTAL_TIME};
use evenload_proto::v1;
use tonic::Code;

use crate::support::instances::{line, tiny};
use crate::support::{Site, block_on};

#[test]
fn importing_twice_changes_nothing_and_a_set_can_grow() {
    let site = Site::new();
    let file = site.write("mine.jsonl", tiny(3));
    assert_eq!(site.ok(&["import", &file]), "set mine: 3 added, 0 there already\n");
    let stored = site.rows("SELECT * FROM instances ORDER BY instance_id");
    assert_eq!(site.ok(&["import", &file]), "set mine: 0 added, 3 there already\n");
    assert_eq!(site.rows("SELECT * FROM instances ORDER BY instance_id"), stored);
    let more = site.write("more.jsonl", tiny(5));
    assert_eq!(site.ok(&["import", &more, "--set", "mine"]), "set mine: 2 added, 3 there already\n");
}

#[test]
fn a_folder_is_filtered_by_name_sent_in_many_messages_and_stored_whole_or_not_at_all() {
    let site = Site::new();
    let first = site.write("sets/a/large-0.jsonl", line("large-0", 2, &vec![7; 300_000]));
    for name in ["large-1", "large-2", "large-3"] {
        site.write(&format!("sets/b/{name}.jsonl"), line(name, 2, &vec![7; 300_000]));
    }
    site.write("sets/b/raw/times.txt", "p p_cmax 3 2\n5 6 0\n");
    let folder = first.strip_suffix("/a/large-0.jsonl").unwrap();
    assert!(site.fails(2, &["import", folder]).contains("times.txt"));
    assert_eq!(site.ok(&["import", folder, "--exclude", "raw"]), "set sets: 4 added, 0 there already\n");

    site.write("sets/c/clash.jsonl", line("large-0", 2, &[1]));
    let refusal = site.fails(2, &["import", folder, "--include", "*.jsonl", "--set", "other"]);
    assert!(refusal.contains("two different instances"), "{refusal}");
    assert_eq!(site.count("instances"), 4);
    site.ok(&["run", "--name", "c", "--instances", folder, "--include", "b/large-*", "--methods", "bnb"]);
    assert_eq!(site.count("results"), 3);
}

#[test]
fn one_name_for_two_instances_stores_nothing() {
    let site = Site::new();
    site.ok(&["import", &site.write("a.jsonl", line("a", 2, &[1, 2])), "--set", "s"]);
    let changed = site.write("changed.jsonl", line("new", 2, &[5]) + &line("a", 2, &[2, 1]));
    assert!(
        site.fails(2, &["import", &changed, "--set", "s"]).contains("two different instances named \"a\"")
    );
    let twice = site.write("twice.jsonl", line("b", 2, &[5]) + &line("b", 3, &[5]));
    assert!(site.fails(2, &["import", &twice]).contains("two different instances named \"b\""));
    assert_eq!(site.rows("SELECT instance_set, instance FROM instances"), ["s|a"]);
    assert_eq!(site.count("store.instance_sets"), 1);
}

#[test]
fn a_built_in_set_takes_its_own_instances_and_no_others() {
    let site = Site::new();
    let suite = site.ok(&["generate"]);
    let file = site.write("paper.jsonl", suite.lines().next().unwrap());
    assert!(
        site.fails(2, &["import", &site.write("a.jsonl", tiny(1)), "--set", "paper"]).contains("built-in")
    );
    assert_eq!(site.count("instances"), 0);
    assert_eq!(site.ok(&["import", &file]), "set paper: 2460 added, 0 there already\n");
}

#[test]
fn job_names_units_and_awkward_names_are_kept_as_text() {
    let site = Site::new();
    let file = site.write("jobs.csv", "job,time\n\"a,\"\"b\"\"\",1.25\nNULL,2.5\n{ü}\\,3\n");
    let name = "x'); DROP TABLE store.tasks; --";
    site.ok(&["run", "--name", name, "--instances", &file, "--machines", "2", "--methods", "bnb"]);
    assert_eq!(
        site.rows("SELECT unnest(job_names), unnest(processing_times) FROM instances"),
        ["a,\"b\"|125", "NULL|250", "{ü}\\|300"]
    );
    assert_eq!(
        site.rows("SELECT campaign, dataset, makespan * time_unit FROM results"),
        [format!("{name}|jobs|3.75")]
    );
}

#[test]
fn times_of_every_width_read_the_same_in_sql_and_in_a_solve() {
    let site = Site::new();
    let largest = (0..7).flat_map(|bytes| [(1u64 << (8 * bytes)) - 1, 1 << (8 * bytes)]);
    let cases: String =
        largest.clone().map(|time| line(&time.to_string(), 3, &[time / 3, time, 0])).collect();
    site.ok(&["run", "--name", "c", "--instances", &site.write("wide.jsonl", cases), "--methods", "bnb"]);
    let stored =
        "SELECT processing_times, makespan FROM instances JOIN results USING (instance_id) ORDER BY makespan";
    assert_eq!(
        site.rows(stored),
        largest.map(|time| format!("{{{},{time},0}}|{time}", time / 3)).collect::<Vec<_>>()
    );
}

#[test]
fn degenerate_instances_are_solved_and_stored() {
    let site = Site::new();
    let cases =
        line("one-machine", 1, &[4, 5]) + &line("few-jobs", 5, &[7, 0]) + &line("zeros", 2, &[0, 0, 0]);
    site.ok(&["run", "--name", "c", "--instances", &site.write("edge.jsonl", cases)]);
    let values = "SELECT DISTINCT instance, status, sum_squares, range, makespan FROM results ORDER BY 1";
    assert_eq!(
        site.rows(values),
        ["few-jobs|optimal|49|7|7", "one-machine|optimal|81|0|9", "zeros|optimal|0|0|0"]
    );
}

#[test]
fn an_instance_at_every_limit_travels_both_ways() {
    let site = Site::new();
    let time = MAX_TOTAL_TIME / MAX_JOBS as u64;
    let file = site.write("largest.jsonl", line("largest", MAX_MACHINES, &vec![time; MAX_JOBS]));
    site.ok(&["run", "--name", "c", "--instances", &file, "--methods", "bnb"]);
    let stored = site.rows("SELECT status, certified, cardinality(assignment), sum_squares FROM results");
    assert_eq!(stored, [format!("optimal|t|{MAX_JOBS}|{}", 10u128.pow(29))]);
}

#[test]
fn times_that_no_double_holds_stay_exact_in_sql_reports_and_archives() {
    let site = Site::new();
    let (odd, words) = (MAX_TOTAL_TIME / 2 + 1, crate::life::words);
    let lone = line("lone", MAX_MACHINES, &[MAX_TOTAL_TIME - 1, 1]);
    site.write("long.jsonl", line("long", 2, &[odd, odd / 2, odd / 2 - 1]));
    site.write("lone.jsonl", lone);
    site.ok(&words(
        "run --name long --instances long.jsonl --methods milp,miq1,miq2,bnb,bnb-range,bnb-makespan",
    ));
    site.ok(&words("run --name lone --instances lone.jsonl --methods bnb,bnb-range"));
    let makespans = site.rows("SELECT DISTINCT makespan, range FROM results WHERE certified ORDER BY 1");
    assert_eq!(makespans, [format!("{odd}|2"), format!("{0}|{0}", MAX_TOTAL_TIME - 1)]);
    assert!(site.ok(&words("show long long")).contains(&odd.to_string()));
    for view in site.rows("SELECT viewname FROM pg_views WHERE schemaname = 'public'") {
        site.sql(&format!("SELECT count(v::text) FROM {view} v"));
    }
    for name in ["long", "lone"] {
        assert!(site.ok(&["verify", "--campaign", name]).contains("0 wrong, 0 contradicted"));
        site.ok(&["campaign", "export", name, &format!("{name}.zip")]);
        site.ok(&["verify", &format!("{name}.zip")]);
    }
}

#[test]
fn the_coordinator_refuses_an_instance_past_a_limit_and_an_import_cut_short() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let refusal = |machines: usize, processing_times: Vec<u64>, commit| {
        let named = |name: &str, machines, processing_times| v1::NamedInstance {
            name: name.into(),
            instance: Some(v1::Instance { machines, processing_times, rules: None }),
            ..Default::default()
        };
        let message = |instance, commit| v1::ImportInstancesRequest {
            instance_set: "s".into(),
            instances: vec![instance],
            commit,
        };
        let messages = [
            message(named("good", 2, vec![1]), false),
            message(named("last", machines as u32, processing_times), commit),
        ];
        let remote = site.remote(&coordinator, "admin");
        let status =
            block_on(async { remote.campaign_client().import_instances(tokio_stream::iter(messages)).await })
                .unwrap_err();
        assert_eq!(status.code(), Code::InvalidArgument);
        status.message().to_owned()
    };
    assert!(
        refusal(2, vec![1; MAX_JOBS + 1], true).contains("\"last\": 1000001 jobs are more than the limit")
    );
    assert!(refusal(MAX_MACHINES + 1, vec![1], true).contains("100001 machines are more than the limit"));
    assert!(refusal(2, vec![MAX_TOTAL_TIME, 1], true).contains("limit of 10^17 at job 2"));
    assert!(refusal(2, vec![1], false).contains("without `commit`"));
    assert_eq!(site.count("instances"), 0);
}
