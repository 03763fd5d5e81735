//! Tiny tasks a second, each solved by a real worker, checked and durably stored.

use std::thread;
use std::time::Duration;

use crate::median;
use crate::support::instances::tiny;
use crate::support::process::cpu_seconds;
use crate::support::{Coordinator, Site, status_field};

const SHORT: usize = 25_000;
const DEEP: usize = 1_000_000;

struct Drained {
    per_second: f64,
    /// The rate over the first [`SHORT`] results, while the queue is at its deepest.
    per_second_at_first: f64,
    /// The coordinator's resident size in MiB, four times a second.
    memory: Vec<f64>,
    coordinator_micros: f64,
}

/// The seconds from the worker's first heartbeat to the `nth` result's transaction, by the database's clock.
fn seconds_until(site: &Site, nth: usize) -> f64 {
    let nth = format!("SELECT finished_at FROM store.results ORDER BY 1 OFFSET {} LIMIT 1", nth - 1);
    site.number(&format!("SELECT extract(epoch FROM ({nth}) - min(started_at)) FROM store.workers"))
}

/// Lets a worker do all the `tasks`, and returns its seconds. It calls `meanwhile` four times a second.
pub(crate) fn work_off(
    site: &Site,
    coordinator: &Coordinator,
    tasks: usize,
    mut meanwhile: impl FnMut(),
) -> f64 {
    let mut worker = site.spawn(&["worker", "--coordinator", &coordinator.url, "--exit-when-idle", "500ms"]);
    while worker.is_running() {
        thread::sleep(Duration::from_millis(250));
        meanwhile();
    }
    assert_eq!(site.count("store.results WHERE certified"), tasks);
    seconds_until(site, tasks)
}

fn drain(tasks: usize) -> Drained {
    let site = Site::new();
    site.campaign("c", &tiny(tasks), "bnb", "10s");
    let (coordinator, mut memory) = (site.coordinator(&[]), Vec::new());
    let resident =
        || status_field(coordinator.pid(), "VmRSS").replace(" kB", "").parse::<f64>().unwrap() / 1024.0;
    let seconds = work_off(&site, &coordinator, tasks, || memory.push(resident()));
    Drained {
        per_second: tasks as f64 / seconds,
        per_second_at_first: SHORT as f64 / seconds_until(&site, SHORT),
        memory,
        coordinator_micros: cpu_seconds(coordinator.pid()) * 1e6 / tasks as f64,
    }
}

fn short_rate() -> f64 {
    let rates: Vec<_> = (0..3).map(|_| drain(SHORT).per_second).collect();
    let rate = median(rates.clone());
    println!("{SHORT} queued: {rate:.0} tasks/s, the median of {rates:.0?} (target: 10000)");
    rate
}

pub(crate) fn short_queue() {
    short_rate();
}

pub(crate) fn deep_queue() {
    let (short, deep) = (short_rate(), drain(DEEP));
    for (rate, over) in [(deep.per_second_at_first, "its first 25000"), (deep.per_second, "all of it")] {
        println!(
            "{DEEP} queued: {rate:.0} tasks/s over {over}, {:.0}% of that (target: 80%)",
            100.0 * rate / short
        );
    }
    let quarters = deep.memory.chunks(deep.memory.len().div_ceil(4));
    let peaks: Vec<_> = quarters.map(|quarter| quarter.iter().copied().fold(0.0, f64::max)).collect();
    println!(
        "coordinator: {:.0} µs of CPU a task; most MiB in each quarter: {peaks:.0?}",
        deep.coordinator_micros
    );
}
