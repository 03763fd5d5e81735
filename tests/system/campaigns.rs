//! Campaigns from end to end.

use serde_json::Value;

use crate::support::instances::{endless, line, tiny};
use crate::support::{Site, status_field, wait_until};

const SMALL_OPTIMA: &str = include_str!("../../data/small-optima.jsonl");

#[test]
fn a_coordinator_and_two_workers_store_the_known_optima() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let remote = |args: &[&str]| site.ok(&[args, &["--coordinator", &coordinator.url]].concat());
    let _workers = [site.worker(&coordinator, &[]), site.worker(&coordinator, &[])];
    site.wait_for_count("workers WHERE state = 'active'", 2);
    remote(&["import", &site.write("small.jsonl", SMALL_OPTIMA)]);
    remote(&[
        "campaign",
        "create",
        "c",
        "--instances",
        "small",
        "--methods",
        "bnb,bnb-range,bnb-makespan,milp",
    ]);
    site.wait_until_finished();

    let values = site.rows(
        "SELECT instance, min(sum_squares) FILTER (WHERE method = 'bnb'), min(range) FILTER (WHERE method = 'bnb-range'),
                min(range) FILTER (WHERE method = 'milp'), min(makespan) FILTER (WHERE method = 'bnb-makespan')
         FROM results WHERE status = 'optimal' GROUP BY instance, instance_id ORDER BY instance_id",
    );
    let known = SMALL_OPTIMA.lines().map(|line| {
        let case: Value = serde_json::from_str(line).unwrap();
        let (name, range) = (case["name"].as_str().unwrap(), &case["range"]);
        format!("{name}|{}|{range}|{range}|{}", case["sum_squares"], case["makespan"])
    });
    assert_eq!(values, known.collect::<Vec<_>>());
    assert_eq!(site.count("results WHERE certified <> (method LIKE 'bnb%')"), 0);
    assert_eq!(site.count("workers WHERE done > 0"), 2);
    let unmeasured =
        "peak_memory_bytes < 1e6 OR host = '' OR cpu_model = '' OR highs_version = '' OR seconds <= 0";
    assert_eq!(site.count(&format!("results WHERE {unmeasured}")), 0);
    let status: Value = serde_json::from_str(&remote(&["campaign", "status", "c", "--json"])).unwrap();
    assert_eq!((&status["state"], &status["done"]), (&"finished".into(), &(4 * values.len()).into()));
}

#[test]
fn run_proves_and_certifies_the_papers_suite() {
    let site = Site::new();
    let tables = site.ok(&["run", "--name", "proofs", "--methods", "bnb", "--time-limit", "60s"]);
    assert!(tables.contains("2460"), "{tables}");
    let counts =
        "SELECT dataset, count(*) FROM results WHERE status = 'optimal' AND certified GROUP BY 1 ORDER BY 1";
    assert_eq!(site.rows(counts), ["dm|1900", "hgj|560"]);
    let totals = site.ok(&["run", "--name", "proofs", "--methods", "bnb", "--time-limit", "60s", "--totals"]);
    assert!(totals.lines().count() < 15 && totals.contains("\n(all) "), "{totals}");
    let audit = site.ok(&["verify", "--campaign", "proofs"]);
    assert_eq!(audit, "2460 results: 2460 optimal, 2460 certified, 0 wrong, 0 contradicted\n");

    site.ok(&["campaign", "create", "sample", "--per-cell", "2"]);
    assert_eq!(site.count("cell_summary WHERE campaign = 'sample' AND instances = 2"), 66 * 4);
    assert_eq!(site.count("instances"), 2460);
}

#[test]
fn run_solves_with_all_four_methods_by_default_and_redoes_nothing() {
    let site = Site::new();
    let file = site.write("one.jsonl", line("one", 3, &[28, 38, 35, 50, 23, 40, 94, 87]));
    site.campaign("another", &tiny(1), "bnb", "1s");
    let tables = site.ok(&["run", "--name", "r", "--instances", &file]);
    let results = "SELECT method, status, finished_at FROM results ORDER BY 1";
    let first = site.sql(results);
    let proved: Vec<_> = first.iter().map(|row| row[..2].join(" ")).collect();
    assert_eq!(proved, ["bnb optimal", "milp optimal", "miq1 optimal", "miq2 optimal"]);
    assert_eq!(
        site.ok(&["run", "--name", "r", "--instances", &file, "--methods", "bnb,miq2,miq1,milp"]),
        tables
    );
    assert_eq!(site.sql(results), first);
    assert_eq!(site.count("contradictions"), 0);
}

#[test]
fn the_advice_to_extend_works_for_a_name_that_looks_like_a_flag() {
    let site = Site::new();
    let file = site.write("instances.jsonl", tiny(1));
    let create = |methods| ["campaign", "create", "--instances", &file, "--methods", methods, "--", "-c"];
    site.ok(&create("bnb"));
    let error = site.fails(2, &create("bnb,bnb-range"));
    assert!(error.contains("`evenload campaign extend --methods bnb-range -- -c`"), "{error}");
    site.ok(&["campaign", "extend", "--methods", "bnb-range", "--", "-c"]);
    site.ok(&create("bnb,bnb-range"));
}

