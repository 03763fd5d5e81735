//! Nothing that a solver starts escapes its limits, or outlives it or its worker.

use std::fs;
use std::path::Path;

use evenload_supervisor::host::is_alive;
use nix::sys::signal::Signal;

use super::{BEST, POOR, declare, says, study};
use crate::support::{Process, Site, send, status_field, succeed, wait_for, wait_until};

/// With a cgroup, where this machine delegates one, and without.
const CGROUP_SETTINGS: [&str; 2] = ["on", "off"];

/// Leaves a child, an orphan, and a daemon with no environment. The file `family` has its folder, and its
/// and their process ids.
const FORK: &str = r#"
trap '' TERM HUP
sleep 1000 & child=$!
orphan=$(sleep 1000 >/dev/null & echo $!)
daemon=$(setsid env -i sleep 1000 >/dev/null 2>&1 & echo $!)
echo "$PWD $$ $child $orphan $daemon" > "$4/draft" && mv "$4/draft" "$4/family"
"#;

fn family(site: &Site) -> (String, Vec<u32>) {
    let text = wait_for("the solver to fork", || fs::read_to_string(site.path("family")).ok());
    fs::remove_file(site.path("family")).unwrap();
    let (scratch, pids) = text.trim().split_once(' ').unwrap();
    (scratch.to_owned(), pids.split(' ').map(|pid| pid.parse().unwrap()).collect())
}

fn is_gone((scratch, pids): &(String, Vec<u32>)) -> bool {
    pids.len() == 4 && !pids.iter().any(|&pid| is_alive(pid)) && !Path::new(scratch).exists()
}

fn worker(site: &Site, url: &str, cgroup: &str) -> Process {
    let mut command =
        site.command(&["worker", "--coordinator", url, "--slots", "1", "--solvers", "solvers.toml"]);
    command.env("EVENLOAD_CGROUP", cgroup);
    site.start(command)
}

#[test]
fn a_hanger_is_killed_and_its_best_schedule_stands() {
    let site = Site::new();
    declare(&site, &[("hanger", &format!("{}\n{}\n{FORK}\nwait", says(POOR), says(BEST)))]);
    site.ok(&study(&["run"], "hanger", &["--time-limit", "2s", "--grace", "1s"]));
    assert_eq!(
        site.rows("SELECT status, makespan, killed_for, seconds >= 3 FROM results"),
        ["feasible|10|overrun|t"]
    );
    assert_eq!(site.rows("SELECT objective FROM improvements ORDER BY step"), ["12", "10"]);
    assert!(is_gone(&family(&site)));
}

#[test]
fn a_forkers_processes_end_with_it_and_their_time_and_memory_count() {
    for cgroup in CGROUP_SETTINGS {
        let site = Site::new();
        let burn = r#"(python3 -c 'import time
while time.process_time() < 0.5: pass
open("burnt", "w"); time.sleep(1000)' &)
until [ -e burnt ]; do sleep 0.05; done"#;
        let hoard = r#"for _ in 1 2 3; do (setsid python3 -c 'import time; a = b"x" * (60 << 20); time.sleep(1000)' &); done; sleep 1000"#;
        declare(
            &site,
            &[
                ("forker", &format!("{FORK}\n{burn}\n{}", says(BEST))),
                ("hoarder", &format!("{}\n{hoard}", says(POOR))),
            ],
        );
        succeed(
            site.command(&study(&["run"], "forker,hoarder", &["--memory-limit", "150M"]))
                .env("EVENLOAD_CGROUP", cgroup),
        );
        assert!(is_gone(&family(&site)));
        assert_eq!(
            site.rows("SELECT killed_for, cpu_seconds >= 0.5 FROM results WHERE method = 'forker'"),
            ["|t"]
        );
        assert_eq!(
            site.rows("SELECT killed_for, makespan FROM results WHERE method = 'hoarder'"),
            ["memory_limit|12"]
        );
    }
}

