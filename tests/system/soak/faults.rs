//! The faults. Each one strikes, lasts for a seeded time, and is mended.

use std::thread;
use std::time::Duration;

use evenload_proto::v1::{self, Verdict};
use nix::sys::signal::Signal;

use super::{Cluster, commands};
use crate::support::instances::endless;
use crate::support::process::cpu_seconds;
use crate::support::{
    Flow, Proxy, Puppet, Site, block_on, honest_report, send, status_field, wait_for, wait_until,
};

type Fault = (&'static str, fn(&mut Cluster<'_>));

pub(super) const FAULTS: [Fault; 20] = [
    ("kill -9 a worker", |cluster| end_worker(cluster, Signal::SIGKILL)),
    ("SIGTERM a worker", |cluster| end_worker(cluster, Signal::SIGTERM)),
    ("freeze a worker", freeze_worker),
    ("kill -9 a solver", |cluster| signal_solver(cluster, Signal::SIGKILL)),
    ("suspend a job", suspend_job),
    ("let a crashing worker in", let_crasher_in),
    ("stop a solver for good", |cluster| signal_solver(cluster, Signal::SIGSTOP)),
    ("kill -9 a coordinator", |cluster| kill_coordinators(cluster, 1)),
    ("kill -9 both coordinators", |cluster| kill_coordinators(cluster, 2)),
    ("freeze a coordinator", freeze_coordinator),
    ("crash Postgres", crash_postgres),
    ("partition a coordinator from Postgres", cut_off_postgres),
    ("partition a worker", |cluster| obstruct(cluster, Flow::Silent)),
    ("lose a worker's answers", |cluster| obstruct(cluster, Flow::RequestsOnly)),
    ("pause and resume", pause),
    ("extend a campaign amid a fault", extend),
    ("delete a campaign amid a fault", delete),
    ("race campaign commands", commands::race),
    ("report a wrong schedule", lie),
    ("repeat a report", repeat),
];

/// From a moment to well over a lease.
fn last_a_while(cluster: &mut Cluster<'_>) {
    thread::sleep(Duration::from_millis(cluster.rng.u64(50..2500)));
}

pub(super) fn end_worker(cluster: &mut Cluster<'_>, signal: Signal) {
    let (worker, _) = &mut cluster.workers[cluster.rng.usize(..2)];
    let solvers = worker.solvers();
    worker.signal(signal);
    if signal == Signal::SIGTERM {
        assert_eq!(worker.exit_code(), 0);
    }
    worker.restart();
    wait_until("the orphans to end", || !solvers.iter().any(|&pid| evenload_supervisor::host::is_alive(pid)));
}

fn freeze_worker(cluster: &mut Cluster<'_>) {
    let chosen = cluster.rng.usize(..2);
    cluster.workers[chosen].0.signal(Signal::SIGSTOP);
    last_a_while(cluster);
    cluster.workers[chosen].0.signal(Signal::SIGCONT);
}

fn suspend_job(cluster: &mut Cluster<'_>) {
    let (worker, _) = &cluster.workers[cluster.rng.usize(..2)];
    let job = [worker.solvers(), vec![worker.pid()]].concat();
    job.iter().for_each(|&pid| send(pid, Signal::SIGSTOP));
    last_a_while(cluster);
    job.iter().for_each(|&pid| send(pid, Signal::SIGCONT));
}

