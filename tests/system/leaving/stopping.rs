//! `workers stop` and `campaign stop`.

use evenload_coordinator::Stop;
use evenload_proto::v1;
use nix::sys::signal::Signal;

use super::{Run, assert_says};
use crate::support::instances::{endless, tiny};
use crate::support::{Puppet, Site, block_on, wait_until};

#[test]
fn workers_stop_at_once_with_0_and_cost_their_tasks_nothing() {
    let site = Site::new();
    // An idle worker's heartbeats are now too rare to bring the news within the test's patience.
    let coordinator = site.coordinator(&["--lease", "1h"]);
    site.campaign("c", &endless(1), "bnb", "1h");
    let mut workers = [(); 2].map(|()| site.worker(&coordinator, &[]));
    site.wait_for_count("workers", 2);
    site.wait_for_count("tasks WHERE state = 'running'", 1);
    let run = Run::begin(&site, None, "login");

    assert_says(&site.ok(&["workers", "stop", "--all"]), "Asked 2 workers and 1 run to stop at once");
    workers.iter_mut().for_each(|worker| assert_eq!(worker.exit_code(), 0));
    assert_eq!(run.report(&site, &[]), Some(Stop::Now));
    assert_eq!(site.rows("SELECT state, failures, expiries FROM tasks"), ["queued|0|0"]);
    assert_eq!(site.rows("SELECT DISTINCT state, stop FROM workers"), ["left|now"]);

    // The request was for the workers of that time.
    let _later = site.worker(&coordinator, &[]);
    site.wait_for_count("tasks WHERE state = 'running'", 1);
}

#[test]
fn a_worker_that_stops_after_its_tasks_delivers_them_and_starts_no_more() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    // Each solve lasts until the test opens the gate.
    let gate = site.path("gate");
    let script = site.write("gated.sh", format!("until [ -e '{}' ]; do sleep 0.05; done", gate.display()));
    let solvers = site.write(
        "solvers.toml",
        format!("[solvers.gated]\ncommand = ['sh', '{script}']\nobjective = 'makespan'\nversion = '1'"),
    );
    let file = site.write("tiny.jsonl", tiny(3));
    site.ok(&[
        "campaign",
        "create",
        "c",
        "--instances",
        &file,
        "--solvers",
        &solvers,
        "--methods",
        "gated",
        "--time-limit",
        "1h",
    ]);
    let mut worker = site.worker(&coordinator, &["--solvers", &solvers]);
    site.wait_for_count("tasks WHERE state = 'running'", 1);
    wait_until("the solve", || {
        !worker.children().is_empty() && worker.children().len() > worker.solvers().len()
    });

    site.ok(&["workers", "stop", "--all", "--after-tasks", "--coordinator", &coordinator.url]);
    worker.wait_for_log("asked to stop after its tasks");
    assert_says(&site.ok(&["workers"]), "stopping");
    site.write("gate", "");
    assert_eq!(worker.exit_code(), 0);
    assert_eq!(site.rows("SELECT state FROM tasks ORDER BY 1"), ["done", "queued", "queued"]);
    assert_eq!(site.count("attempts"), 1);
}

#[test]
fn a_request_to_stop_can_be_hastened_and_never_put_off() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &endless(1), "bnb", "1h");
    let mut worker = site.worker(&coordinator, &[]);
    worker.busy_solver();
    site.ok(&["workers", "stop", "--all", "--after-tasks"]);
    worker.wait_for_log("asked to stop after its tasks");
    worker.signal(Signal::SIGSTOP);
    site.ok(&["workers", "stop", "--all"]);
    site.ok(&["workers", "stop", "--all", "--after-tasks"]);
    worker.signal(Signal::SIGCONT);
    assert_eq!(worker.exit_code(), 0);
    assert_eq!(site.rows("SELECT state FROM tasks"), ["queued"]);
}

