//! What a report and the live page cost, beside the run that they are about.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::median;
use crate::rate::work_off;
use crate::support::instances::tiny;
use crate::support::{Site, http_get};

const TASKS: usize = 100_000;

/// The seconds that the tasks took, with or without a reader who asks for the page every two seconds.
fn run(is_watched: bool) -> (Site, f64) {
    let site = Site::new();
    site.campaign("c", &tiny(TASKS), "bnb", "10s");
    let (coordinator, is_over) = (site.coordinator(&[]), AtomicBool::new(!is_watched));
    let (address, token) = (coordinator.address(), format!("Bearer {}", site.token("worker")));
    let seconds = thread::scope(|scope| {
        scope.spawn(|| {
            while !is_over.load(Ordering::Relaxed) {
                assert!(http_get(address, "/", &token).contains("Totals"));
                thread::sleep(Duration::from_secs(2));
            }
        });
        let seconds = work_off(&site, &coordinator, TASKS, || {});
        is_over.store(true, Ordering::Relaxed);
        seconds
    });
    drop(coordinator);
    (site, seconds)
}

fn seconds_of(site: &Site, command: &str) -> f64 {
    let began = Instant::now();
    site.ok(&Vec::from_iter(command.split_whitespace()));
    began.elapsed().as_secs_f64()
}

/// A campaign of 20 methods. Only the three of `bnb` are run: the others get their results, with random times.
fn twenty_methods() -> Site {
    const INSTANCES: usize = TASKS / 20;
    let (site, settings) = (Site::new(), Vec::from_iter(1..=17));
    let declaration = "[solvers.copy]\ncommand = ['true', '{k}']\nobjective = 'range'\nversion = '1'";
    site.write("copy.toml", format!("{declaration}\nparameters.k = {settings:?}"));
    site.write("tiny.jsonl", tiny(INSTANCES));
    let methods = "--solvers copy.toml --methods bnb,bnb-range,bnb-makespan,copy";
    seconds_of(&site, &format!("campaign create c --instances tiny.jsonl {methods}"));
    work_off(&site, &site.coordinator(&[]), 3 * INSTANCES, || {});
    site.sql(
        "WITH copies AS (UPDATE store.tasks SET state = 'done' WHERE state = 'queued' RETURNING id, instance_id)
         INSERT INTO store.results
         SELECT copy.* FROM copies JOIN store.tasks t USING (instance_id) JOIN store.results r ON r.task_id = t.id,
             jsonb_populate_record(r, jsonb_build_object(
                 'task_id', copies.id, 'seconds', random(), 'certified', false, 'certificate', NULL)) copy
         WHERE t.method = 'bnb-range'",
    );
    assert_eq!(site.count("store.results"), TASKS);
    site
}

pub(crate) fn statistics() {
    let (running, site) = (run(false).1, twenty_methods());
    let command = "report c --statistics --by cell --by jobs";
    let report = median(Vec::from_iter((0..3).map(|_| seconds_of(&site, command))));
    println!(
        "{TASKS} tasks of bnb: {running:.2} s; the statistics of as many, by 20 methods: {report:.2} s, or {:.2} of that (target: 1)",
        report / running
    );
}

pub(crate) fn report_and_page() {
    let (mut alone, mut watched, mut reports) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..3 {
        let (site, seconds) = run(false);
        reports.push(seconds_of(&site, "report c"));
        alone.push(seconds);
        drop(site);
        watched.push(run(true).1);
    }
    let [alone, watched, report] = [alone, watched, reports].map(median);
    println!(
        "{TASKS} tasks: {alone:.2} s; their report: {report:.2} s, or {:.2} of that (target: 0.2)",
        report / alone
    );
    println!("with the live page open: {watched:.2} s, or {:.2} of that", watched / alone);
}
