//! The time limit is the same for everyone.

use evenload_problem::{Bound, Instance, Method, Outcome, Schedule};
use evenload_proto::v1;

use super::study::assert_report_is_the_views;
use super::{BEST, POOR, TIMES, declare, input, says, solve_input, study};
use crate::support::{Puppet, Site, honest_report, instances};

/// With a limit of 1 s: the last time that is not late, and the next.
const DUE: f64 = 1.25;
const OVERDUE: f64 = DUE.next_up();

fn improvements(steps: &[(f64, f64)]) -> Vec<v1::Improvement> {
    steps.iter().map(|&(seconds, objective)| v1::Improvement { seconds, objective }).collect()
}

fn has_row(tables: &str, start: &str) -> bool {
    tables.lines().any(|line| line.split_whitespace().collect::<Vec<_>>().join(" ").starts_with(start))
}

/// The puppet speaks as the releases' workers do: of lateness it knows nothing, and at most it gives improvements.
#[test]
fn what_comes_after_the_allowance_is_kept_and_marked_and_counts_nowhere() {
    // The end of the solve, its improvements and its proof's time; then `late`, the objective in time, the
    // gap and the time to the optimum.
    let cases = [
        (DUE, &[][..], None, "f|10|0|1.25"),
        (OVERDUE, &[], None, "t||1|"),
        (4.0, &[(0.5, 20.0), (DUE, 12.5), (OVERDUE, 10.0)], None, "t|12.5|0.2|"),
        (4.0, &[(2.0, 20.0), (3.0, 10.0)], Some(0.5), "t||1|"),
        (DUE, &[(0.5, 10.0)], None, "f|10|0|0.5"),
        (OVERDUE, &[(0.5, 10.0)], None, "t|10|0|0.5"),
        (4.0, &[(0.5, 10.0)], Some(DUE), "f|10|0|0.5"),
        (4.0, &[(0.5, 10.0)], Some(OVERDUE), "t|10|0|0.5"),
    ];
    let site = Site::new();
    let lines: String =
        (0..cases.len()).map(|index| instances::line(&format!("i{index}"), 2, &TIMES)).collect();
    site.campaign("study", &lines, "bnb-makespan", "1s");
    let coordinator = site.coordinator(&[]);
    let puppet = Puppet::join(&site, &coordinator);
    for (task, (seconds, steps, proved_seconds, expected)) in puppet.lease(8).iter().zip(cases) {
        let report =
            v1::Report { seconds, improvements: improvements(steps), proved_seconds, ..honest_report(task) };
        assert_eq!(puppet.report(report).verdict(), v1::Verdict::Stored);
        let query = format!(
            "SELECT r.late, objective_in_time, gap, seconds_to_optimum FROM results r JOIN gaps USING (task_id)
             WHERE task_id = {}",
            task.lease.as_ref().unwrap().task_id
        );
        assert_eq!(site.rows(&query), [expected], "{seconds} {steps:?} {proved_seconds:?}");
    }
    assert_eq!(site.count("results WHERE status = 'optimal' AND certified AND makespan = 10"), 8);
    for view in ["campaigns", "cell_summary"] {
        assert_eq!(site.rows(&format!("SELECT optimal, certified, late FROM {view}")), ["3|3|5"]);
    }
    assert_eq!(site.rows("SELECT DISTINCT schedules FROM criteria_summary"), ["6"]);
    assert_eq!(site.count("improvements WHERE late"), 4);
    assert_report_is_the_views(&site);

    let tables = site.ok(&["report", "study"]);
    assert!(has_row(&tables, "instances bnb-makespan 8 8 3 38% 3 5"), "{tables}");
    for told in [tables, site.ok(&["campaign", "status", "study"]), site.ok(&["compare", "study", "study"])] {
        assert!(told.contains("Late: in 5 of 8 results"), "{told}");
    }
    assert!(site.ok(&["campaign", "status", "study", "--json"]).contains(r#""late":5"#));
    let late = site.rows("SELECT instance FROM results WHERE late").remove(0);
    assert!(site.ok(&["show", "study", &late]).contains("optimal, certified, late"));

    site.ok(&["campaign", "create", "longer", "--from", "study", "--time-limit", "10s"]);
    assert_eq!(site.count("tasks WHERE campaign = 'longer'"), 5);
    for task in puppet.lease(5) {
        puppet.report(v1::Report { seconds: 4.0, ..honest_report(&task) });
    }
    let both = site.ok(&["report", "study", "--with", "longer"]);
    assert!(has_row(&both, "instances bnb-makespan 8 8 8 100% 8") && !both.contains("Late:"), "{both}");
}

#[test]
fn a_late_proof_is_in_no_union_and_running_on_is_not_late_in_itself() {
    let site = Site::new();
    let lines = instances::line("uneven", 2, &TIMES) + &instances::line("level", 3, &[4, 4, 4]);
    site.campaign("study", &lines, "milp,miq1,miq2,bnb,bnb-makespan", "1s");
    let coordinator = site.coordinator(&[]);
    let puppet = Puppet::join(&site, &coordinator);
    for task in puppet.lease(10) {
        let instance = Instance::try_from(task.instance.clone().unwrap()).unwrap();
        let method: Method = task.method.parse().unwrap();
        let assignment = if instance.machines() == 2 { vec![0, 1, 1, 0] } else { vec![0, 1, 2] };
        let schedule = Schedule::new(&instance, assignment).unwrap();
        let value = method.exact_objective(&schedule.criteria());
        let bound = if method == Method::Miq2 { Bound::level(&instance, method) } else { value };
        puppet.report(v1::Report {
            lease: task.lease,
            seconds: 6.0,
            improvements: improvements(&[(0.5, value.in_units_of(method, &instance))]),
            ..(&Outcome::new(method, Some(schedule), bound)).into()
        });
    }
    assert_eq!(site.rows("SELECT method FROM results WHERE NOT late AND instance = 'uneven'"), ["miq2"]);
    assert_eq!(site.count("results WHERE late"), 4);
    assert_eq!(
        site.rows("SELECT machines, all_models, all_methods, nsswd_proved FROM combined_optimal ORDER BY 1"),
        ["2|0|0|0", "3|1|1|1"]
    );
    assert_report_is_the_views(&site);
}

#[test]
fn solve_says_what_a_late_solver_had_at_the_limit() {
    let (line, warnings) = solve_input("late", "1s");
    assert_eq!(
        (&line["makespan"], &line["late"], &line["objective_in_time"]),
        (&13.into(), &true.into(), &26.0.into())
    );
    let standing = "at the time limit it had makespan 26, and no proof";
    assert!(warnings.contains(&format!("the answer is late: {standing}")), "{warnings}");
    let (five, solvers) = (input("five.json"), input("solvers.toml"));
    let text =
        Site::closed().ok(&["solve", &five, "--solvers", &solvers, "--method", "late", "--time-limit", "1s"]);
    assert!(text.contains("  late: claimed optimal") && text.contains(standing), "{text}");
}

#[test]
fn a_claim_is_timed_by_its_arrival_and_not_by_the_end_of_its_solver() {
    let site = Site::new();
    let [best, poor, claim] = [BEST, POOR, r#""assignment": null, "optimal": true"#].map(says);
    declare(
        &site,
        &[
            ("lingering", &format!("{best}; {claim}; sleep 3; {claim}")),
            ("proving", &format!("{best}; sleep 3; {claim}")),
            ("finding", &format!("{poor}; sleep 3; {best}; {claim}")),
        ],
    );
    site.ok(&study(&["run"], "lingering,proving,finding,bnb-makespan", &["--time-limit", "2s"]));
    assert_eq!(
        site.rows("SELECT method, optimal, s.late, objective FROM cell_summary s JOIN gaps USING (method) ORDER BY 1"),
        ["bnb-makespan|1|0|10", "finding|0|1|12", "lingering|1|0|10", "proving|0|1|10"]
    );
    assert_report_is_the_views(&site);
}
