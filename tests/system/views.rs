//! The SQL views, on results that a puppet chooses.

use evenload_problem::{Bound, Criteria, Instance, Method, Outcome, Schedule};
use evenload_proto::v1::{self, Verdict};

use crate::support::instances::line;
use crate::support::{Puppet, Site};

/// On three machines, no schedule is best for both NSSWD and the range.
const TIMES: [u64; 8] = [28, 38, 35, 50, 23, 40, 94, 87];

fn instance(task: &v1::Task) -> Instance {
    task.instance.clone().unwrap().try_into().unwrap()
}

/// Every schedule of a small instance, from the best for `method` to the worst.
fn ranked(instance: &Instance, method: Method) -> Vec<Schedule> {
    let (machines, jobs) = (instance.machines() as u32, instance.jobs() as u32);
    let assignment = |code: u32| (0..jobs).map(|job| code / machines.pow(job) % machines).collect();
    let mut all: Vec<_> =
        (0..machines.pow(jobs - 1)).map(|code| Schedule::new(instance, assignment(code)).unwrap()).collect();
    let value = |schedule: &Schedule| method.exact_objective(&schedule.criteria());
    all.sort_by(|a, b| value(a).compare(&value(b), instance).unwrap());
    all.dedup_by_key(|schedule| value(schedule));
    all
}

/// Reports the schedule of rank `schedule`, with the value of rank `bound` as its bound.
fn report(puppet: &Puppet, task: &v1::Task, schedule: usize, bound: usize) {
    let method = task.method.parse().unwrap();
    let all = ranked(&instance(task), method);
    let outcome =
        Outcome::new(method, Some(all[schedule].clone()), method.exact_objective(&all[bound].criteria()));
    let report =
        v1::Report { lease: task.lease.clone(), seconds: 1.0 + schedule as f64, ..(&outcome).into() };
    assert_eq!(puppet.report(report).verdict(), Verdict::Stored);
}

#[test]
fn all_is_the_union_of_what_the_models_proved() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let cell: String = (0..5).map(|index| line(&format!("i{index}"), 2, &[index, 10, 20, 40])).collect();
    site.campaign("c", &cell, "milp,miq1,miq2,bnb", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    let mut tasks = puppet.lease(20);
    let last = tasks.pop().unwrap();
    for task in &tasks {
        let is_proved = matches!(
            (task.method.as_str(), instance(task).times()[0]),
            ("milp", 0 | 1) | ("miq1", 1 | 2) | ("bnb", 3)
        );
        report(&puppet, task, usize::from(!is_proved), 0);
    }
    let combined = "SELECT machines, jobs, all_models, all_methods, nsswd_proved, instances, finished FROM combined_optimal";
    assert_eq!(site.rows(combined), ["2|4|3|4|3|5|f"]);
    assert_eq!(site.rows("SELECT method, done FROM cell_summary WHERE NOT finished"), ["miq2|4"]);

    report(&puppet, &last, 1, 0);
    assert_eq!(site.rows(combined), ["2|4|3|4|3|5|t"]);
    assert_eq!(
        site.rows(
            "SELECT method, optimal, max_seconds, min_seconds, avg_seconds FROM cell_summary ORDER BY 1"
        ),
        ["bnb|1|2|1|1.8", "milp|2|2|1|1.6", "miq1|2|2|1|1.6", "miq2|0|2|2|2"]
    );
    assert_eq!(site.count("contradictions"), 0);
}

#[test]
fn every_methods_false_optimum_or_bound_is_contradicted_and_no_true_one_is() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let puppet = Puppet::join(&site, &coordinator);
    let methods = Method::ALL.map(Method::name).join(",");
    let run = |name: &str, times: &[u64], schedule, bound| {
        site.campaign(name, &line(name, 3, times), &methods, "1s");
        puppet.lease(6).iter().for_each(|task| report(&puppet, task, schedule, bound));
    };
    run("true", &TIMES, 0, 0);
    assert_eq!(site.count("contradictions"), 0);

    // The same jobs in another order, under another name, are the same problem.
    let reversed: Vec<_> = TIMES.into_iter().rev().collect();
    run("false optimum", &reversed, 1, 1);
    run("false bound", &TIMES, 2, 1);
    run("true bound", &TIMES, 2, 0);
    let found = site.rows("SELECT campaign, claim, count(*) FROM contradictions GROUP BY 1, 2 ORDER BY 1");
    assert_eq!(found, ["false bound|bound|6", "false optimum|optimal|6"]);
}

#[test]
fn milp_is_checked_against_bnb_range() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &line("i", 3, &TIMES), "milp,bnb-range", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    for task in puppet.lease(2) {
        let rank = usize::from(task.method == "milp");
        report(&puppet, &task, rank, rank);
    }
    assert_eq!(
        site.rows("SELECT method, claim, better_method FROM contradictions"),
        ["milp|optimal|bnb-range"]
    );
}

#[test]
fn sql_orders_the_objective_of_miq2_exactly_as_the_library_does() {
    let site = Site::new();
    let mut rng = fastrand::Rng::with_seed(7);
    let (mut expected, mut comparisons) = (Vec::new(), Vec::new());
    // With no load, the spread is M·ΣC². Small values give ties, and large neighbours defeat floats.
    let instance = Instance::new(2, vec![0]).unwrap();
    for round in 0..2000 {
        let base = if round % 2 == 0 { 0 } else { 10u64.pow(14) };
        let mut pick = || (base + rng.u64(..5), u128::from(base + rng.u64(..4)).pow(2) * 2 + rng.u128(..2));
        let (left, right) = (pick(), pick());
        let value = |(range, sum_squares)| -> Bound {
            Method::Miq2.exact_objective(&Criteria { sum_squares, range, makespan: 0 })
        };
        let radicands = |(range, sum_squares): (u64, u128)| {
            format!("{}, {}", 2 * u128::from(range).pow(2), 4 * sum_squares)
        };
        expected.push(if value(left).compare(&value(right), &instance).unwrap().is_lt() { "t" } else { "f" });
        comparisons.push(format!("(store.roots_below({}, {}))", radicands(left), radicands(right)));
    }
    assert_eq!(site.rows(&format!("VALUES {}", comparisons.join(","))), expected);
}

#[test]
fn a_state_that_is_not_known_is_an_error() {
    let site = Site::new();
    site.campaign("c", &line("i", 3, &TIMES), "bnb", "1s");
    site.sql("ALTER TYPE store.task_state ADD VALUE 'parked'");
    site.sql("UPDATE store.tasks SET state = 'parked'");
    let error = site.fails(1, &["report", "c"]);
    assert!(error.contains("damaged row") && error.contains("parked"), "{error}");

    site.sql(
        "ALTER TABLE store.campaigns DROP CONSTRAINT campaigns_state_check;
         UPDATE store.campaigns SET state = 'frozen'; UPDATE store.tasks SET state = 'queued'",
    );
    let error = site.fails(1, &["campaign", "status", "c"]);
    assert!(error.contains("damaged row") && error.contains("frozen"), "{error}");
}

#[test]
fn every_view_has_a_comment() {
    let views = "pg_class WHERE relkind = 'v' AND relnamespace = 'public'::regnamespace";
    let site = Site::new();
    assert!(site.count(views) >= 9);
    assert_eq!(
        site.rows(&format!("SELECT relname FROM {views} AND obj_description(oid, 'pg_class') IS NULL")),
        [""; 0]
    );
}
