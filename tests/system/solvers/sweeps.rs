//! Declarations with parameters: sweeps of a program, and variants of the models.

use serde_json::json;

use super::{BEST, TIMES, says, study};
use crate::life::{publish, words};
use crate::support::{Site, instances};

const AWKWARD: &str = r#"$(touch x); 'a' "b" {seed} \input <i>=1,%"#;

/// The program `echo.sh` logs its arguments and the variable `GIVEN`.
fn site_with(declarations: &str) -> Site {
    let site = Site::new();
    site.write("echo.sh", format!("printf '[%s]' \"$@\" \"$GIVEN\" >&2; {}", says(BEST)));
    site.write("solvers.toml", declarations);
    site.write("one.jsonl", instances::line("one", 2, &TIMES));
    site
}

fn program(name: &str, arguments: &str, more: &str) -> String {
    format!(
        "[solvers.{name}]\ncommand = ['sh', '{{here}}/echo.sh', {arguments}]\nobjective = 'makespan'\nversion = '1'\n{more}\n"
    )
}

fn methods(site: &Site, campaign: &str) -> String {
    let query =
        format!("SELECT DISTINCT method COLLATE \"C\" FROM tasks WHERE campaign = '{campaign}' ORDER BY 1");
    site.rows(&query).join(" ")
}

#[test]
fn each_combination_is_a_method_whose_values_stay_text_and_can_be_queried() {
    let parameters =
        format!("parameters = {{ cooling = [0.9, 1e-7], x2 = [true, false], label = {} }}", json!(AWKWARD));
    let sweep =
        program("sa", "'{cooling}', '--x={x2}'", &format!("{parameters}\nenv = {{ GIVEN = '{{label}}' }}"));
    let odd = program("odd", "'{word}'", &format!("parameters = {{ word = [{}, 'plain'] }}", json!(AWKWARD)));
    let site = site_with(&(sweep + &odd));
    site.ok(&study(&["run"], "sa,odd", &[]));
    let all = methods(&site, "study");
    assert!(all.starts_with("odd-__touch_x____a___b___seed___i-"), "{all}");
    assert!(all.ends_with(" odd-plain sa-0.9-no-x2 sa-0.9-x2 sa-1e-7-no-x2 sa-1e-7-x2"), "{all}");
    assert_eq!(site.ok(&words("log study one sa-0.9-no-x2")).trim(), format!("[0.9][--x=false][{AWKWARD}]"));
    assert_eq!(
        site.ok(&["log", "study", "one", all.split(' ').next().unwrap()]).trim(),
        format!("[{AWKWARD}][]")
    );
    assert_eq!(
        site.rows("SELECT sweep, parameter, value, number FROM solver_parameters WHERE method = 'sa-0.9-x2' ORDER BY 2"),
        ["sa|cooling|0.9|0.9".to_owned(), format!("sa|label|{AWKWARD}|"), "sa|x2|true|".to_owned()]
    );
    assert!(site.ok(&words("report study --format html")).contains("&lt;i&gt;=1,%"));
    publish(&site, "study");
}

#[test]
fn a_sweep_a_group_or_a_pattern_selects_methods_in_every_command() {
    let site = site_with(
        &(program("sa", "'{a}'", "parameters = { a = [1, 2, 10] }\ngroup = 'mine'")
            + &program("lpt", "'x'", "group = 'mine'")),
    );
    let create = |name: &str, flags: &str| {
        site.ok(&words(&format!("campaign create {name} --instances one.jsonl {flags}")));
        methods(&site, name)
    };
    assert_eq!(create("a", "--solvers solvers.toml --methods mine"), "lpt sa-1 sa-10 sa-2");
    assert_eq!(
        create("b", "--solvers solvers.toml --methods sa-1*,bnb-*"),
        "bnb-makespan bnb-range sa-1 sa-10"
    );
    assert_eq!(create("c", "--solvers solvers.toml --methods sa-1"), "sa-1");
    site.ok(&words("campaign extend c --solvers solvers.toml --methods sa"));
    assert_eq!(methods(&site, "c"), "sa-1 sa-10 sa-2");
    // A campaign that exists knows its own solvers.
    assert_eq!(create("c", "--methods sa"), "sa-1 sa-10 sa-2");
    site.ok(&words("campaign create later --from b --methods *-[1r]*e,sa-?"));
    assert_eq!(methods(&site, "later"), "bnb-range sa-1");
    let refusal =
        site.fails(2, &words("run --name d --instances one.jsonl --solvers solvers.toml --methods tabu*"));
    assert!(refusal.contains("unknown method \"tabu*\""), "{refusal}");

    let coordinator = site.coordinator(&[]);
    let _worker = site.worker(&coordinator, &["--solvers", &site.path("solvers.toml").display().to_string()]);
    site.wait_for_count("workers WHERE cardinality(solvers) = 4", 1);
    assert_eq!(create("offered", "--methods sa"), "sa-1 sa-10 sa-2");
}

