//! Solver processes that crash, hang or grow too large.

use evenload_supervisor::host::is_alive;
use nix::sys::ptrace;
use nix::sys::signal::Signal;
use nix::sys::wait::{WaitStatus, waitpid};
use nix::unistd::Pid;

use super::outcomes;
use crate::support::instances::{endless, tiny};
use crate::support::{Site, send, status_field, wait_for, wait_until};

#[test]
fn a_task_that_keeps_crashing_fails_without_blocking_the_rest_and_retry_requeues_it() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign_in_order("c", &(endless(1) + &tiny(5)), "bnb", "1h");
    let worker = site.worker(&coordinator, &[]);
    for crashes in 1..=3 {
        send(worker.busy_solver(), Signal::SIGKILL);
        site.wait_for_count(
            "attempts WHERE outcome = 'crashed' AND detail LIKE '%SIGKILL%' AND assignment IS NOT NULL",
            crashes,
        );
    }
    site.wait_for_count("campaigns WHERE state = 'failed' AND done = 5 AND failed = 1", 1);
    assert_eq!(site.rows("SELECT failed, finished FROM cell_summary WHERE jobs = 80"), ["1|f"]);
    let resume =
        ["run", "--name", "c", "--instances", "instances.jsonl", "--methods", "bnb", "--time-limit", "1h"];
    assert!(site.fails(1, &resume).contains("1 of 6 tasks failed"));

    site.shorten_time_limit();
    site.ok(&["campaign", "retry", "c"]);
    site.wait_until_finished();
}

#[test]
fn a_solver_that_overruns_is_killed_and_its_best_schedule_is_the_result() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign_in_order("c", &(endless(1) + &tiny(1)), "bnb", "5s");
    let worker = site.worker(&coordinator, &["--grace", "200ms"]);
    let solver = worker.busy_solver();
    // Held by a debugger, it hangs with no signal that would mean a suspension.
    let pid = Pid::from_raw(solver as i32);
    ptrace::seize(pid, ptrace::Options::empty()).and_then(|()| ptrace::interrupt(pid)).unwrap();
    while !matches!(waitpid(pid, None).unwrap(), WaitStatus::Signaled(..)) {}
    site.wait_until_finished();
    assert!(!is_alive(solver));
    assert_eq!(outcomes(&site), ["overrun", "completed"]);
    let kept = "SELECT status, cardinality(assignment), seconds > 5, cpu_seconds > 0.1, bound < objective FROM results";
    assert_eq!(site.rows(&format!("{kept} WHERE killed_for = 'overrun'")), ["feasible|80|t|t|t"]);
}

#[test]
fn a_solver_over_the_workers_or_the_campaigns_memory_limit_is_killed_and_its_best_schedule_kept() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let file = site.write("endless.jsonl", endless(1));
    let create = |name, limit| {
        site.ok(&[
            "campaign",
            "create",
            name,
            "--instances",
            &file,
            "--methods",
            "milp",
            "--time-limit",
            "1h",
            "--memory-limit",
            limit,
        ])
    };
    // HiGHS's tree grows for as long as it searches, so a limit just above its present size is met later.
    create("measured", "1T");
    let mut worker = site.worker(&coordinator, &[]);
    let kibibytes: u64 = status_field(worker.busy_solver(), "VmHWM").replace(" kB", "").parse().unwrap();
    let peak = format!("{}K", kibibytes + 1024);
    site.ok(&["campaign", "cancel", "measured"]);
    create("campaign's", &peak);
    site.wait_for_count("results", 1);
    worker.signal(Signal::SIGTERM);
    worker.exit_code();
    create("worker's", "1T");
    let _worker = site.worker(&coordinator, &["--memory-limit", &peak]);
    site.wait_for_count("results", 2);
    assert_eq!(
        site.rows("SELECT killed_for, status, cardinality(assignment) FROM results"),
        ["memory_limit|feasible|80"; 2]
    );
    assert_eq!(outcomes(&site), ["released", "memory_limit", "memory_limit"]);
}

#[test]
fn a_solver_that_dies_while_idle_is_no_tasks_fault() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let worker = site.worker(&coordinator, &[]);
    let solver = wait_for("a solver", || worker.solvers().pop());
    send(solver, Signal::SIGKILL);
    wait_until("the solver to end", || !is_alive(solver));
    site.campaign("c", &tiny(1), "bnb", "1s");
    site.wait_until_finished();
    assert_eq!(outcomes(&site), ["completed"]);
}
