//! `--pbs`, on a stand-in for PBS. It also shows what holds for either scheduler and cannot be brought about on a
//! real one. `tests/root` has the real Slurm.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use nix::sys::signal::Signal;

use super::{ODD_NAME, files_with, run_args};
use crate::support::instances::{endless, tiny};
use crate::support::{CHECKOUT, Process, Site, succeed, venv_program, wait_until};

/// Short allocations make the launcher look at the queue often.
const BRIEF: [&str; 3] = ["--allocation-time=40s", "--time-limit=1s", "--listen=127.0.0.1:0"];

struct Pbs {
    site: Site,
}

impl Pbs {
    fn new() -> Self {
        let (site, python) = (Site::new(), venv_program("python"));
        for command in ["qsub", "qselect", "qstat", "qdel"] {
            let (python, folder) = (python.get_program().display(), site.path("pbs"));
            let stand_in = format!("{CHECKOUT}/tests/system/launch/pbs_stand_in.py");
            let script = format!(
                "#!/bin/sh\nexec '{python}' -S '{stand_in}' '{}' {command} \"$@\"\n",
                folder.display()
            );
            fs::set_permissions(site.write(&format!("pbs/{command}"), script), Permissions::from_mode(0o755))
                .unwrap();
        }
        Self { site }
    }

    fn spawn(&self, args: &[&str]) -> Process {
        let mut command = self.site.command(args);
        command.env("PATH", format!("{}:/usr/bin:/bin", self.site.path("pbs").display()));
        command.env("EVENLOAD_TOKEN", "a-secret-of-the-login-node");
        self.site.start(command)
    }

    fn run(&self, name: &str, instances: &str, flags: &[&str]) -> Process {
        self.spawn(&run_args(&self.site, name, instances, &[&BRIEF, flags].concat()))
    }

    fn command(&self, name: &str) -> Command {
        Command::new(self.site.path("pbs").join(name))
    }

    fn queue(&self) -> Vec<String> {
        succeed(self.command("qselect")).lines().map(str::to_owned).collect()
    }

    fn submitted(&self) -> usize {
        let is_job = |entry: &std::io::Result<fs::DirEntry>| {
            entry.as_ref().unwrap().path().extension() == Some("job".as_ref())
        };
        fs::read_dir(self.site.path("pbs")).unwrap().filter(is_job).count()
    }

    fn release(&self) {
        fs::remove_file(self.site.path("pbs/held")).unwrap();
    }
}

#[test]
fn workers_take_the_size_of_their_jobs_and_no_token_reaches_the_scheduler() {
    let pbs = Pbs::new();
    let folder = format!("--run-dir={ODD_NAME}");
    let flags = ["--pbs=2", &folder, "--", "-V", "-l", "select=1:ncpus=1:mem=1000mb"];
    let mut run = pbs.run(ODD_NAME, &(endless(4) + &tiny(20)), &flags);
    assert_eq!(run.exit_code(), 0);
    pbs.site.wait_until_finished();
    let workers = "SELECT DISTINCT left(place, 4), slots, memory_limit_bytes / 1048576, state FROM workers";
    assert_eq!(pbs.site.rows(workers), ["pbs |1|900|left"]);
    assert_eq!(
        pbs.site.count("store.workers WHERE max_time_limit_seconds IS NULL OR max_time_limit_seconds > 33"),
        0
    );
    assert_eq!(pbs.queue(), [""; 0]);
    assert_eq!(files_with(&pbs.site.path(""), &pbs.site.token("worker")), ["worker.join", "worker.token"]);
    assert_eq!(files_with(&pbs.site.path(""), "a-secret-of-the-login-node"), [""; 0]);
    assert!(!pbs.site.path("pwned").exists() && !pbs.site.path("pbs/pwned").exists());
}

#[test]
fn a_resumed_run_adopts_its_jobs_keeps_no_more_than_the_tasks_can_use_and_leaves_anothers_alone() {
    let pbs = Pbs::new();
    pbs.site.write("pbs/held", "");
    let mut other = pbs.run("other", &tiny(1), &["--pbs=9"]);
    wait_until("the other run's job", || pbs.queue() == ["1.head"]);
    other.kill();

    let mut run = pbs.run("c", &tiny(5), &["--pbs=9", "--", "-lncpus=2"]);
    pbs.site.wait_for_count("places WHERE campaign = 'c' AND state = 'waiting'", 3);
    run.restart();
    let adopted =
        format!("places JOIN runs USING (run_id) WHERE pid = {} AND places.state = 'waiting'", run.pid());
    pbs.site.wait_for_count(&adopted, 3);
    assert_eq!(pbs.submitted(), 4);

    pbs.site.ok(&["campaign", "pause", "c"]);
    wait_until("the jobs of a paused campaign to be cancelled", || pbs.queue() == ["1.head"]);
    pbs.site.ok(&["campaign", "resume", "c"]);
    wait_until("new jobs", || pbs.queue().len() == 4);
    run.signal(Signal::SIGINT);
    assert_eq!(run.exit_code(), 130);
    assert_eq!(pbs.queue(), ["1.head"]);
}

