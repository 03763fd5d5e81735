//! The ready declarations in `solvers/`, on the real solvers. `make test-solvers` installs those and runs this.

#[path = "../support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "these tests need only part of the support")]
mod support;

use support::{CHECKOUT, Site, instances, succeed};

const MODELS: &str = "cplex-milp,cplex-miq1,cplex-miq2,gurobi-milp,gurobi-miq1,gurobi-miq2";

fn run(instances: &str, methods: &str) -> Site {
    let site = Site::new();
    let (file, instances) =
        (format!("{CHECKOUT}/solvers/solvers.toml"), site.write("instances.jsonl", instances));
    let mut command = site.command(&[
        "run",
        "--name",
        "all",
        "--instances",
        &instances,
        "--solvers",
        &file,
        "--methods",
        methods,
    ]);
    succeed(command.env("PATH", format!("{CHECKOUT}/target/solvers/bin:{}", std::env::var("PATH").unwrap())));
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
    assert_eq!(site.count("logs WHERE method NOT LIKE 'bnb%'"), 12);
    assert_eq!(
        site.rows("SELECT solver_group, optimal FROM group_optimal ORDER BY 1"),
        ["cplex|1", "gurobi|1", "scip|1"]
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