#[test]
fn the_same_name_with_other_settings_is_refused_naming_each_difference() {
    let site = Site::new();
    site.campaign("c", &tiny(2), "bnb", "2s");
    let error = site.fails(2, &["run", "--name", "c", "--instances", "instances.jsonl", "--per-cell", "1"]);
    for difference in [
        "it has --methods bnb, and the command milp,miq1,miq2,bnb",
        "it has --time-limit 2s, and the command 300s",
        "it has --per-cell unset, and the command 1",
    ] {
        assert!(error.contains(difference), "{error}");
    }
    assert!(!error.contains("--instances"), "{error}");
    for instances in ["paper", &site.write("instances.jsonl", tiny(3))] {
        let error = site.fails(
            2,
            &["run", "--name", "c", "--instances", instances, "--methods", "bnb", "--time-limit", "2"],
        );
        assert!(error.contains("it has --instances"), "{error}");
    }
    assert_eq!(site.count("instances"), 2);
}

#[test]
fn unknown_names_are_bad_input() {
    let site = Site::new();
    for action in ["status", "pause", "resume", "cancel", "retry"] {
        assert!(site.fails(2, &["campaign", action, "nope"]).contains("no campaign named \"nope\""));
    }
    assert!(site.fails(2, &["verify", "--campaign", "nope"]).contains("no campaign named \"nope\""));
    assert!(site.fails(2, &["run", "--name", "c", "--instances", "nope"]).contains("set named \"nope\""));
    assert!(site.fails(2, &["campaign", "create", " "]).contains("name is empty"));
    assert_eq!(site.count("campaigns"), 0);
}

#[test]
fn pause_and_cancel_reach_a_running_solve_and_cost_no_attempt() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &endless(2), "bnb", "1h");
    let worker = site.worker(&coordinator, &[]);
    for (action, released) in [("pause", 1), ("cancel", 2)] {
        site.ok(&["campaign", "resume", "c"]);
        let solver = worker.busy_solver();
        site.ok(&["campaign", action, "c"]);
        wait_until("the solver to end", || !evenload_supervisor::host::is_alive(solver));
        site.wait_for_count("attempts WHERE outcome = 'released' AND makespan IS NOT NULL", released);
        assert_eq!(site.count("attempts"), released);
    }
    assert_eq!(site.rows("SELECT DISTINCT state, failures, expiries FROM tasks"), ["cancelled|0|0"]);
    assert!(site.fails(2, &["campaign", "resume", "c"]).contains("was cancelled"));
    assert!(site.ok(&["campaign", "list"]).contains("cancelled"));
}

#[test]
fn eight_long_tasks_run_at_once_on_eight_slots_even_after_quick_ones() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign_in_order("c", &(tiny(300) + &endless(8)), "bnb", "1h");
    // Alone and warmed up, the first worker takes all the long tasks as spares.
    let first = site.worker(&coordinator, &["--slots", "2"]);
    site.wait_for_count("results", 300);
    let others = [(); 3].map(|()| site.worker(&coordinator, &["--slots", "2"]));
    site.wait_for_count("workers WHERE running = 2", 4);
    assert_eq!(site.count("attempts WHERE outcome NOT IN ('completed', 'running')"), 0);
    wait_until("eight busy solvers", || {
        let solvers = others.iter().chain([&first]).flat_map(|worker| worker.solvers());
        solvers.filter(|&pid| status_field(pid, "State").starts_with('R')).count() == 8
    });
}

#[test]
fn verify_names_each_stored_result_that_was_tampered_with() {
    let site = Site::new();
    let instances: String = (0..4).map(|index| line(&format!("i{index}"), 2, &[3, 3, 2, 2, 2])).collect();
    site.ok(&["run", "--name", "c", "--instances", &site.write("i.jsonl", instances), "--methods", "bnb"]);
    site.sql(
        "UPDATE store.results SET assignment = '{0,0,0,0,0}' WHERE task_id = (SELECT task_id FROM tasks WHERE instance = 'i0');
         UPDATE store.results SET nsswd = 0.5 WHERE task_id = (SELECT task_id FROM tasks WHERE instance = 'i1');
         UPDATE store.results SET assignment = '{0,1,0,1,0}', sum_squares = 74, bound_sum_squares = 74, range = 2,
                                  makespan = 7 WHERE task_id = (SELECT task_id FROM tasks WHERE instance = 'i2')",
    );
    let found = String::from_utf8(site.exits(1, &["verify", "--campaign", "c"]).stdout).unwrap();
    for fault in
        ["i0 (bnb): the claimed criteria", "i1 (bnb): the stored nsswd", "i2 (bnb): the certificate is false"]
    {
        assert!(found.contains(fault), "{found}");
    }
    assert!(found.ends_with("4 results: 1 optimal, 1 certified, 3 wrong, 1 contradicted\n"), "{found}");
}
