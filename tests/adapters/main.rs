//! The ready declarations in `solvers/`, on the real solvers. `make test-solvers` installs those and runs this.

#[path = "../support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "these tests need only part of the support")]
mod support;

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use support::{CHECKOUT, Site, instances, succeed};

const MODELS: &str = "cplex-milp,cplex-miq1,cplex-miq2,gurobi-milp,gurobi-miq1,gurobi-miq2";

const SOLVERS: &str = "solvers/solvers.toml";

fn python() -> String {
    format!("{CHECKOUT}/target/solvers/bin/python3")
}

/// Runs a campaign with a `python3` that does `first` before it starts, and returns its tables.
fn run_with(site: &Site, first: &str, instances: &str, methods: &str, more: &[&str]) -> String {
    let program = site.write("bin/python3", format!("#!/bin/sh\n{first}\nexec '{}' \"$@\"", python()));
    fs::set_permissions(program, Permissions::from_mode(0o755)).unwrap();
    let (file, instances) = (format!("{CHECKOUT}/{SOLVERS}"), site.write("instances.jsonl", instances));
    let settings =
        ["run", "--name", "all", "--instances", &instances, "--solvers", &file, "--methods", methods];
    let path = format!("{}:{}", site.path("bin").display(), std::env::var("PATH").unwrap());
    succeed(site.command(&[&settings, more].concat()).env("PATH", path))
}

fn run(instances: &str, methods: &str) -> Site {
    let site = Site::new();
    run_with(&site, "", instances, methods, &[]);
    site
}

/// The three models have three different optima on this instance.
#[test]
fn every_adapter_proves_the_optimum_of_its_own_objective() {
    let methods = format!(
        "{MODELS},scip-milp,scip-miq1,scip-miq2,cp-sat-makespan,cp-sat-range,miq2,bnb,bnb-range,bnb-makespan"
    );
    let site = run(&instances::line("apart", 3, &[28, 38, 35, 50, 23, 40, 94, 87]), &methods);
    assert_eq!(
        site.rows("SELECT method, detail FROM results WHERE status <> 'optimal' OR fault IS NOT NULL"),
        [""; 0]
    );
    assert_eq!(site.rows("SELECT method FROM verdicts WHERE verdict NOT IN ('certified', 'confirmed') AND method NOT LIKE '%miq2'"), [""; 0]);
    assert_eq!(site.count("(SELECT DISTINCT objective FROM results WHERE method LIKE '%miq2') optima"), 1);
    assert_eq!(site.count("contradictions"), 0);
    for (group, package) in
        [("cplex", "cplex"), ("gurobi", "gurobipy"), ("scip", "pyscipopt"), ("cp-sat", "ortools")]
    {
        let ask = format!("from importlib.metadata import version; print(version('{package}'))");
        let installed = succeed(Command::new(python()).args(["-c", &ask]));
        let pinned = site.rows(&format!("SELECT DISTINCT version FROM solvers WHERE method LIKE '{group}%'"));
        assert!(pinned.len() == 1 && pinned[0].ends_with(installed.trim()), "{pinned:?}");
    }
    assert_eq!(site.count("results WHERE notes IS NOT NULL"), 0);
    assert_eq!(site.count("logs WHERE method NOT LIKE 'bnb%'"), 12);
    assert_eq!(
        site.rows("SELECT solver_group, optimal FROM group_optimal ORDER BY 1"),
        ["cplex|1", "gurobi|1", "scip|1"]
    );
}

#[test]
fn cp_sat_keeps_each_rule() {
    let rules = [
        r#""equal_counts": true"#,
        r#""min_jobs": 2"#,
        r#""together": [[0, 2]]"#,
        r#""pinned": [null, 0, 1, null]"#,
        r#""start_loads": [0, 30]"#,
        r#""rules": {"capacity": 10, "max_jobs": 2}"#,
    ];
    let line = |(rule, name)| {
        format!("{{\"name\": \"i{name}\", \"machines\": 2, \"processing_times\": [9, 4, 3, 2], {rule}}}\n")
    };
    let site = run(&rules.into_iter().zip(0..).map(line).collect::<String>(), "cp-sat-range,bnb-range");
    let answers = "SELECT range, fault, verdict FROM results LEFT JOIN (SELECT task_id, verdict FROM verdicts) v USING (task_id)
                   WHERE method = 'cp-sat-range' ORDER BY instance";
    assert_eq!(
        site.rows(answers),
        ["4||confirmed", "4||confirmed", "6||confirmed", "6||confirmed", "12||confirmed", "||"]
    );
}

#[test]
fn a_licences_size_limit_is_a_named_outcome() {
    let site = run(&instances::random("large", 1, 5, 500, 100), MODELS);
    assert_eq!(
        site.rows("SELECT status, fault, count(*) FROM results GROUP BY 1, 2"),
        ["no_solution|size_limit|6"]
    );
}

#[test]
fn the_example_heuristic_is_set_against_the_optima() {
    let site = run(&instances::random("small", 3, 4, 15, 1000), "swaps,bnb-makespan");
    assert_eq!(site.count("gaps WHERE method = 'swaps' AND gap < 0.1"), 3);
    assert!(site.count("improvements WHERE method = 'swaps'") > 3);
}

/// With the whole second, each of them proves this instance.
#[test]
fn a_slow_start_is_taken_off_the_solvers_time() {
    let (site, instance) = (Site::new(), instances::random("small", 1, 3, 10, 1000));
    let methods = format!("{MODELS},scip-milp,cp-sat-range");
    run_with(&site, "sleep 1", &instance, &methods, &["--time-limit", "1s", "--grace", "1h"]);
    assert_eq!(
        site.rows("SELECT method, detail FROM results WHERE status = 'optimal' OR fault IS NOT NULL"),
        [""; 0]
    );
}

#[test]
fn cplex_is_right_on_times_to_a_hundred_thousand_and_the_tables_warn() {
    let (site, instances) = (Site::new(), instances::random("large", 4, 3, 10, 100_000));
    let tables = run_with(&site, "", &instances, "cplex-miq1,bnb", &[]);
    assert_eq!(site.rows("SELECT verdict FROM verdicts WHERE method = 'cplex-miq1'"), ["confirmed"; 4]);
    assert!(tables.contains("On 4 results of cplex-miq1: The instance has times above 10000"), "{tables}");
}

#[test]
fn cp_sat_is_exact_beyond_doubles_and_takes_many_machines_with_large_times() {
    let close = instances::line("close", 2, &[1 << 55, (1 << 55) + 1, 3, 3, 2, 2, 2]);
    let wide = instances::line("wide", 200, &[[10u64.pow(16); 5].as_slice(), &[7]].concat());
    let site = run(&(close + &wide), "cp-sat-makespan,cp-sat-range,bnb-makespan,bnb-range");
    assert_eq!(site.rows("SELECT verdict FROM verdicts WHERE method LIKE 'cp-sat%'"), ["confirmed"; 4]);
}

/// No instance that evenload accepts is so large.
#[test]
fn a_model_that_cp_sat_refuses_is_an_error() {
    let site = Site::closed();
    let instance =
        site.write("huge.json", format!(r#"{{"machines": 2, "processing_times": {:?}}}"#, [1u64 << 61; 3]));
    let adapter = format!("{CHECKOUT}/solvers/with_cp_sat.py");
    let output = Command::new(python()).args([&adapter, &instance, "60", "0", "range"]).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && errors.contains("CP-SAT answers MODEL_INVALID"), "{errors}");
    assert_eq!(output.stdout, b"");
}
