//! `--detach`.

use std::fs;
use std::os::unix::process::CommandExt;

use evenload_supervisor::host::is_alive;
use nix::sys::signal::{Signal, killpg};
use nix::unistd::{Pid, getsid};

use super::run_args;
use crate::support::instances::{endless, tiny};
use crate::support::{Site, send, wait_until};

/// Ends a detached process, should its test fail.
struct Detached(u32);

impl Drop for Detached {
    fn drop(&mut self) {
        if std::thread::panicking() {
            send(self.0, Signal::SIGKILL);
        }
    }
}

fn running(site: &Site) -> Detached {
    Detached(site.number("SELECT pid FROM runs WHERE state = 'running'") as u32)
}

#[test]
fn a_detached_run_outlasts_a_hangup_is_stopped_by_a_command_and_resumes() {
    let site = Site::new();
    let args = run_args(&site, "c", &(endless(2) + &tiny(5)), &["--slots", "1", "--detach"]);
    let mut command = site.command(&args);
    command.process_group(0);
    let mut shell = site.start(command);
    assert_eq!(shell.exit_code(), 0);
    assert!(
        shell.log().contains("7 of 7 tasks to run")
            && shell.log().contains("`evenload campaign stop c` stops it")
    );
    let run = running(&site);
    let _ = killpg(Pid::from_raw(shell.pid() as i32), Signal::SIGHUP);
    assert_eq!(getsid(Some(Pid::from_raw(run.0 as i32))).unwrap().as_raw() as u32, run.0);

    assert!(
        site.fails(1, &args).contains("is going on already; `evenload campaign wait c` waits for its end")
    );
    site.ok(&["campaign", "stop", "c"]);
    wait_until("the run to end", || !is_alive(run.0));
    assert_eq!(site.count("tasks WHERE state = 'running' OR failures + expiries > 0"), 0);

    site.ok(&args);
    let _run = running(&site);
    site.shorten_time_limit();
    site.ok(&["campaign", "pause", "c"]);
    site.wait_for_count("tasks WHERE state = 'running'", 0);
    site.ok(&["campaign", "resume", "c"]);
    site.ok(&["campaign", "wait", "c"]);
    assert_eq!(site.count("results"), 7);
    wait_until("the tables in the log", || {
        fs::read_to_string(site.data_dir().join("runs/c/run.log")).unwrap().contains("Certified")
    });
}

#[test]
fn a_run_that_cannot_begin_says_so_in_the_foreground_with_its_exit_code() {
    let site = Site::new();
    let error = site.fails(2, &["run", "--name", "c", "--detach", "--methods", "nonesuch"]);
    assert!(error.contains("unknown method \"nonesuch\"") && !error.contains("background"), "{error}");
}

#[test]
fn a_detached_coordinator_serves_until_it_is_sent_the_signal_that_it_names() {
    let site = Site::new();
    let said = site.fails(0, &["coordinator", "--listen", "127.0.0.1:0", "--detach"]);
    let pid = said.split_once("`kill ").and_then(|(_, rest)| rest.split_once('`')).unwrap().0;
    let coordinator = Detached(pid.parse().unwrap());
    site.campaign("c", &tiny(3), "bnb", "1m");
    site.ok(&["worker", "--join", "data/worker.join", "--exit-when-idle", "3s"]);
    site.wait_until_finished();
    send(coordinator.0, Signal::SIGTERM);
    wait_until("the coordinator to end", || !is_alive(coordinator.0));
}
