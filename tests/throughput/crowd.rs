//! Crowds of simulated workers, each on a gRPC connection of its own.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use evenload_proto::v1::worker_service_client::WorkerServiceClient;
use evenload_proto::{Authorized, Remote, Security, v1};
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tonic::{Response, Status};

use crate::support::instances::tiny;
use crate::support::process::cpu_seconds;
use crate::support::{Coordinator, Site, block_on, honest_report, status_field};

// A real worker's pace.
const BUSY_HEARTBEAT: Duration = Duration::from_secs(2);
const JOIN_LIMIT: Duration = Duration::from_secs(10);
const MOST_JOIN_REST: u32 = 4;
const CALL_LIMIT: Duration = Duration::from_secs(120);
const BACK_OFF: Duration = Duration::from_millis(500);

#[derive(Default)]
struct Tally {
    heartbeats: AtomicUsize,
    failed_calls: AtomicUsize,
    /// Leases that were revoked, and reports that were not stored.
    losses: AtomicUsize,
    /// When each worker got its first task.
    at_work: Mutex<Vec<Instant>>,
}

type Client = WorkerServiceClient<Authorized>;

/// It makes the calls of a real one-slot worker at its pace, and sleeps where that would solve.
struct Simulated {
    remote: Remote,
    client: Mutex<Client>,
    identity: v1::Worker,
    held: Mutex<Vec<v1::Lease>>,
    has_joined: AtomicBool,
    tally: Arc<Tally>,
}

impl Simulated {
    /// Tries until the call succeeds. Like a real worker, it opens a new connection after each failure, and until it
    /// has joined, it rests the longer the more slow failures it has had.
    async fn call<T, F>(&self, limit: Duration, call: impl Fn(Client) -> F) -> T
    where
        F: Future<Output = Result<Response<T>, Status>>,
    {
        let mut failures = 0;
        loop {
            let (client, sent_at) = (self.client.lock().unwrap().clone(), Instant::now());
            if let Ok(Ok(answer)) = timeout(limit, call(client)).await {
                self.has_joined.store(true, Ordering::Relaxed);
                return answer.into_inner();
            }
            self.tally.failed_calls.fetch_add(1, Ordering::Relaxed);
            *self.client.lock().unwrap() = self.remote.worker_client();
            if !self.has_joined.load(Ordering::Relaxed) {
                let share = f64::from(self.identity.id[failures as usize % 16]) / 255.0;
                sleep((sent_at.elapsed() * failures.min(MOST_JOIN_REST)).mul_f64(share)).await;
            }
            failures += 1;
            sleep(BACK_OFF).await;
        }
    }

    /// Returns the length of a lease.
    async fn heartbeat(&self, limit: Duration) -> Duration {
        let send = |mut client: Client| {
            let (worker, leases) = (Some(self.identity.clone()), self.held.lock().unwrap().clone());
            async move { client.heartbeat(v1::HeartbeatRequest { worker, leases, ..Default::default() }).await }
        };
        let answer = self.call(limit, send).await;
        let lost = self.held.lock().unwrap().iter().filter(|lease| answer.revoked.contains(lease)).count();
        self.tally.losses.fetch_add(lost, Ordering::Relaxed);
        self.tally.heartbeats.fetch_add(1, Ordering::Relaxed);
        Duration::from_secs_f64(answer.lease_seconds)
    }

    async fn work(&self, mut rng: fastrand::Rng, task_millis: Range<u64>) {
        let worker_id = self.identity.id.clone();
        let request =
            &v1::LeaseTasksRequest { worker_id, max_tasks: 1, wait_seconds: 10.0, ..Default::default() };
        let mut is_first = true;
        loop {
            let ask = |mut client: Client| async move { client.lease_tasks(request.clone()).await };
            for task in self.call(CALL_LIMIT, ask).await.tasks {
                self.tally.at_work.lock().unwrap().extend(std::mem::take(&mut is_first).then(Instant::now));
                self.held.lock().unwrap().extend(task.lease.clone());
                sleep(Duration::from_millis(rng.u64(task_millis.clone()))).await;
                self.held.lock().unwrap().clear();
                let reports = &v1::ReportTasksRequest { reports: vec![honest_report(&task)] };
                let send = |mut client: Client| async move { client.report_tasks(reports.clone()).await };
                let verdict = self.call(CALL_LIMIT, send).await.receipts[0].verdict();
                self.tally.losses.fetch_add(usize::from(verdict != v1::Verdict::Stored), Ordering::Relaxed);
            }
        }
    }
}

