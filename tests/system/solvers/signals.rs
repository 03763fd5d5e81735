//! A solver is told before it is killed, and `solve` prints its best however it is ended.

use nix::sys::signal::Signal;

use super::{BEST, add_to_declarations, declare, says, solve, solve_input, study};
use crate::support::{Site, send, wait_until};

/// Prints its best a moment after `signal`, and never otherwise.
fn patient(signal: &str) -> String {
    format!(
        "best() {{ sleep 0.05; {}; exit; }}\ntrap best {signal}\ntouch \"$4/ready\"\nwhile :; do sleep 1000 >/dev/null 2>&1 & wait; done",
        says(BEST)
    )
}

#[test]
fn a_solver_that_prints_its_best_on_sigterm_has_a_late_schedule() {
    let (line, warnings) = solve_input("on-signal", "1s");
    assert_eq!((&line["makespan"], &line["late"]), (&13.into(), &true.into()), "{line}");
    assert!(line["objective_in_time"].is_null() && warnings.contains("it had no schedule"), "{warnings}");
}

#[test]
fn the_signal_reaches_a_solver_inside_a_wrapper_and_spares_its_tee() {
    let site = Site::new();
    site.write("inner.sh", patient("TERM"));
    let inner = r#"sh "$4/inner.sh" "$@""#;
    let (piped, fed) = (format!("{inner} | tee log | cat"), format!("cat \"$1\" | {inner}"));
    declare(&site, &[("wrapped", &format!("{inner}; echo after")), ("piped", &piped), ("fed", &fed)]);
    site.ok(&study(&["run"], "wrapped,piped,fed", &["--time-limit", "1s", "--grace", "2s"]));
    assert_eq!(site.rows("SELECT makespan, late, killed_for, fault FROM results"), ["10|t|overrun|"; 3]);
}

/// With this grace, no other signal comes while the test lasts.
#[test]
fn a_declaration_can_ask_for_a_signal_at_the_limit() {
    let site = Site::new();
    let plain = format!("{}\nexec sleep 1000", says(BEST));
    declare(&site, &[("trapping", &patient("USR1")), ("plain", &plain), ("silent", "exec sleep 1000")]);
    add_to_declarations(&site, "signal_at_limit = 'usr1'");
    site.ok(&study(&["run"], "trapping,plain,silent", &["--time-limit", "1s", "--grace", "1h"]));
    assert_eq!(
        site.rows("SELECT method, makespan, killed_for, fault, seconds >= 1 FROM results ORDER BY 1"),
        ["plain|10|||t", "silent|||no_answer|t", "trapping|10|||t"]
    );
    assert_eq!(site.count("solvers WHERE definition ->> 'signal_at_limit' = 'SIGUSR1'"), 3);

    // A busy machine may take longer than the allowance, so one answer in time is enough.
    declare(&site, &[("asking", include_str!("inputs/on-signal.sh"))]);
    add_to_declarations(&site, "signal_at_limit = 'SIGTERM'");
    wait_until("an answer in time", || {
        let (line, _) = solve(&site, &super::input("five.json"), "solvers.toml", "asking", "1s");
        line["makespan"] == 13 && line["late"] == false && line["cut_short"].is_null()
    });
}

/// Slurm signals the processes of a job one after another, and here the solver is first.
#[test]
fn a_solver_that_obeys_a_signal_to_the_whole_job_gives_no_result() {
    let site = Site::new();
    declare(&site, &[("patient", &format!("echo $$ $PPID > \"$4/pids\"\n{}", patient("TERM")))]);
    add_to_declarations(&site, "signal_at_limit = 'TERM'");
    site.ok(&study(&["campaign", "create"], "patient", &[]));
    let coordinator = site.coordinator(&[]);
    let mut worker = site.worker(&coordinator, &["--solvers", "solvers.toml"]);
    wait_until("the solver to be ready", || site.path("ready").exists());
    let pids = std::fs::read_to_string(site.path("pids")).unwrap();
    let pids: Vec<u32> = pids.split_whitespace().map(|pid| pid.parse().unwrap()).collect();
    send(pids[0], Signal::SIGTERM);
    wait_until("the solver to end", || !evenload_supervisor::host::is_alive(pids[0]));
    [pids[1], worker.pid()].into_iter().for_each(|pid| send(pid, Signal::SIGTERM));
    assert_eq!(worker.exit_code(), 0);
    assert_eq!(site.rows("SELECT outcome, makespan FROM attempts"), ["released|10"]);
}

#[test]
fn an_interrupted_solve_asks_its_solver_for_its_best() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP] {
        let site = Site::closed();
        declare(&site, &[("patient", &patient("TERM"))]);
        let mut solve = site.spawn(&[
            "solve",
            "one.jsonl",
            "--solvers",
            "solvers.toml",
            "--method",
            "patient",
            "--time-limit",
            "1h",
        ]);
        wait_until("the solver to be ready", || site.path("ready").exists());
        solve.signal(signal);
        assert_eq!(solve.exit_code(), 130);
        assert!(solve.stdout().contains("makespan 10"), "{signal}: {}", solve.stdout());
    }
}