#[test]
fn only_the_chosen_workers_stop_and_a_choice_is_demanded() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    for (pid, campaign) in [(1, None), (2, None), (3, Some("c")), (4, Some("c")), (5, None)] {
        let limits = Some(v1::WorkerLimits { campaign: campaign.map(Into::into), ..Default::default() });
        Puppet::join_as(
            &site,
            &coordinator,
            v1::Worker { pid, limits, takes_stop: true, ..Default::default() },
        );
    }
    site.sql("UPDATE store.workers SET host = 'lab' || pid");
    let asked = || site.rows("SELECT pid FROM workers WHERE stop IS NOT NULL ORDER BY 1").concat();
    for (choice, cause) in [
        (&[][..], "--all"),
        (&["--all", "--host", "lab1"], "cannot be used with"),
        (&["--host", "lab"], "no active worker matches"),
        (&["--host", ""], "is empty"),
        (&["17"], "no worker's id"),
    ] {
        assert_says(&site.fails(2, &[&["workers", "stop"], choice].concat()), cause);
    }
    assert_says(
        &site.fails(
            1,
            &[
                "workers",
                "stop",
                "--all",
                "--coordinator",
                &coordinator.url,
                "--token-file",
                "data/worker.token",
            ],
        ),
        "worker's token",
    );
    assert_eq!(asked(), "");

    assert_says(&site.fails(0, &["workers", "stop", "--host", "lab1,lba2"]), "no active worker matches lba2");
    site.ok(&["workers", "stop", "--campaign", "c", "--host", "lab2,lab3"]);
    site.ok(&["workers", "stop", &site.rows("SELECT worker_id FROM workers WHERE pid = 5")[0]]);
    assert_eq!(asked(), "135");
}

#[test]
fn a_worker_of_an_earlier_release_gets_no_more_tasks_and_the_command_says_so() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    site.campaign("c", &tiny(2), "bnb", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    let held = vec![puppet.lease(1)[0].lease.clone().unwrap()];

    let said = site.fails(0, &["workers", "stop", "--all", "--after-tasks"]);
    assert_says(&said, "1 of them cannot be made to exit");
    assert_eq!(block_on(puppet.heartbeat(held.clone())).unwrap(), []);
    wait_until("the reason", || {
        let request = v1::LeaseTasksRequest { max_tasks: 1, explain: true, ..Default::default() };
        let answer = block_on(puppet.request(request)).unwrap();
        assert_eq!(answer.tasks, []);
        answer.reasons.concat().contains("asked to stop")
    });
    site.ok(&["workers", "stop", "--all"]);
    assert_eq!(block_on(puppet.heartbeat(held.clone())).unwrap(), held);
}

#[test]
fn campaign_stop_waits_for_the_run_and_no_worker_that_joins_meanwhile_takes_a_task() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &tiny(2), "bnb", "1s");
    assert_says(&site.fails(0, &["campaign", "stop", "c"]), "no run of campaign \"c\" is going");
    assert_says(&site.fails(2, &["campaign", "stop", "d"]), "no campaign named");

    let run = Run::begin(&site, Some("c"), "login");
    let mut stop = site.spawn(&["campaign", "stop", "c", "--after-tasks", "--coordinator", &coordinator.url]);
    stop.wait_for_log("waiting for it to end");
    assert_eq!(run.report(&site, &[]), Some(Stop::AfterTasks));
    assert_eq!(site.worker(&coordinator, &["--campaign", "c"]).exit_code(), 0);
    assert_eq!((site.count("attempts"), stop.is_running()), (0, true));
    run.end(None);
    assert_eq!(stop.exit_code(), 0);
    assert_says(&stop.log(), "give the same `evenload run` command again");

    let again = Run::begin(&site, Some("c"), "login");
    let _worker = site.worker(&coordinator, &["--campaign", "c"]);
    site.wait_until_finished();
    assert_eq!(again.report(&site, &[]), None);
}
