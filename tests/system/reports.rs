//! `report`, `compare`, the criteria views and the manual's SQL, on a campaign with known results.

use evenload_problem::{Bound, Instance, Method, Outcome};
use evenload_proto::v1;
use serde_json::{Value, json};

use crate::support::instances::line;
use crate::support::{Coordinator, Puppet, Site, honest_report, http_get};

/// The least NSSWD has the loads 100, 104 and 120, and the least range. The least makespan is 118.
const TIMES: [u64; 7] = [32, 51, 35, 30, 53, 90, 33];

/// Runs a campaign on `x1`, `x2` and `x3`, which are [`TIMES`] times 1, 2 and 3. Each result takes
/// 3 s, and is honest where `proves` says so and empty elsewhere.
fn run(site: &Site, coordinator: &Coordinator, name: &str, methods: &str, proves: fn(Method, u64) -> bool) {
    let instances: String = (1..=3).map(|k| line(&format!("x{k}"), 3, &TIMES.map(|time| time * k))).collect();
    site.campaign(name, &instances, methods, "255s");
    let puppet = Puppet::join(site, coordinator);
    for task in puppet.lease(100) {
        let (instance, method) =
            (Instance::try_from(task.instance.clone().unwrap()).unwrap(), task.method.parse().unwrap());
        let report = match proves(method, instance.times()[0] / TIMES[0]) {
            true => honest_report(&task),
            false => (&Outcome::new(method, None, Bound::level(&instance, method))).into(),
        };
        puppet.report(v1::Report { lease: task.lease, seconds: 3.0, ..report });
    }
    site.wait_until_finished();
}

/// In the campaign `first`, `milp` proves `x1`, `miq1` proves `x2`, and the others prove all three.
fn first() -> (Site, Coordinator) {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    run(&site, &coordinator, "first", "milp,miq1,bnb,bnb-makespan", |method, k| {
        !method.is_model() || matches!((method, k), (Method::Milp, 1) | (Method::Miq1, 2))
    });
    (site, coordinator)
}

fn json(site: &Site, args: &[&str]) -> Value {
    serde_json::from_str(&site.ok(&[args, &["--format", "json"]].concat())).unwrap()
}

#[test]
fn the_report_has_the_views_figures_in_every_format() {
    let (site, _coordinator) = first();
    let report = json(&site, &["report", "first"]);
    let (cell, methods) = (&report["cells"][0], report["cells"][0]["methods"].as_array().unwrap());
    assert_eq!([&cell["all_models"], &cell["all_methods"], &cell["nsswd_proved"]], [2, 3, 3]);
    let counts: Vec<Value> =
        methods.iter().map(|row| json!([row["method"], row["optimal"], row["certified"]])).collect();
    assert_eq!(json!(counts), json!([["milp", 1, 0], ["miq1", 1, 0], ["bnb", 3, 3], ["bnb-makespan", 3, 3]]));
    assert_eq!([&report["hosts"][0]["results"], &report["warnings"]], [&json!(12), &json!([])]);

    for (format, part) in [
        ("text", "All (models)"),
        ("csv", ",3,7,bnb,3,3,0,3,3,3,3,3,2,3,3,true,0,3,3,,1,1,,3,0,4,"),
        ("markdown", "| All (models) | 3 | - | 2 | 67% |"),
        ("latex", r"All (models) & 3 & - & 2 & 67\%"),
        ("html", ">67%</td>"),
    ] {
        let text = site.ok(&["report", "first", "--format", format, "--plots", "plots"]);
        assert!(text.contains(part), "{text}");
    }
    assert!(std::fs::read_to_string(site.path("plots/scatter-milp-bnb.svg")).unwrap().starts_with("<svg"));
    assert!(site.fails(2, &["report", "frist"]).contains("no campaign named \"frist\""));
}

