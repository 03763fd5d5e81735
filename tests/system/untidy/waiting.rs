//! A worker, `run` and `campaign status` give the real reason why tasks wait.

use nix::sys::signal::Signal;

use crate::life::words;
use crate::support::instances::{endless, tiny};
use crate::support::{Coordinator, Flow, Process, Proxy, Site, send, wait_until};

const SOLVERS: &str = "[solvers.mine]\ncommand = ['true']\nobjective = 'makespan'\nversion = '1'\n";

/// The log of a worker that exits when idle.
fn parting_words(site: &Site, coordinator: &Coordinator, flags: &[&str]) -> String {
    let mut worker = site.worker(coordinator, &[&["--exit-when-idle", "2s"], flags].concat());
    assert_eq!(worker.exit_code(), 0);
    worker.log()
}

#[test]
fn a_worker_that_can_take_nothing_says_why() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    assert!(parting_words(&site, &coordinator, &[]).contains("there is nothing left"));
    site.write("solvers.toml", SOLVERS);
    site.campaign("long", &tiny(3), "bnb,milp", "1h");
    for line in [
        "create wide --instances instances.jsonl --methods bnb --cores-per-solve 2",
        "create declared --instances instances.jsonl --methods mine --solvers solvers.toml",
        "create held --instances instances.jsonl --methods bnb --per-cell 1 --time-limit 1s",
        "pause held",
        "create over --instances instances.jsonl --methods bnb",
        "cancel over",
    ] {
        site.ok(&words(&format!("campaign {line}")));
    }
    let log = parting_words(&site, &coordinator, &["--wall-time", "30m"]);
    for reason in [
        "6 tasks of campaign \"long\" are left, but the time limit of 3600 s does not fit in this worker's wall time",
        "3 tasks of campaign \"wide\" are left, but this worker cannot run bnb on 2 slots",
        "3 tasks of campaign \"declared\" are left, but this worker does not offer mine 1",
        "1 task of campaign \"held\" is left, but the campaign is paused",
    ] {
        assert!(log.lines().any(|line| line.contains("this worker exits") && line.contains(reason)), "{log}");
    }
    assert!(!log.contains("nothing left") && !log.contains("\"over\""), "{log}");
    let log = parting_words(&site, &coordinator, &["--campaign", "over"]);
    assert!(log.contains("the campaign is cancelled") && !log.contains("\"long\""), "{log}");
    // One that stays says so too.
    site.worker(&coordinator, &["--campaign", "lnog"]).wait_for_log("there is no campaign named \"lnog\"");
}

#[test]
fn status_names_what_stops_the_worker_that_comes_nearest() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &endless(3), "bnb,milp", "1h");
    let warnings = || {
        let status = site.ok(&words("campaign status c"));
        status.lines().filter_map(|line| line.strip_prefix("warning")).map(str::trim).collect::<String>()
    };
    assert_eq!(warnings(), "No worker is active, so 6 tasks wait.");
    let _elsewhere = site.worker(&coordinator, &["--campaign", "other"]);
    wait_until("the other campaign", || {
        warnings().ends_with("--campaign for another campaign, so 6 tasks wait.")
    });
    let _hurried = site.worker(&coordinator, &["--wall-time", "30m"]);
    let misfit = "The time limit of 3600 s fits in no worker's wall time, so 6 tasks wait. The longest that would fit is 1";
    wait_until("the wall time", || warnings().starts_with(misfit));
    let _fit = site.worker(&coordinator, &[]);
    wait_until("no warning", || warnings().is_empty());
}

/// A run of a campaign that is extended by a solver, which it was not given, while it solves.
fn extended_run(site: &Site) -> Process {
    site.write("solvers.toml", SOLVERS);
    site.write("one.jsonl", endless(1));
    let run = site.spawn(&words("run --name c --instances one.jsonl --methods bnb --time-limit 1h"));
    run.busy_solver();
    site.ok(&words("campaign extend c --methods mine --solvers solvers.toml"));
    run
}

/// Ends the solve with the run's own solver, and gives it little time for the next.
fn hurry(site: &Site, run: &Process) {
    site.shorten_time_limit();
    send(run.busy_solver(), Signal::SIGKILL);
}

#[test]
fn a_run_ends_with_the_reason_once_no_worker_can_take_what_is_left() {
    let site = Site::new();
    let mut run = extended_run(&site);
    hurry(&site, &run);
    assert_eq!(run.exit_code(), 1);
    assert!(run.log().contains("No worker offers mine 1, for which 1 task waits."), "{}", run.log());
    assert_eq!(site.rows("SELECT method FROM results"), ["bnb"]);
}

#[test]
fn a_run_waits_for_another_worker_that_can_take_what_is_left() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    site.write("solvers.toml", SOLVERS);
    let other = site.worker(&coordinator, &["--solvers", "solvers.toml"]);
    other.wait_for_log("ready for tasks");
    // Its request for tasks must not outlive it, and take one.
    drop(coordinator);
    let mut run = extended_run(&site);
    hurry(&site, &run);
    run.wait_for_log("this worker does not offer mine 1");
    let coordinator = site.coordinator(&[]);
    let _last = site.worker(&coordinator, &["--solvers", "solvers.toml"]);
    assert_eq!(run.exit_code(), 0);
}

#[test]
fn a_worker_that_is_to_exit_when_idle_does_so_with_no_coordinator() {
    let site = Site::new();
    site.campaign("c", &endless(1), "bnb", "3s");
    let coordinator = site.coordinator(&["--lease", "1s"]);
    let [closed, silent] = [(); 2].map(|()| Proxy::to(coordinator.address()));
    let flags = ["--exit-when-idle", "8s"];
    let idle = site.worker_at(&closed.url, &[&flags[..], &["--campaign", "other"]].concat());
    idle.wait_for_log("ready for tasks");
    // Nothing slow may come between the start of its solve and the outage.
    let busy = site.worker_at(&silent.url, &flags);
    busy.busy_solver();
    silent.set(Flow::Silent);
    let url = closed.url.clone();
    drop(coordinator);
    let newcomer = site.worker_at(&url, &flags);
    for (mut worker, seconds) in [(idle, 10), (newcomer, 10), (busy, 20)] {
        assert_eq!(worker.exit_code(), 1);
        assert!(
            worker.log().contains(&format!("has served this worker for {seconds} s")),
            "{}",
            worker.log()
        );
    }
}
