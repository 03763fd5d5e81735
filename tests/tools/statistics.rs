//! A report's statistics are those that SciPy computes from the SQL views.

use std::time::Duration;

use evenload_problem::{Instance, Method, Schedule};
use evenload_proto::v1;
use fastrand::Rng;

use crate::support::instances::random;
use crate::support::{Puppet, Site, python, succeed};

/// The result of `bnb` for the task's criterion, in a random time. A model may end with a poor schedule instead.
fn made_up(task: &v1::Task, rng: &mut Rng) -> v1::Report {
    let (instance, method): (Instance, Method) =
        (task.instance.clone().unwrap().try_into().unwrap(), task.method.parse().unwrap());
    let exact =
        evenload_solver::solve(&instance, Method::bnb(method.criterion().unwrap()), Duration::MAX).unwrap();
    let mut report = v1::Report { lease: task.lease.clone(), ..(&exact).into() };
    // Whole seconds give ties and differences of 0.
    report.seconds = if rng.bool() { rng.u32(1..4).into() } else { 9.0 * rng.f64() };
    if method.is_model() {
        report.certificate.clear();
        if rng.u32(..5) < [2, 1][usize::from(method == Method::Miq1)] {
            let poor =
                Schedule::new(&instance, (0..instance.jobs()).map(|_| rng.u32(..3)).collect()).unwrap();
            (report.schedule, report.bound, report.seconds) =
                ((rng.u32(..4) > 0).then(|| (&poor).into()), None, 10.0);
        }
    }
    v1::Report { cpu_seconds: report.seconds, ..report }
}

#[test]
fn every_figure_is_scipys_with_few_instances_and_with_many() {
    let (site, mut rng) = (Site::new(), Rng::with_seed(5));
    let coordinator = site.coordinator(&["--lease", "1h"]);
    site.campaign("c", &random("i", 150, 3, 7, 60), "milp,miq1,bnb,bnb-range,bnb-makespan", "10s");
    let (puppet, mut tasks) = (Puppet::join(&site, &coordinator), Vec::new());
    while tasks.len() < 750 {
        tasks.extend(puppet.lease(750));
    }
    tasks.sort_by_key(|task| task.lease.as_ref().map(|lease| lease.task_id));
    tasks
        .iter()
        .for_each(|task| assert_eq!(puppet.report(made_up(task, &mut rng)).verdict(), v1::Verdict::Stored));
    let query = "SELECT r.*, g.gap, g.relative_gap FROM results r LEFT JOIN gaps g USING (task_id)";
    let results = site.write("results.jsonl", site.ok(&["sql", query, "--format", "json"]));
    for pattern in ["i-?", "i-1?", "i-[1-4]?", "i-*"] {
        let flags = ["--baseline", "bnb-range", "--shift", "500ms", "--par", "10", "--format", "json"];
        let report = site
            .write("report.json", site.ok(&[&["report", "c", "--instances", pattern][..], &flags].concat()));
        succeed(python(&["tests/tools/scipy_statistics.py", &results, &report, pattern]));
    }
}
