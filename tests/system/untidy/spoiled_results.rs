//! Solves that are suspended, short of CPU or short of memory.

use std::process::Command;
use std::time::Duration;

use evenload_proto::v1::{self, Ending};
use nix::sys::signal::Signal::{SIGCONT, SIGSTOP, SIGTERM};
use serde_json::Value;

use crate::support::instances::{endless, tiny};
use crate::support::{Puppet, Site, first_cpu, honest_report, http_get, send};

const TRIES: &str = "SELECT outcome, excused FROM attempts ORDER BY started_at";

#[test]
fn a_solve_that_is_suspended_past_its_limit_runs_again_at_no_cost() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    let worker = site.worker(&coordinator, &["--grace", "1h"]);
    for (name, stops_the_worker_too) in [("the job", true), ("the solver", false)] {
        site.campaign(name, &endless(1), "milp", "3s");
        let stopped = [Some(worker.busy_solver()), stops_the_worker_too.then(|| worker.pid())];
        stopped.into_iter().flatten().for_each(|pid| send(pid, SIGSTOP));
        site.shorten_time_limit();
        std::thread::sleep(Duration::from_secs(3));
        stopped.into_iter().flatten().for_each(|pid| send(pid, SIGCONT));
        site.wait_until_finished();
        let first = "SELECT outcome, status, seconds > 3 AND cpu_seconds < seconds - 2 FROM attempts";
        assert_eq!(
            site.rows(&format!("{first} WHERE campaign = '{name}' ORDER BY started_at"))[0],
            "suspended|feasible|t"
        );
        // The next solve starts with no CPU time behind it.
        send(stopped[0].unwrap(), nix::sys::signal::Signal::SIGKILL);
    }
    assert_eq!(site.count("tasks WHERE failures + expiries > 0"), 0);
}

#[test]
fn a_solver_that_stays_stopped_is_replaced_and_its_task_runs_again() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &endless(1), "bnb", "3s");
    let worker = site.worker(&coordinator, &["--grace", "1s"]);
    send(worker.busy_solver(), SIGSTOP);
    site.shorten_time_limit();
    site.wait_until_finished();
    assert_eq!(site.rows(TRIES)[0], "suspended|f");
    assert_eq!(site.rows("SELECT failures, expiries FROM tasks"), ["0|0"]);
}

#[test]
fn a_job_that_is_suspended_past_its_lease_costs_its_task_nothing() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "2s"]);
    site.campaign("c", &endless(1), "bnb", "1h");
    let worker = site.worker(&coordinator, &[]);
    let job = [worker.busy_solver(), worker.pid()];
    job.into_iter().for_each(|pid| send(pid, SIGSTOP));
    site.wait_for_count("tasks WHERE expiries = 1", 1);
    site.shorten_time_limit();
    job.into_iter().for_each(|pid| send(pid, SIGCONT));
    site.wait_until_finished();
    site.wait_for_count("tasks WHERE expiries = 0", 1);
    assert_eq!(site.rows(TRIES)[0], "expired|t");
}

#[test]
fn under_endless_suspensions_a_result_stands_at_last_and_is_flagged() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &tiny(1), "bnb", "1m");
    let puppet = Puppet::join(&site, &coordinator);
    for attempt in 0..=10 {
        let task = puppet.lease(1).remove(0);
        let report = v1::Report { suspended: true, seconds: 60.0, cpu_seconds: 30.0, ..honest_report(&task) };
        assert_eq!(
            [puppet.report(report.clone()).requeued, puppet.report(report).requeued],
            [attempt < 10; 2]
        );
    }
    assert_eq!(site.rows("SELECT disturbed FROM results"), ["t"]);
}

#[test]
fn solves_that_share_a_cpu_are_flagged_and_run_warns_of_them() {
    let site = Site::new();
    let on_one_cpu = |command: Command| {
        let mut pinned =
            crate::support::evenload(Some("taskset".as_ref()), &site.data_dir(), &["-c", &first_cpu()]);
        pinned.arg(command.get_program()).args(command.get_args());
        site.start(pinned)
    };
    let mut hog = Command::new("sh");
    hog.args(["-c", "while :; do :; done"]);
    let _hog = on_one_cpu(hog);
    let file = site.write("endless.jsonl", endless(2));
    let settings = ["--instances", &file, "--methods", "bnb", "--time-limit", "1s", "--slots", "8"];
    let mut run = on_one_cpu(site.command(&[&["run", "--name", "busy"], &settings[..]].concat()));
    assert_eq!(run.exit_code(), 0);
    assert!(run.stdout().contains("WARNING: Disturbed: 2 of 2 results"), "{}", run.stdout());
    assert!(run.log().contains("using 1 slots and not 8"), "{}", run.log());
    assert_eq!(site.rows("SELECT slots FROM workers"), ["1"]);
}