/// A third worker, whose solvers die in every solve that takes a moment, until it is set aside.
fn let_crasher_in(cluster: &mut Cluster<'_>) {
    let site = cluster.site;
    cluster.crashers += 1;
    let campaign = format!("slow-{}", cluster.crashers);
    site.campaign(&campaign, &endless(4), "bnb", "200ms");
    let mut crasher = site.worker(&cluster.coordinators[cluster.rng.usize(..2)], &["--campaign", &campaign]);
    let is_crasher = format!("pid = {} AND state = 'active'", crasher.pid());
    wait_until("the crashing worker to be set aside", || {
        for _ in 0..10 {
            let is_solving =
                |&pid: &u32| status_field(pid, "State").starts_with('R') && cpu_seconds(pid) > 0.02;
            crasher.solvers().into_iter().filter(is_solving).for_each(|pid| send(pid, Signal::SIGKILL));
            thread::sleep(Duration::from_millis(10));
        }
        // The sound workers may come to its tasks first.
        site.count(&format!("workers WHERE {is_crasher} AND set_aside IS NOT NULL")) == 1
            || site.count(&format!("tasks WHERE campaign = '{campaign}' AND state IN ('queued', 'running')"))
                == 0
    });
    crasher.signal(Signal::SIGTERM);
    assert_eq!(crasher.exit_code(), 0);
}

/// One coordinator or both. The old connections then come back, are closed, or stay silent for good.
fn cut_off_postgres(cluster: &mut Cluster<'_>) {
    let chosen = [0..1, 1..2, 0..2][cluster.rng.usize(..3)].clone();
    cluster.database_links[chosen.clone()].iter().for_each(|link| link.set(Flow::Silent));
    last_a_while(cluster);
    for link in &cluster.database_links[chosen] {
        link.cut_forgotten();
        match cluster.rng.usize(..3) {
            0 => link.set(Flow::Both),
            1 => link.cut_and_restore(),
            _ => link.forget_connections(),
        }
    }
}

fn signal_solver(cluster: &mut Cluster<'_>, signal: Signal) {
    let (worker, _) = &cluster.workers[cluster.rng.usize(..2)];
    send(wait_for("a solver", || worker.solvers().pop()), signal);
}

fn kill_coordinators(cluster: &mut Cluster<'_>, count: usize) {
    let first = cluster.rng.usize(..=2 - count);
    cluster.coordinators[first..first + count].iter_mut().for_each(|coordinator| coordinator.kill());
    last_a_while(cluster);
    for coordinator in &mut cluster.coordinators[first..first + count] {
        coordinator.restart();
        coordinator.first_line();
    }
}

fn freeze_coordinator(cluster: &mut Cluster<'_>) {
    let chosen = cluster.rng.usize(..2);
    cluster.coordinators[chosen].signal(Signal::SIGSTOP);
    last_a_while(cluster);
    cluster.coordinators[chosen].signal(Signal::SIGCONT);
}

pub(super) fn crash_postgres(cluster: &mut Cluster<'_>) {
    let _outage =
        cluster.site.crash_database(if cluster.rng.bool() { Signal::SIGKILL } else { Signal::SIGQUIT });
    last_a_while(cluster);
}

/// What was held back is then either delivered late or lost.
fn obstruct(cluster: &mut Cluster<'_>, flow: Flow) {
    let (chosen, is_lost) = (cluster.rng.usize(..2), cluster.rng.bool());
    cluster.workers[chosen].1.iter().for_each(|proxy| proxy.set(flow));
    last_a_while(cluster);
    for proxy in &cluster.workers[chosen].1 {
        if is_lost { proxy.cut_and_restore() } else { proxy.set(Flow::Both) }
    }
}

fn pause(cluster: &mut Cluster<'_>) {
    let oldest =
        cluster.site.rows("SELECT campaign FROM campaigns ORDER BY queued = 0, created_at LIMIT 1").remove(0);
    cluster.site.ok(&["campaign", "pause", &oldest]);
    last_a_while(cluster);
    cluster.site.ok(&["campaign", "resume", &oldest]);
}

