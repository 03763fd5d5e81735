//! Five hundred simulated workers, each on a gRPC connection of its own, first idle and then busy.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use evenload_proto::Remote;
use evenload_proto::v1::Verdict;
use tokio::time::sleep;

use crate::support::instances::tiny;
use crate::support::process::cpu_seconds;
use crate::support::{Puppet, Site, block_on, honest_report, status_field};

const WORKERS: usize = 500;
/// A third of the default, and shorter than the longer tasks, which so depend on their heartbeats.
const LEASE: Duration = Duration::from_secs(10);
const TASK_MILLIS: std::ops::Range<u64> = 1000..15_000;
const TASKS: usize = 2000;
const BUSY_HEARTBEAT: Duration = Duration::from_secs(2);
const WINDOW: Duration = Duration::from_secs(10);

#[derive(Default)]
struct Tally {
    heartbeats: AtomicUsize,
    /// Calls that failed, leases that were revoked and reports that were not stored.
    mishaps: AtomicUsize,
}

/// Makes the calls of a real one-slot worker at its pace, and sleeps where that would solve.
async fn simulate(remote: Remote, tally: Arc<Tally>, seed: u64) {
    let mut rng = fastrand::Rng::with_seed(seed);
    sleep(BUSY_HEARTBEAT.mul_f64(rng.f64())).await;
    let (puppet, held) = (Puppet::connect(&remote).await.unwrap(), Mutex::new(Vec::new()));
    let note = |is_fine: bool| tally.mishaps.fetch_add(usize::from(!is_fine), Ordering::Relaxed);
    let beat = async {
        loop {
            let leases: Vec<_> = held.lock().unwrap().clone();
            let pause = if leases.is_empty() { LEASE / 4 } else { BUSY_HEARTBEAT };
            let answer = puppet.heartbeat(leases).await;
            note(
                answer.is_ok_and(|revoked| !revoked.iter().any(|lease| held.lock().unwrap().contains(lease))),
            );
            tally.heartbeats.fetch_add(1, Ordering::Relaxed);
            sleep(pause).await;
        }
    };
    let work = async {
        loop {
            let answer = puppet.ask(1, 10.0).await;
            note(answer.is_ok());
            for task in answer.unwrap_or_default() {
                held.lock().unwrap().extend(task.lease.clone());
                sleep(Duration::from_millis(rng.u64(TASK_MILLIS))).await;
                held.lock().unwrap().clear();
                let receipts = puppet.send(vec![honest_report(&task)]).await;
                note(receipts.is_ok_and(|receipts| receipts[0].verdict() == Verdict::Stored));
            }
        }
    };
    tokio::join!(beat, work);
}

/// The CPU time of the server and all its processes.
fn postgres_cpu_seconds(site: &Site) -> f64 {
    let postmaster = site.postmaster().unwrap();
    let pids = std::fs::read_dir("/proc")
        .unwrap()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    pids.filter(|&pid| pid == postmaster || status_field(pid, "PPid") == postmaster.to_string())
        .map(cpu_seconds)
        .sum()
}

pub(crate) fn five_hundred_workers() {
    let site = Site::new();
    site.ok(&["import", &site.write("tiny.jsonl", tiny(TASKS))]);
    let coordinator = site.coordinator(&["--lease", &LEASE.as_secs().to_string()]);
    let (remote, tally) = (site.remote(&coordinator, "worker"), Arc::new(Tally::default()));
    let mut crowd: tokio::task::JoinSet<()> = block_on(async {
        (0..WORKERS).map(|seed| simulate(remote.clone(), tally.clone(), seed as u64)).collect()
    });
    let observe = |phase: &str| {
        let read = || {
            [
                postgres_cpu_seconds(&site),
                cpu_seconds(coordinator.pid()),
                tally.heartbeats.load(Ordering::Relaxed) as f64,
            ]
        };
        let before = read();
        thread::sleep(WINDOW);
        let after = read();
        let [postgres, coordinator, heartbeats] =
            [0, 1, 2].map(|index| (after[index] - before[index]) / WINDOW.as_secs_f64());
        let (postgres, coordinator) = (100.0 * postgres, 100.0 * coordinator);
        println!(
            "{phase}: {heartbeats:.0} heartbeats/s; Postgres {postgres:.1}% of a core, coordinator {coordinator:.1}%"
        );
    };
    site.wait_for_count("workers WHERE state = 'active'", WORKERS);
    observe("500 idle");

    let began = Instant::now();
    site.ok(&["campaign", "create", "c", "--instances", "tiny", "--methods", "bnb"]);
    site.wait_for_count("store.tasks WHERE state = 'running'", WORKERS);
    let woken = site.rows("SELECT extract(epoch FROM leased_at - created_at)::numeric(9, 3) FROM store.tasks, store.campaigns ORDER BY leased_at");
    println!("new work reached the first worker in {} s, and the last in {} s", woken[0], woken[WORKERS - 1]);
    observe("500 busy");
    site.wait_until_finished();
    let (lost, mishaps) =
        (site.count("attempts WHERE outcome <> 'completed'"), tally.mishaps.load(Ordering::Relaxed));
    println!(
        "{TASKS} tasks in {:.0?}: {lost} leases lost, {mishaps} calls failed or refused (target: 0)",
        began.elapsed()
    );
    println!("coordinator: {} resident", status_field(coordinator.pid(), "VmHWM"));
    block_on(crowd.shutdown());
}