/// Starts `workers` that join over the time `spread`, and whose tasks take `task_millis`.
fn start_crowd(
    remote: &Remote,
    workers: usize,
    spread: Duration,
    task_millis: Range<u64>,
) -> (JoinSet<()>, Arc<Tally>) {
    let (_, most) = getrlimit(Resource::RLIMIT_NOFILE).unwrap();
    setrlimit(Resource::RLIMIT_NOFILE, most, most).unwrap();
    let tally = Arc::new(Tally::default());
    let simulate = |seed: usize| {
        let (remote, tally, task_millis) = (remote.clone(), tally.clone(), task_millis.clone());
        async move {
            let mut rng = fastrand::Rng::with_seed(seed as u64);
            sleep(spread.mul_f64(rng.f64())).await;
            let id = rng.u128(..).to_le_bytes().into();
            let identity = v1::Worker { id, host: format!("node{seed}"), slots: 1, ..Default::default() };
            let client = Mutex::new(remote.worker_client());
            let worker = Simulated {
                remote,
                client,
                identity,
                held: Mutex::default(),
                has_joined: false.into(),
                tally,
            };
            let lease = worker.heartbeat(JOIN_LIMIT).await;
            let beat = async {
                loop {
                    sleep(BUSY_HEARTBEAT).await;
                    if worker.held.lock().unwrap().is_empty() {
                        sleep(lease / 4 - BUSY_HEARTBEAT).await;
                    }
                    worker.heartbeat(lease / 3).await;
                }
            };
            tokio::join!(beat, worker.work(rng, task_millis));
        }
    };
    (block_on(async { (0..workers).map(simulate).collect() }), tally)
}

/// Waits for the last result, and returns the leases that were lost.
fn finish(site: &Site, coordinator: &Coordinator, mut crowd: JoinSet<()>, tally: &Tally) -> usize {
    site.wait_for_count("store.tasks WHERE state = 'queued'", 0);
    site.wait_until_finished();
    block_on(crowd.shutdown());
    let lost = site.count("attempts WHERE outcome <> 'completed'").max(tally.losses.load(Ordering::Relaxed));
    let (tasks, failed_calls) = (site.count("tasks"), tally.failed_calls.load(Ordering::Relaxed));
    println!("{tasks} tasks: {lost} leases lost (target: 0), {failed_calls} calls failed and were repeated");
    println!("coordinator: {} resident", status_field(coordinator.pid(), "VmHWM"));
    lost
}

/// A thousand workers connect in the same instant, over TLS, to a coordinator with the default lease and the usual
/// soft limit of 1,024 descriptors. Many of their tasks are longer than the lease, and so depend on their heartbeats.
pub(crate) fn thousand_join_at_once() {
    const WORKERS: usize = 1000;
    let site = Site::new();
    site.campaign("c", &tiny(3 * WORKERS), "bnb", "60s");
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let (cert, key) =
        (site.write("cert.pem", made.cert.pem()), site.write("key.pem", made.signing_key.serialize_pem()));
    let serve = ["coordinator", "--listen", "127.0.0.1:0", "--tls-cert", &cert, "--tls-key", &key];
    let coordinator = Coordinator::listening(site.start(site.limited("-Sn 1024", &serve)));
    let security = Security { trusted_pem: Some(made.cert.pem().into()), ..Security::default() };
    let remote = Remote::new(&coordinator.url, &site.token("worker").parse().unwrap(), &security).unwrap();

    let began = Instant::now();
    let (crowd, tally) = start_crowd(&remote, WORKERS, Duration::ZERO, 15_000..45_000);
    crate::support::wait_until("every worker to be at work", || {
        tally.at_work.lock().unwrap().len() == WORKERS
    });
    let [first, half, last] =
        [0, WORKERS / 2, WORKERS - 1].map(|nth| tally.at_work.lock().unwrap()[nth] - began);
    println!(
        "{WORKERS} workers at once: the first at work after {first:.2?}, half after {half:.2?}, all after {last:.2?} (target: 60s)"
    );
    let lost = finish(&site, &coordinator, crowd, &tally);
    assert!(lost == 0 && last < Duration::from_secs(60), "a target was missed");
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

/// What five hundred workers cost, first idle and then busy. The lease is a third of the default.
pub(crate) fn five_hundred_workers() {
    const WORKERS: usize = 500;
    const WINDOW: Duration = Duration::from_secs(10);
    let site = Site::new();
    site.ok(&["import", &site.write("tiny.jsonl", tiny(4 * WORKERS))]);
    let coordinator = site.coordinator(&["--lease", "10s"]);
    let (crowd, tally) =
        start_crowd(&site.remote(&coordinator, "worker"), WORKERS, BUSY_HEARTBEAT, 1000..15_000);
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

    site.ok(&["campaign", "create", "c", "--instances", "tiny", "--methods", "bnb"]);
    site.wait_for_count("store.tasks WHERE state = 'running'", WORKERS);
    let woken = site.rows("SELECT extract(epoch FROM leased_at - created_at)::numeric(9, 3) FROM store.tasks, store.campaigns ORDER BY leased_at");
    println!("new work reached the first worker in {} s, and the last in {} s", woken[0], woken[WORKERS - 1]);
    observe("500 busy");
    finish(&site, &coordinator, crowd, &tally);
}