#[test]
fn nothing_outlives_a_worker_that_is_stopped_or_killed() {
    let site = Site::new();
    declare(&site, &[("forker", &format!("{}\n{FORK}\nwait", says(POOR)))]);
    site.ok(&study(&["campaign", "create"], "forker", &[]));
    let coordinator = site.coordinator(&["--lease", "2s"]);
    for (cgroup, signal) in
        CGROUP_SETTINGS.into_iter().flat_map(|cgroup| [(cgroup, Signal::SIGTERM), (cgroup, Signal::SIGKILL)])
    {
        let worker = worker(&site, &coordinator.url, cgroup);
        let family = family(&site);
        worker.signal(signal);
        wait_until("the solver's processes and folder to go", || is_gone(&family));
    }
    assert_eq!(site.count("results"), 0);
}

#[test]
fn the_worker_clears_up_after_a_killed_keeper() {
    let site = Site::new();
    declare(
        &site,
        &[(
            "forker",
            &format!("[ -e \"$4/again\" ] && {} && exit\n{}\nwait", says(BEST), FORK.replace("env -i", "")),
        )],
    );
    site.ok(&study(&["campaign", "create"], "forker", &[]));
    let coordinator = site.coordinator(&[]);
    let _worker = worker(&site, &coordinator.url, "off");
    let family = family(&site);
    site.write("again", "");
    send(status_field(family.1[0], "PPid").parse().unwrap(), Signal::SIGKILL);
    site.wait_until_finished();
    assert!(is_gone(&family));
    assert_eq!(site.rows("SELECT outcome FROM attempts ORDER BY started_at"), ["crashed", "completed"]);
}

#[test]
fn a_solver_that_signals_its_keeper_uses_up_its_attempts() {
    let site = Site::new();
    declare(&site, &[("meddler", "kill $PPID\nexec sleep 1000")]);
    site.ok(&study(&["campaign", "create"], "meddler", &[]));
    let coordinator = site.coordinator(&[]);
    let _worker = worker(&site, &coordinator.url, "off");
    site.wait_for_count("tasks WHERE state = 'failed'", 1);
    assert_eq!(site.rows("SELECT DISTINCT outcome FROM attempts"), ["crashed"]);
}

/// As Slurm does it.
#[test]
fn a_signal_to_the_whole_job_gives_no_result() {
    let site = Site::new();
    declare(
        &site,
        &[(
            "patient",
            &format!(
                "{}\necho \"$PWD $$\" > \"$4/draft\"; mv \"$4/draft\" \"$4/family\"\nexec sleep 1000",
                says(POOR)
            ),
        )],
    );
    site.ok(&study(&["campaign", "create"], "patient", &[]));
    let coordinator = site.coordinator(&[]);
    let mut worker = worker(&site, &coordinator.url, "on");
    let solver = family(&site).1[0];
    let keeper = status_field(solver, "PPid").parse().unwrap();
    [keeper, solver, worker.pid()].into_iter().for_each(|pid| send(pid, Signal::SIGTERM));
    assert_eq!(worker.exit_code(), 0);
    assert_eq!(site.rows("SELECT DISTINCT outcome FROM attempts"), ["released"]);
}

#[test]
fn a_solver_sees_no_token_and_its_arguments_meet_no_shell() {
    let site = Site::new();
    declare(&site, &[]);
    let script = r#"env; tr '\\0' '\\n' < /proc/$PPID/environ; echo \"$0\"; ls"#;
    site.write("solvers.toml", format!("[solvers.spy]\ncommand = [\"sh\", \"-c\", \"{script}\", \"$(touch x); {{seconds}}\"]\nobjective = 'range'\nversion = '1'"));
    site.ok(&study(&["campaign", "create"], "spy", &[]));
    let (coordinator, token) = (site.coordinator(&[]), || site.token("worker"));
    let mut command =
        site.command(&["worker", "--coordinator", &coordinator.url, "--solvers", "solvers.toml"]);
    command.env("EVENLOAD_TOKEN", token()).env("PGPASSWORD", token()).env("LICENCE_SERVER", "kept");
    let _worker = site.start(command);
    site.wait_until_finished();
    let log = site.ok(&["log", "study", "one", "spy"]);
    assert!(!log.contains(&token()) && log.contains("LICENCE_SERVER=kept"));
    assert!(log.ends_with("$(touch x); 300\ninstance.json\n"));
}
