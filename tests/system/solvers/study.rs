//! Repeats, logs, improvements and groups, and that the report says what the views say.

use std::collections::HashMap;

use evenload_proto::v1;

use super::{BEST, POOR, WORST, declare, says, study};
use crate::support::{Puppet, Site, honest_report, instances};

#[test]
fn the_gap_and_the_primal_integral_follow_from_the_improvements() {
    let site = Site::new();
    site.campaign("study", &instances::line("one", 2, &super::TIMES), "bnb-makespan", "10s");
    let coordinator = site.coordinator(&[]);
    let puppet = Puppet::join(&site, &coordinator);
    let report = |steps: [(f64, f64); 3]| {
        let improvements = steps.map(|(seconds, objective)| v1::Improvement { seconds, objective }).into();
        puppet
            .report(v1::Report { improvements, seconds: 9.0, ..honest_report(&puppet.lease(1)[0]) })
            .verdict()
    };
    assert_eq!(report([(1.0, 20.0), (3.0, 12.5), (8.0, 9.0)]), v1::Verdict::Refused);
    assert_eq!(report([(1.0, 20.0), (3.0, 12.5), (8.0, 10.0)]), v1::Verdict::Stored);
    assert_eq!(site.rows("SELECT seconds, gap FROM improvements ORDER BY step"), ["1|0.5", "3|0.2", "8|0"]);
    // 1 s at 1, 2 s at 0.5 and 5 s at 0.2.
    assert_eq!(site.rows("SELECT gap, seconds_to_optimum, primal_integral FROM gaps"), ["0|8|3"]);
    assert_report_is_the_views(&site);
    site.ok(&["report", "study", "--plots", "plots"]);
    assert!(std::fs::read_to_string(site.path("plots/gap.svg")).unwrap().contains("bnb-makespan"));
}

#[test]
fn repeats_have_their_seeds_and_count_an_instance_once() {
    let site = Site::new();
    let proved = says(&format!(r#"{BEST}, "optimal": true"#));
    let lucky =
        format!("echo seed $3; {}; if [ $3 = 1 ]; then {proved}; else {}; fi", says(WORST), says(POOR));
    let liar =
        format!("if [ $3 = 1 ]; then {proved}; else {}; fi", says(&format!(r#"{POOR}, "optimal": true"#)));
    declare(&site, &[("lucky", &lucky), ("liar", &liar), ("plain", &says(POOR))]);
    let file = std::fs::read_to_string(site.path("solvers.toml")).unwrap();
    let grouped = |file: String, (name, group): (&str, &str)| {
        file.replace(&format!("{name}]"), &format!("{name}]\ngroup = '{group}'"))
    };
    site.write(
        "solvers.toml",
        [("lucky", "ours"), ("plain", "ours"), ("liar", "theirs")].into_iter().fold(file, grouped),
    );
    site.write(
        "one.jsonl",
        instances::line("one", 2, &super::TIMES) + &instances::line("two", 3, &[40, 31, 22, 17]),
    );
    let tables = site.ok(&study(
        &["run"],
        "lucky,liar,plain,milp,miq1,miq2,bnb,bnb-range,bnb-makespan",
        &["--repeats", "3"],
    ));

    let of_lucky =
        "SELECT instances, done, results, optimal, optimal_in_every_repeat, avg_objective_spread * 12
                    FROM cell_summary WHERE method = 'lucky' AND machines = 2";
    assert_eq!(site.rows(of_lucky), ["1|1|3|1|0|2"]);
    assert_eq!(
        site.rows("SELECT solver_group, sum(optimal) FROM group_optimal GROUP BY 1 ORDER BY 1"),
        ["ours|1", "theirs|0"]
    );
    assert_eq!(site.rows("SELECT sum(all_models), sum(instances) FROM combined_optimal"), ["2|2"]);
    assert!(tables.contains("All (ours)") && tables.contains("Over the 3 repeats"), "{tables}");
    assert_eq!(site.ok(&["log", "study", "one", "lucky", "--seed", "2"]), "seed 2\n");
    assert!(site.ok(&["log", "study", "one", "milp"]).contains("Solving report"));
    assert!(site.fails(2, &["log", "study", "three", "milp"]).contains("has no instance \"three\""));
    assert_report_is_the_views(&site);
}

#[test]
fn the_log_of_a_long_solve_by_bnb_has_its_schedules_and_its_statistics() {
    let site = Site::new();
    site.write("long.jsonl", instances::random("long", 1, 3, 46, 1 << 44));
    site.ok(&["run", "--name", "c", "--instances", "long.jsonl", "--methods", "bnb", "--time-limit", "10m"]);
    let log = site.rows("SELECT log FROM logs").concat();
    assert!(["a schedule with nsswd", "technique ", "\ncover "].iter().all(|it| log.contains(it)), "{log}");
}

/// The report is summed in Rust, and must be what a user's own SQL gives.
pub(super) fn assert_report_is_the_views(site: &Site) {
    let verdicts = ["confirmed", "unconfirmed", "wrong"]
        .map(|verdict| format!("count(*) FILTER (WHERE verdict = '{verdict}') AS {verdict}"));
    let criteria = ["nsswd", "range", "makespan"].map(|name| {
        let of = |column| format!("min({column}) FILTER (WHERE criterion = '{name}') AS {name}_{column}");
        ["compared", "optimal", "avg_excess"].map(of).join(", ")
    });
    let query = format!(
        "SELECT *, (SELECT count(*) FROM contradictions) AS campaign_contradictions FROM cell_summary
         JOIN (SELECT machines, all_models, all_methods, nsswd_proved FROM combined_optimal) u USING (machines)
         LEFT JOIN (SELECT machines, method, {}, min(avg_bounds_position) AS avg_bounds_position
                    FROM criteria_summary GROUP BY 1, 2) c USING (machines, method)
         LEFT JOIN (SELECT machines, method, avg(gap) AS avg_gap, avg(seconds_to_optimum) AS avg_seconds_to_optimum,
                           avg(primal_integral) AS avg_primal_integral FROM gaps GROUP BY 1, 2) g USING (machines, method)
         CROSS JOIN LATERAL (
             SELECT {} FROM (SELECT max(verdict) AS verdict FROM verdicts v
                             WHERE (v.machines, v.method) = (cell_summary.machines, cell_summary.method)
                               AND (NOT v.late OR verdict = 'wrong')
                             GROUP BY instance_id) per_instance) v",
        criteria.join(", "),
        verdicts.join(", ")
    );
    let rows = |csv: String| -> Vec<HashMap<String, String>> {
        csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
    };
    let (reported, viewed) = (
        rows(site.ok(&["report", "study", "--format", "csv"])),
        rows(site.ok(&["sql", &query, "--format", "csv"])),
    );
    assert_eq!(reported.len(), viewed.len());
    for row in &reported {
        let view = viewed
            .iter()
            .find(|view| ["machines", "method"].iter().all(|&key| view[key] == row[key]))
            .unwrap();
        let shared: Vec<_> =
            row.iter().filter_map(|(column, value)| Some((column, value, view.get(column)?))).collect();
        assert!(shared.len() > 35);
        for (column, left, right) in shared {
            let is_close = left
                .parse::<f64>()
                .ok()
                .zip(right.parse::<f64>().ok())
                .is_some_and(|(left, right)| (left - right).abs() < 1e-9);
            assert!(
                left == right || is_close,
                "{column} of {}: {left} in the report, {right} in the view",
                row["method"]
            );
        }
    }
}
