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

pub(crate) fn report_and_page() {
    let (mut alone, mut watched, mut reports) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..3 {
        let (site, seconds) = run(false);
        let began = Instant::now();
        site.ok(&["report", "c"]);
        reports.push(began.elapsed().as_secs_f64());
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