#[test]
fn a_schedule_is_judged_under_each_criterion_whose_optimum_is_proved() {
    let (site, coordinator) = first();
    let of_bnb = || {
        site.rows(
            "SELECT criterion, compared, optimal, avg_excess, max_excess, round(avg_relative_excess::numeric * 118, 9)
             FROM criteria_summary WHERE campaign = 'first' AND method = 'bnb' ORDER BY 1",
        )
    };
    assert_eq!(of_bnb(), ["makespan|3|0|4|6|2.000000000", "nsswd|3|3|||", "range|1|1|||"]);
    run(&site, &coordinator, "second", "bnb-range", |_, _| true);
    assert_eq!(of_bnb()[2], "range|3|3|||");

    // The deviations are −8, −4 and 12, and the range is 20.
    let position = (224f64.sqrt() / 20.0 - 0.5f64.sqrt()) / (3f64.sqrt() / 2.0 - 0.5f64.sqrt());
    let found = site.number("SELECT avg_bounds_position FROM criteria_summary WHERE method = 'bnb' LIMIT 1");
    assert!((found - position).abs() < 1e-12, "{found} is not {position}");
}

#[test]
fn compare_finds_what_only_one_campaign_proved() {
    let (site, coordinator) = first();
    run(&site, &coordinator, "second", "milp,bnb", |method, k| method == Method::Bnb || k > 1);
    let comparison = json(&site, &["compare", "first", "second"]);
    let differences = comparison["differences"].as_array().unwrap();
    let found: Vec<Value> =
        differences.iter().map(|row| json!([row["instance"], row["difference"]])).collect();
    assert_eq!(json!(found), json!([["x1", "only_a"], ["x2", "only_b"], ["x3", "only_b"]]));
    // One proof in 3 s and two misses at 255 s: ∛(4·256·256) − 1.
    assert!((comparison["pairs"][0]["shifted_geometric_mean_a"].as_f64().unwrap() - 63.0).abs() < 1e-9);
    assert_eq!(comparison["pairs"][1]["proved_by_both"], 3);
}

#[test]
fn a_contradiction_or_an_unfinished_task_is_a_warning_even_beside_csv() {
    let (site, _coordinator) = first();
    site.sql("UPDATE store.results SET bound_range = bound_range + 1 WHERE status = 'optimal'");
    site.campaign("waiting", &line("y", 2, &[1, 2]), "bnb", "1s");
    for (campaign, warning) in [("first", "1 contradiction:"), ("waiting", "no result for 1 of 1 task")] {
        assert!(site.ok(&["report", campaign]).contains(warning));
        assert!(site.fails(0, &["report", campaign, "--format", "csv"]).contains(warning));
    }
}

#[test]
fn the_page_shows_the_named_campaign_or_the_newest() {
    let (site, coordinator) = first();
    site.campaign("a&b <c>", &line("y", 2, &[1, 2]), "bnb", "1s");
    let get = |path| http_get(coordinator.address(), path, &format!("Bearer {}", site.token("worker")));
    let newest = get("/");
    assert!(
        newest.contains("<h1>Campaign a&amp;b &lt;c&gt;</h1>")
            && newest.contains("href=\"?campaign=a%26b+%3Cc%3E\"")
    );
    assert!(get("/?campaign=first").contains("100% done"));
    let unknown = get("/?campaign=%3Cscript%3E%00");
    assert!(unknown.starts_with("HTTP/1.1 404") && unknown.contains("&lt;script&gt;"), "{unknown}");
}

#[test]
fn every_recipe_in_the_manual_gives_the_right_rows() {
    let (site, _coordinator) = first();
    let blocks = include_str!("../../docs/reference/views.md").split("```sql\n").skip(1);
    let answers: Vec<String> = blocks
        .map(|block| site.ok(&["sql", block.split_once("```").unwrap().0, "--format", "csv"]))
        .collect();
    let expected = [
        (1, ",2,3,3,t"),
        (1, ",3,7,2,1"),
        (1, "x3"),
        (4, "bnb-makespan,3,3"),
        (3, "x2,240,236"),
        (4, "x1,miq1,no_solution"),
        (4, "bnb,3,"),
        (21, "x3,5,270,"),
        (1, ",12,"),
        (1, "finished,0,0,0"),
    ];
    assert_eq!(answers.len(), expected.len());
    for (answer, (rows, part)) in answers.iter().zip(expected) {
        assert!(answer.lines().count() == 1 + rows && answer.contains(part), "no {part:?} in\n{answer}");
    }
}

#[test]
fn the_manual_lists_every_view() {
    let manual = include_str!("../../docs/reference/views.md");
    let views = Site::new().rows("SELECT viewname FROM pg_views WHERE schemaname = current_schema()");
    assert!(
        views.len() > 4 && views.iter().all(|view| manual.contains(&format!("| `{view}` |"))),
        "{views:?}"
    );
}