/// Five results: a sound one, a disturbed one, and three killed ones, from two kinds of machine.
fn spoiled() -> (Site, crate::support::Coordinator) {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let file = site.write("tiny.jsonl", tiny(5));
    site.ok(&["campaign", "create", "c", "--instances", &file, "--methods", "bnb", "--memory-limit", "1G"]);
    let [old, new] = [("Opteron", "0.1.0"), ("Xeon", "0.2.0")].map(|(cpu, version)| {
        let (cpu_model, evenload_version) = (cpu.into(), version.into());
        Puppet::join_as(&site, &coordinator, v1::Worker { cpu_model, evenload_version, ..Default::default() })
    });
    for (puppet, ending, cpu_seconds, peak_memory_bytes) in [
        (&old, Ending::Completed, 0.95, 0),
        (&new, Ending::Completed, 0.22, 0),
        (&new, Ending::Overrun, 1.0, 0),
        (&new, Ending::MemoryLimit, 1.0, 2 << 30),
        (&new, Ending::MemoryLimit, 1.0, 9 << 20),
    ] {
        let report = honest_report(&puppet.lease(1)[0]);
        puppet.report(v1::Report {
            ending: ending.into(),
            seconds: 1.0,
            cpu_seconds,
            peak_memory_bytes,
            ..report
        });
    }
    site.wait_until_finished();
    (site, coordinator)
}

#[test]
fn status_the_page_and_every_format_warn_with_counts() {
    let (site, coordinator) = spoiled();
    let mut texts = ["text", "json", "markdown", "latex", "html"]
        .map(|format| site.ok(&["report", "c", "--format", format]))
        .to_vec();
    texts.extend([
        site.fails(0, &["report", "c", "--format", "csv"]),
        site.ok(&["campaign", "status", "c", "--coordinator", &coordinator.url]),
        site.ok(&["campaign", "status", "c", "--json"]),
        http_get(coordinator.address(), "/", &format!("Bearer {}", site.token("worker"))),
    ]);
    for text in texts {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        for warning in [
            "Disturbed: 1 of 5 results",
            "the solver of 3 of 5 results; 1 for overrunning the time limit, and 1 at the campaign",
            "and 1 at a worker",
            "1 result on Opteron; 4 results on Xeon",
            "1 result on evenload 0.1.0",
        ] {
            assert!(text.contains(warning), "no {warning:?} in {text}");
        }
    }
    let csv = site.ok(&["report", "c", "--format", "csv"]);
    assert!(
        csv.contains(",disturbed,killed,campaign_cpu_models,campaign_versions") && csv.contains(",1,3,2,2"),
        "{csv}"
    );
    assert!(site.ok(&["compare", "c", "c"]).contains("In B. Disturbed: 1 of 5"));
}

#[test]
fn retry_takes_back_the_chosen_results_and_keeps_them_as_attempts() {
    let (site, coordinator) = spoiled();
    let retry = |flags: &[&str]| -> Value {
        serde_json::from_str(&site.ok(&[&["campaign", "retry", "c", "--json"], flags].concat())).unwrap()
    };
    assert_eq!(retry(&[])["queued"], 0);
    let after = retry(&["--disturbed"]);
    assert_eq!([&after["queued"], &after["disturbed"], &after["killed"]], [1, 0, 3]);
    assert_eq!(retry(&["--killed", "--coordinator", &coordinator.url])["queued"], 4);
    let _worker = site.worker(&coordinator, &[]);
    site.wait_until_finished();
    assert_eq!(
        site.rows("SELECT detail, cpu_seconds, cardinality(assignment) FROM attempts WHERE outcome = 'replaced' ORDER BY task_id"),
        [
            "the result was disturbed|0.22|10",
            "the result was killed for overrun|1|10",
            "the result was killed for memory_limit|1|10",
            "the result was killed for memory_limit|1|10"
        ]
    );
    assert_eq!(site.rows("SELECT killed, certified FROM campaigns"), ["0|5"]);
}

#[test]
fn a_task_that_outgrows_its_workers_own_limit_waits_for_a_roomier_worker_while_there_is_one() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let limits = Some(v1::WorkerLimits::default());
    let mut roomy = site.worker(&coordinator, &["--campaign", "roomy"]);
    let busy = Puppet::join_as(&site, &coordinator, v1::Worker { limits, ..Default::default() });
    site.wait_for_count("workers", 2);
    let _cramped = site.worker(&coordinator, &["--memory-limit", "1M"]);

    site.campaign("roomy", &endless(6), "milp", "500ms");
    site.wait_until_finished();
    assert_eq!(site.count("results WHERE killed_for = 'memory_limit'"), 0);
    assert!(site.count("attempts WHERE outcome = 'worker_memory'") > 0);
    roomy.signal(SIGTERM);
    assert_eq!(roomy.exit_code(), 0);

    site.campaign("alone", &endless(2), "milp", "1h");
    site.wait_for_count("attempts WHERE campaign = 'alone' AND outcome = 'worker_memory'", 2);
    assert_eq!(site.count("tasks WHERE state = 'queued'"), 2);
    busy.leave();
    site.wait_until_finished();
    assert_eq!(site.count("results WHERE killed_by_worker_limit"), 2);
    assert_eq!(site.count("tasks WHERE failures > 0"), 0);
}