/// Starts a command through a coordinator, strikes while it runs, and then gives it again until `is_done`.
fn amid_a_fault(cluster: &mut Cluster<'_>, command: &[&str], is_done: impl Fn(&Site) -> bool) {
    let site = cluster.site;
    let mut first = site.spawn(&[command, &["--coordinator", &cluster.coordinators[0].url]].concat());
    thread::sleep(Duration::from_millis(cluster.rng.u64(0..60)));
    let strikes: [fn(&mut Cluster<'_>); 4] = [
        crash_postgres,
        cut_off_postgres,
        |cluster| kill_coordinators(cluster, 2),
        |cluster| end_worker(cluster, Signal::SIGKILL),
    ];
    strikes[cluster.rng.usize(..strikes.len())](cluster);
    first.kill();
    // A session that a partition has left open would hold its locks for five minutes.
    cluster.database_links.iter().for_each(Proxy::cut_and_restore);
    wait_until("the command to be carried out", || {
        is_done(site) || site.command(command).output().unwrap().status.success()
    });
    assert!(is_done(site));
}

/// A campaign that passes the others, once the workers are in the middle of it.
fn urgent_campaign(cluster: &mut Cluster<'_>) -> String {
    cluster.changed += 1;
    let name = format!("urgent-{}", cluster.changed);
    let settings = [
        "--instances",
        "mix",
        "--methods",
        "bnb",
        "--time-limit",
        "200ms",
        "--per-cell",
        "20",
        "--priority",
        "1",
    ];
    cluster.site.ok(&[&["campaign", "create", &name], &settings[..]].concat());
    wait_until("its first result", || cluster.site.count(&format!("results WHERE campaign = '{name}'")) > 0);
    name
}

fn extend(cluster: &mut Cluster<'_>) {
    let name = urgent_campaign(cluster);
    let is_done = |site: &Site| {
        let state =
            site.rows(&format!("SELECT methods, tasks FROM campaigns WHERE campaign = '{name}'")).remove(0);
        assert!(["{bnb}|40", "{bnb,bnb-range}|80"].contains(&&*state), "{state}");
        state.ends_with("80")
    };
    amid_a_fault(cluster, &["campaign", "extend", &name, "--methods", "bnb-range"], is_done);
}

fn delete(cluster: &mut Cluster<'_>) {
    let name = urgent_campaign(cluster);
    cluster
        .deleted
        .extend(cluster.site.rows(&format!("SELECT task_id FROM tasks WHERE campaign = '{name}'")));
    let is_done = |site: &Site| {
        let state = site.rows(&format!("SELECT tasks, done = (SELECT count(*) FROM results r WHERE r.campaign = c.campaign) FROM campaigns c WHERE campaign = '{name}'"));
        assert!(state.is_empty() || state == ["40|t"], "{state:?}");
        state.is_empty()
    };
    amid_a_fault(cluster, &["campaign", "delete", &name, "--yes"], is_done);
}

/// A puppet, and the true report of a task that it has leased.
fn recruit(cluster: &mut Cluster<'_>) -> (Puppet, v1::Report) {
    let remote = cluster.site.remote(&cluster.coordinators[cluster.rng.usize(..2)], "worker");
    wait_for("a task for a puppet", || {
        cluster.top_up();
        let puppet = block_on(Puppet::connect(&remote)).ok()?;
        let task = block_on(puppet.ask(1, 1.0)).ok()?.pop()?;
        Some((puppet, honest_report(&task)))
    })
}

fn lie(cluster: &mut Cluster<'_>) {
    let (puppet, mut report) = recruit(cluster);
    report.schedule.as_mut().unwrap().assignment.fill(0);
    let verdict = delivered(|| block_on(puppet.send(vec![report.clone()])))[0].verdict();
    assert!(matches!(verdict, Verdict::Refused | Verdict::Stale), "{verdict:?}");
}

fn repeat(cluster: &mut Cluster<'_>) {
    let (puppet, report) = recruit(cluster);
    let send = || puppet.send(vec![report.clone()]);
    let (first, second) = delivered(|| block_on(async { tokio::try_join!(send(), send()) }));
    assert_eq!(first, second);
    assert_eq!(delivered(|| block_on(send())), first);
}

/// A call may still meet a connection that an earlier fault left silent.
fn delivered<T>(mut call: impl FnMut() -> Result<T, tonic::Status>) -> T {
    wait_for("an answer", || call().ok())
}