#[test]
fn a_deterministic_solver_gets_no_repeats() {
    let site =
        site_with(&(program("fixed", "'x'", "deterministic = true") + &program("random", "'{seed}'", "")));
    site.ok(&study(&["run"], "fixed,random,bnb-makespan", &["--repeats", "2"]));
    site.ok(&words("campaign extend study --repeats 3"));
    site.ok(&study(&["run"], "fixed,random,bnb-makespan", &["--repeats", "3"]));
    let counts = "SELECT method, count(*) FROM results GROUP BY 1 ORDER BY 1";
    assert_eq!(site.rows(counts), ["bnb-makespan|3", "fixed|1", "random|3"]);
    assert_eq!(site.rows("SELECT method FROM solvers WHERE deterministic"), ["fixed"]);
    assert!(site.ok(&words("report study --statistics")).contains("cover the 1 instance on which"));
    publish(&site, "study");
}

#[test]
fn variants_of_a_model_run_beside_it_and_stay_out_of_the_papers_count() {
    let parameters =
        "parameters = { start = ['none', 'lpt'], symmetry = ['loads', 'jobs'], presolve = 'off' }";
    let site = site_with(&format!("[solvers.v]\nmodel = 'milp'\n{parameters}"));
    site.write(
        "one.jsonl",
        instances::line("one", 3, &[9_000_000, 7_000_000, 7_000_000, 5_000_000, 4_000_000]),
    );
    site.ok(&study(&["run"], "v,bnb-range", &[]));
    assert_eq!(methods(&site, "study"), "bnb-range v-lpt-jobs v-lpt-loads v-none-jobs v-none-loads");
    assert_eq!(site.count("verdicts WHERE verdict = 'confirmed'"), 4);
    assert_eq!(site.count("results WHERE notes IS NOT NULL"), 0);
    assert_eq!(site.rows("SELECT all_models FROM combined_optimal"), ["0"]);
    for (method, has_start) in [("v-lpt-jobs", true), ("v-lpt-loads", true), ("v-none-jobs", false)] {
        let log = site.ok(&["log", "study", "one", method]);
        assert_eq!(log.contains("MIP start solution is feasible"), has_start, "{log}");
        assert!(log.contains("Presolve is switched off"), "{log}");
    }
    let solved = site.ok(&words("solve one.jsonl --solvers solvers.toml --method v-lpt-loads --json"));
    assert!(solved.contains(r#""judged_as":"milp""#) && solved.contains(r#""range":3000000"#), "{solved}");
    publish(&site, "study");
}

#[test]
fn a_declaration_that_cannot_be_swept_is_refused_with_its_line() {
    let site = Site::closed();
    site.write("one.jsonl", instances::line("one", 2, &TIMES));
    let values = |count: usize| format!("parameters = {{ a = {:?} }}", Vec::from_iter(0..count));
    let model = |more: &str| format!("[solvers.s]\nmodel = 'milp'\n{more}");
    for (declaration, cause) in [
        (program("s", "'x'", "parameters = { a = 1 }"), "the parameter a is not used"),
        (program("s", "'{b}'", ""), "{b} is not a placeholder"),
        (program("s", "'{seed}'", "parameters = { seed = 1 }"), "a parameter cannot be named \"seed\""),
        (program("s", "'{a}'", "parameters = { a = [] }"), "the parameter a must be"),
        (program("s", "'{a}'", "parameters = { a = [[1]] }"), "the parameter a must be"),
        (program("s", "'{a}'", "parameters = { a = nan }"), "the parameter a must be"),
        (program("s", "'{a}'", "parameters = { a = ['x', 'X'] }"), "its method s-X is declared twice"),
        (program("s", "'{a}'", &values(501)), "more than 500 methods"),
        (program("s", "'x'", "env = { EVENLOAD_TOKEN = 'x' }"), "`env` cannot set"),
        (program("s", "'x'", "env = { A = '{seed}' }"), "a value of `env` can have no placeholder but"),
        (model("command = ['x']"), "`command` is for a program"),
        (model("parameters = { start = 'spt' }"), "`start` is none or lpt"),
        (model("parameters = { mip_rel_gap = 0.1 }"), "sets the option `mip_rel_gap` of HiGHS itself"),
        (model("parameters = { presolve = 'sometimes' }"), "nor an option of HiGHS"),
        (model("parameters = { colour = 'red' }"), "nor an option of HiGHS"),
        (model("").replace("milp", "range"), "`model` must be milp, miq1 or miq2"),
    ] {
        site.write("solvers.toml", declaration);
        let refusal = site.fails(2, &words("solve one.jsonl --solvers solvers.toml --method s"));
        assert!(
            refusal.contains("solvers.toml: line 1: solver \"s\": ") && refusal.contains(cause),
            "{refusal}"
        );
    }
    site.write("echo.sh", says(BEST));
    site.write("solvers.toml", program("s", "'{a}'", &values(500)));
    site.ok(&words("solve one.jsonl --solvers solvers.toml --method s-499"));
}
