//! Workers, and `run`, that are killed, frozen or told to stop.

use std::os::unix::process::CommandExt;

use evenload_supervisor::host::is_alive;
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use super::{outcomes, results};
use crate::support::instances::{endless, tiny};
use crate::support::{Site, evenload, send, status_field, wait_until};

#[test]
fn a_killed_worker_leaves_no_orphan_and_its_task_is_run_again() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "2s"]);
    site.campaign_in_order("c", &(tiny(3) + &endless(1)), "bnb", "1h");
    let mut worker = site.worker(&coordinator, &[]);
    let solver = worker.busy_solver();
    site.wait_for_count("results", 3);
    let finished = results(&site);
    site.shorten_time_limit();
    worker.restart();
    wait_until("the orphan to end", || !is_alive(solver));
    site.wait_until_finished();
    assert_eq!(results(&site)[..3], finished);
    assert_eq!(site.rows("SELECT instance FROM attempts WHERE outcome = 'expired'"), ["endless-0"]);
    assert_eq!(site.count("tasks WHERE failures > 0"), 0);
}

#[test]
fn a_worker_frozen_past_its_lease_cannot_overwrite_the_result_and_rejoins() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "2s"]);
    site.campaign("c", &endless(1), "bnb", "4s");
    let frozen = site.worker(&coordinator, &[]);
    let solver = frozen.busy_solver();
    frozen.signal(Signal::SIGSTOP);
    site.shorten_time_limit();
    let mut other = site.worker(&coordinator, &[]);
    site.wait_until_finished();
    let stored = results(&site);
    other.signal(Signal::SIGTERM);
    assert_eq!(other.exit_code(), 0);

    wait_until("the solver to finish", || status_field(solver, "State").starts_with('S'));
    frozen.signal(Signal::SIGCONT);
    site.campaign("later", &tiny(1), "bnb", "1s");
    site.wait_until_finished();
    assert_eq!(results(&site)[..1], stored);
    assert_eq!(outcomes(&site), ["expired", "completed", "completed"]);
}

#[test]
fn a_solve_many_times_longer_than_the_lease_runs_once() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "2s"]);
    site.campaign("c", &endless(1), "bnb", "8s");
    let _workers = [site.worker(&coordinator, &[]), site.worker(&coordinator, &[])];
    site.wait_until_finished();
    assert_eq!(outcomes(&site), ["completed"]);
    assert_eq!(site.rows("SELECT status, seconds > 7 FROM results"), ["feasible|t"]);
}

#[test]
fn sigterm_sighup_and_ctrl_c_hand_leases_back_at_once_and_cost_no_attempt() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    site.campaign("c", &endless(1), "bnb", "1h");
    for signal in [Signal::SIGTERM, Signal::SIGHUP, Signal::SIGINT] {
        let mut worker = site.worker(&coordinator, &[]);
        // Slurm, systemd and a terminal signal the solver too.
        send(worker.busy_solver(), signal);
        worker.signal(signal);
        assert_eq!(worker.exit_code(), 0);
        assert_eq!(site.rows("SELECT state, failures, expiries FROM tasks"), ["queued|0|0"]);
    }
    assert_eq!(outcomes(&site), ["released"; 3]);
    assert_eq!(site.count("workers WHERE state = 'left'"), 3);
}

#[test]
fn a_hangup_ends_run_in_good_order_unless_it_is_ignored() {
    let site = Site::closed();
    let file = site.write("endless.jsonl", endless(1));
    let arguments = ["run", "--name", "c", "--instances", &file, "--methods", "bnb", "--time-limit", "4s"];
    let mut run = site.spawn(&arguments);
    run.busy_solver();
    run.signal(Signal::SIGHUP);
    assert_eq!((run.exit_code(), site.postmaster()), (130, None));

    let mut nohup = evenload(Some("nohup".as_ref()), &site.data_dir(), &[env!("CARGO_BIN_EXE_evenload")]);
    nohup.args(arguments);
    let mut run = site.start(nohup);
    run.busy_solver();
    run.signal(Signal::SIGHUP);
    assert_eq!(run.exit_code(), 0);
    let tries = site.ok(&["sql", "SELECT outcome FROM attempts ORDER BY started_at", "--format", "csv"]);
    assert_eq!(tries, "outcome\nreleased\ncompleted\n");
}

#[test]
fn run_resumes_after_ctrl_c_and_after_kill_9_and_redoes_nothing() {
    let site = Site::closed();
    let file = site.write("mixed.jsonl", tiny(20) + &endless(1));
    let mut command =
        site.command(&["run", "--name", "c", "--instances", &file, "--methods", "bnb", "--slots", "1"]);
    command.args(["--time-limit", "5s"]).process_group(0);
    let ask = |query| site.ok(&["sql", query, "--format", "csv"]);
    let quick = "SELECT instance, finished_at FROM results WHERE instance LIKE 'tiny%' ORDER BY 2, 1";

    let mut run = site.start(command);
    run.busy_solver();
    killpg(Pid::from_raw(run.pid() as i32), Signal::SIGINT).unwrap();
    assert_eq!((run.exit_code(), site.postmaster()), (130, None));
    let finished = ask(quick);
    assert!(finished.lines().count() > 1);

    run.restart();
    let solver = run.busy_solver();
    run.kill();
    wait_until("the orphan to end", || !is_alive(solver));
    let left_behind = site.postmaster().unwrap();

    run.restart();
    run.busy_solver();
    assert_eq!(site.postmaster(), Some(left_behind));
    assert_eq!((run.exit_code(), site.postmaster()), (0, None));
    assert!(ask(quick).starts_with(&finished) && ask(quick).lines().count() == 21);
    let tries = ask("SELECT outcome FROM attempts WHERE instance = 'endless-0' ORDER BY started_at");
    assert_eq!(tries, "outcome\nreleased\nreleased\ncompleted\n");
}