#[test]
fn an_outage_and_a_limit_on_jobs_are_waited_out_and_shown() {
    let pbs = Pbs::new();
    for (name, text) in [("held", ""), ("most", "2"), ("outages", "1\n2")] {
        pbs.site.write(&format!("pbs/{name}"), text);
    }
    let mut run = pbs.run("c", &tiny(50), &["--pbs=5"]);
    run.wait_for_log("a submission has failed, and will be repeated: qsub: cannot connect to server head");
    let ceiling = "the site allows no more jobs for now: qsub: would exceed queue generic's per-user limit";
    wait_until("the limit in the status", || pbs.site.ok(&["campaign", "status", "c"]).contains(ceiling));
    assert_eq!(pbs.queue().len(), 2);
    pbs.release();
    assert_eq!(run.exit_code(), 0);
}

#[test]
fn a_request_that_can_never_work_is_refused_at_the_start_in_the_schedulers_words() {
    let pbs = Pbs::new();
    for (flags, words, submitted) in [
        (&["--grace=30s"][..], "a task with a time limit of 1s needs an allocation of 41s or more", 0),
        (
            &["--", "-l", "walltime=1:00"],
            "\"walltime=1:00\" cannot follow `--`: set the time with --allocation-time",
            0,
        ),
        (&["--detach", "--", "-q", "nonesuch"], "--pbs cannot get an allocation: qsub: Unknown queue", 0),
        (&["--", "-lncpus=99"], "job 1.head would wait for ever: Can Never Run: Insufficient amount", 1),
        (&["--cores-per-solve=3", "--", "-lncpus=2"], "a task needs 3 cores, and an allocation has 2", 2),
    ] {
        let mut run = pbs.run(&format!("c{submitted}"), &tiny(9), &[&["--pbs=5"], flags].concat());
        assert_eq!(run.exit_code(), 2);
        assert!(run.log().contains(words), "{}", run.log());
        assert_eq!((pbs.submitted(), pbs.queue().len()), (submitted, 0));
    }
}

#[test]
fn a_run_whose_allocations_keep_dying_ends_with_the_log_of_the_last() {
    let pbs = Pbs::new();
    pbs.site.write("pbs/prologue", "export EVENLOAD_SLOTS=none");
    let mut run = pbs.run("c", &tiny(1), &["--pbs=3"]);
    assert_eq!(run.exit_code(), 1);
    let log = run.log();
    assert!(log.contains("error: --pbs gives up, since 5 tries in a row have come to nothing"), "{log}");
    assert!(log.contains("pbs-5.head.log ends:\n  error: invalid value 'none' for '--slots"), "{log}");
    assert_eq!(pbs.submitted(), 5);
}

#[test]
fn a_coordinator_submits_jobs_only_for_campaigns_that_fit_and_says_why() {
    let pbs = Pbs::new();
    let mut coordinator =
        pbs.spawn(&["coordinator", "--pbs=1", "--allocation-time=40s", "--listen=127.0.0.1:0"]);
    pbs.site.campaign("long", &tiny(2), "bnb", "1h");
    coordinator.wait_for_log("pbs: a task with a time limit of 1h needs an allocation of 1h 15s or more");
    assert_eq!(pbs.submitted(), 0);
    pbs.site.campaign("short", &tiny(2), "bnb", "1s");
    pbs.site.wait_for_count("results", 2);
    coordinator.signal(Signal::SIGTERM);
    assert_eq!((coordinator.exit_code(), pbs.queue().len()), (0, 0));
}

/// With such long allocations the queue is seldom read, so the job still counts as waiting when the stop comes.
#[test]
fn a_coordinator_that_is_to_stop_after_tasks_waits_for_a_job_that_has_only_just_started() {
    let pbs = Pbs::new();
    let _coordinator =
        pbs.spawn(&["coordinator", "--pbs=1", "--allocation-time=10h", "--listen=127.0.0.1:0"]);
    pbs.site.campaign("c", &endless(1), "bnb", "8s");
    pbs.site.wait_for_count("tasks WHERE state <> 'queued'", 1);
    pbs.site.ok(&["workers", "stop", "--all", "--after-tasks"]);
    pbs.site.wait_for_count("store.runs WHERE ended_at IS NOT NULL", 1);
    assert_eq!(pbs.site.rows("SELECT outcome FROM attempts"), ["completed"]);
}

#[test]
fn a_worker_in_a_job_that_was_submitted_by_hand_takes_its_cpus_and_wall_time() {
    let pbs = Pbs::new();
    let coordinator = pbs.site.coordinator(&[]);
    pbs.site.campaign("too long", &tiny(2), "bnb", "1h");
    pbs.site.campaign("fits", &tiny(2), "bnb", "50m");
    let (program, join) = (env!("CARGO_BIN_EXE_evenload"), pbs.site.data_dir().join("worker.join"));
    let script =
        format!("PATH=$PWD:$PATH exec '{program}' worker --join '{}' --exit-when-idle 3s", join.display());
    let mut qsub = pbs.command("qsub");
    qsub.arg("-lncpus=1,walltime=01:00:00").stdin(fs::File::open(pbs.site.write("job", script)).unwrap());
    succeed(qsub);
    pbs.site.wait_for_count("workers WHERE state = 'left'", 1);
    assert_eq!(pbs.site.rows("SELECT place, slots, done FROM workers"), ["pbs 1.head|1|2"]);
    drop(coordinator);
}
