//! `--slurm` and the job-array script, on a one-node Slurm that lives in the test's folder.

use std::fs::{self, Permissions};
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, thread};

use nix::sys::signal::Signal;

use crate::named;
use crate::support::instances::{endless, tiny};
use crate::support::succeed;
use crate::support::{Process, Site, evenload, wait_for, wait_until};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../deploy/slurm/workers.sbatch");

struct Slurm<'a> {
    site: &'a Site,
    daemons: Vec<Process>,
}

impl<'a> Slurm<'a> {
    fn start(site: &'a Site) -> Self {
        let mut slurm = Self { site, daemons: Vec::new() };
        // munged insists that everyone can reach its socket.
        fs::set_permissions(site.path(""), Permissions::from_mode(0o755)).unwrap();
        let folder = site.path("slurm").display().to_string();
        fs::create_dir_all(site.path("slurm/spool")).unwrap();
        site.write("slurm/slurm.conf", configuration(&folder));

        succeed(&mut slurm.command(&["mungekey", "--create", &format!("--keyfile={folder}/key-file")]));
        let paths = ["socket", "key-file", "pid-file", "seed-file"].map(|it| format!("--{it}={folder}/{it}"));
        slurm.daemon(&[&["munged", "--foreground"], &paths.each_ref().map(String::as_str)[..]].concat());
        wait_until("munged", || site.path("slurm/socket").exists());
        slurm.daemon(&["slurmctld", "-D"]);
        slurm.daemon(&["slurmd", "-D"]);
        wait_until("an idle node", || {
            assert!(slurm.daemons.iter_mut().all(Process::is_running), "a daemon has ended");
            slurm.command(&["sinfo", "--noheader", "--format=%T"]).output().unwrap().stdout == b"idle\n"
        });
        slurm
    }

    /// The daemons listen on the address of their host's name.
    fn daemon(&mut self, line: &[&str]) {
        self.daemons.push(self.site.start(self.command(&[&named("localhost"), line].concat())));
    }

    fn command(&self, line: &[&str]) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_evenload")).parent().unwrap();
        let mut command = evenload(Some(line[0].as_ref()), &self.site.data_dir(), &line[1..]);
        command.env("PATH", format!("{}:{}:/usr/sbin", programs.display(), env::var("PATH").unwrap()));
        command.env("SLURM_CONF", self.site.path("slurm/slurm.conf")).current_dir(self.site.path(""));
        command
    }

    #[track_caller]
    fn run(&self, line: &[&str]) -> String {
        succeed(&mut self.command(line))
    }

    /// Starts `evenload run` on `instances`, with its port on loopback like the node.
    fn launch(&self, instances: &str, flags: &str) -> Process {
        self.site.write("instances.jsonl", instances);
        let line = format!(
            "evenload run --name c --instances instances.jsonl --methods bnb --listen 127.0.0.1:0 {flags}"
        );
        self.site.start(self.command(&line.split(' ').collect::<Vec<_>>()))
    }

    /// The ids of the jobs that have not ended.
    fn queue(&self) -> Vec<String> {
        self.run(&["squeue", "--noheader", "--sort=i", "--format=%i"]).lines().map(str::to_owned).collect()
    }

    fn job_states(&self) -> String {
        self.run(&["squeue", "--noheader", "--array", "--states=all", "--sort=i", "--format=%K %T"])
    }
}

/// Jobs outlive their daemons, so a test that has failed must end them first.
impl Drop for Slurm<'_> {
    fn drop(&mut self) {
        if !thread::panicking() {
            return;
        }
        let _ = self.command(&["scancel", "--partition=test"]).status();
        let began = Instant::now();
        while began.elapsed() < Duration::from_secs(20)
            && self.command(&["squeue", "--noheader"]).output().is_ok_and(|jobs| !jobs.stdout.is_empty())
        {
            thread::sleep(Duration::from_millis(200));
        }
        eprintln!("--- jobs\n{}", fs::read_to_string(self.site.path("jobs.log")).unwrap_or_default());
    }
}

fn configuration(folder: &str) -> String {
    let free = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let [controller_port, node_port] = free.map(|listener| listener.local_addr().unwrap().port());
    format!(
        "ClusterName=evenload
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=test Nodes=localhost Default=YES
PartitionName=short Nodes=localhost MaxTime=5
"
    )
}

#[test]
fn a_job_array_gives_every_result_though_one_job_is_cancelled_midway() {
    let site = Site::new();
    // With so long a lease, a task comes back only if its worker hands it back.
    let coordinator = site.coordinator(&["--lease", "1h"]);
    site.campaign("longer-than-the-job", &tiny(1), "bnb", "1h");
    site.campaign_in_order("c", &(tiny(10) + &endless(12)), "bnb", "20s");
    let slurm = Slurm::start(&site);
    let sbatch = ["sbatch", "--parsable", "--array=1-3", "--cpus-per-task=2", "--time=30", "-ojobs.log"];
    let worker = [SCRIPT, "--coordinator", &coordinator.url, "--exit-when-idle", "2s"];
    let array = slurm.run(&[&sbatch[..], &worker].concat()).trim().to_owned();

    // The node holds two jobs, so the third waits for the place of the one that is cancelled.
    wait_until("every slot of two jobs to be busy", || {
        let busy = "attempts WHERE outcome = 'running' AND instance LIKE 'endless%'
                    AND started_at < now() - interval '1 second'";
        site.count(busy) >= 4
    });
    // Only to save time: the tasks that are running keep their limit.
    site.sql("UPDATE store.campaigns SET time_limit_seconds = 0.5 WHERE name = 'c'; NOTIFY evenload_work");
    slurm.run(&["scancel", &format!("{array}_1")]);
    wait_until("the jobs to end", || slurm.run(&["squeue", "--noheader"]).is_empty());

    let outcomes = site.rows("SELECT outcome, count(*) FROM attempts GROUP BY 1 ORDER BY 1");
    println!("{}{}attempts: {outcomes:?}", slurm.job_states(), site.ok(&["campaign", "list"]));
    let mut states: Vec<_> = slurm.job_states().lines().map(str::to_owned).collect();
    states.sort();
    assert_eq!(states, ["1 CANCELLED", "2 COMPLETED", "3 COMPLETED"]);
    assert_eq!(site.rows("SELECT state, slots FROM workers"), ["left|2"; 3]);
    assert_eq!(site.count("results WHERE campaign = 'c'"), 22);
    assert!(site.count("attempts WHERE outcome = 'released'") >= 2);
    assert_eq!(site.count("tasks WHERE failures + expiries > 0"), 0);
    assert_eq!(site.count("attempts WHERE campaign = 'longer-than-the-job'"), 0);
    site.ok(&["verify", "--campaign", "c"]);
}

#[test]
fn the_tasks_of_srun_share_the_cpus_and_a_suspended_job_spoils_no_result() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    site.campaign("c", &endless(2), "bnb", "8s");
    let slurm = Slurm::start(&site);
    let line = format!("srun evenload worker --coordinator {} --exit-when-idle 2s", coordinator.url);
    let job =
        slurm.run(&["sbatch", "--parsable", "--ntasks=2", "-ojobs.log", "--wrap", &line]).trim().to_owned();
    site.wait_for_count("tasks WHERE state = 'running'", 2);
    slurm.run(&["scontrol", "suspend", &job]);
    site.shorten_time_limit();
    thread::sleep(Duration::from_secs(8));
    slurm.run(&["scontrol", "resume", &job]);
    site.wait_until_finished();
    assert_eq!(site.rows("SELECT slots FROM workers"), ["1"; 2]);
    assert_eq!(site.count("attempts WHERE outcome = 'suspended' AND seconds > 8"), 2);
    assert_eq!(site.count("tasks WHERE failures + expiries > 0"), 0);
    wait_until("the job to end", || slurm.run(&["squeue", "--noheader"]).is_empty());
}

#[test]
fn a_run_outlasts_its_allocations_a_cancelled_job_and_its_own_death_and_leaves_the_queue_empty() {
    let site = Site::new();
    let slurm = Slurm::start(&site);
    let anothers = slurm
        .run(&["sbatch", "--parsable", "--hold", "--job-name=evenload", "--wrap=true"])
        .trim()
        .to_owned();
    // An allocation has time for eight tasks at most.
    let flags = "--time-limit 2s --grace 1s --slurm 2 --allocation-time 20s -- --cpus-per-task=1 --mem=1000";
    let mut run = slurm.launch(&endless(40), flags);
    let busy_job = || {
        let place =
            wait_for("a busy worker", || site.rows("SELECT place FROM workers WHERE running > 0").pop());
        place.strip_prefix("slurm ").unwrap().to_owned()
    };
    let job = busy_job();
    let records = slurm.run(&["scontrol", "write", "batch_script", &job, "-"])
        + &slurm.run(&["scontrol", "show", "job"]);
    assert!(records.contains("worker.join") && !records.contains(&site.token("worker")), "{records}");
    slurm.run(&["scancel", &job]);

    wait_until("some results", || site.count("results") >= 10);
    let job = busy_job();
    run.restart();
    let adopted = format!("places JOIN runs USING (run_id) WHERE pid = {} AND name = '{job}'", run.pid());
    wait_until("a job to be adopted, or to have ended", || {
        site.count(&adopted) == 1 || !slurm.queue().contains(&job)
    });
    for results in [20, 30, 40] {
        wait_until("more results", || {
            let live = slurm.run(&["squeue", "--noheader", "--states=PENDING,RUNNING"]);
            assert!(live.lines().count() <= 3, "{live}");
            site.count("results") >= results
        });
    }
    assert_eq!(run.exit_code(), 0);

    println!(
        "{}{}",
        slurm.job_states(),
        site.ok(&["sql", "SELECT outcome, count(*) FROM attempts GROUP BY 1"])
    );
    assert_eq!(slurm.queue(), [anothers]);
    site.wait_until_finished();
    assert!(site.count("workers WHERE done > 0") >= 5);
    assert_eq!(site.rows("SELECT DISTINCT slots, memory_limit_bytes / 1048576 FROM workers"), ["1|900"]);
    site.ok(&["verify", "--campaign", "c"]);
}

#[test]
fn a_resumable_solve_that_is_longer_than_its_allocations_ends_with_no_step_by_hand() {
    let site = Site::new();
    let slurm = Slurm::start(&site);
    let flags =
        "--resumable --time-limit 25s --grace 1s --slurm 1 --allocation-time 20s -- --cpus-per-task=1";
    let mut run = slurm.launch(&endless(1), flags);
    site.wait_for_count("store.solves WHERE parts >= 2", 1);
    assert_eq!((run.exit_code(), slurm.queue().len()), (0, 0), "{}", run.log());
    assert_eq!(site.count("results WHERE parts >= 2 AND seconds >= 25 AND bound < objective"), 1);
    site.ok(&["verify", "--campaign", "c"]);
}

#[test]
fn a_request_that_slurm_can_never_grant_is_refused_at_the_start_in_its_own_words() {
    let site = Site::new();
    let slurm = Slurm::start(&site);
    for (flags, words) in [
        ("-- --partition=nonesuch", "invalid partition"),
        ("-- --nonesuch", "unrecognized option"),
        ("-- --time=5", "set the time with --allocation-time"),
        ("--cores-per-solve 3 -- --cpus-per-task=2", "a task needs 3 cores, and an allocation has 2"),
        ("--time-limit 1h", "needs an allocation of 1h 15s or more, and --allocation-time is 1h"),
    ] {
        let mut run = slurm.launch(&tiny(1), &format!("--slurm 2 {flags}"));
        assert_eq!(run.exit_code(), 2, "{flags}");
        assert!(run.log().contains(words), "{}", run.log());
    }
    assert_eq!((site.count("campaigns"), &*slurm.job_states()), (0, ""));

    // Only a real job shows these. Slurm queues one that is too long for its partition, and never starts it.
    for options in ["-c99", "-c2 --partition=short"] {
        let mut run = slurm.launch(&endless(2), &format!("--slurm 2 --cores-per-solve 2 -- {options}"));
        assert_eq!((run.exit_code(), slurm.queue().len()), (2, 0));
        assert!(run.log().contains("would wait for ever: Partition"), "{}", run.log());
    }

    // A whole node has four CPUs, though the job asks for one, and so two tasks need only one allocation.
    let mut run = slurm.launch(&endless(2), "--slurm 2 --cores-per-solve 2 -- --exclusive");
    wait_until("a task to run", || site.count("tasks WHERE state = 'running'") > 0);
    run.signal(Signal::SIGINT);
    assert_eq!((run.exit_code(), slurm.job_states().lines().count(), slurm.queue().len()), (130, 3, 0));
    assert_eq!(site.count("tasks WHERE state = 'running' OR expiries > 0"), 0);
}

#[test]
fn a_run_waits_for_nodes_and_partitions_that_are_down() {
    let site = Site::new();
    let slurm = Slurm::start(&site);
    for (campaign, part, down, up) in [
        ("first", "nodename=localhost", &["state=drain", "reason=maintenance"][..], "state=resume"),
        ("second", "partitionname=test", &["state=down"], "state=up"),
    ] {
        slurm.run(&[&["scontrol", "update", part], down].concat());
        let mut run = slurm.launch(&tiny(1), "--slurm 2 --detach");
        assert_eq!((run.exit_code(), slurm.queue().len()), (0, 1), "{}", run.log());
        slurm.run(&["scontrol", "update", part, up]);
        site.ok(&["campaign", "wait", "c"]);
        site.wait_for_count("runs WHERE state <> 'ended'", 0);
        site.ok(&["campaign", "rename", "c", campaign]);
        let lock = fs::File::open(site.data_dir().join("runs/c/run.lock")).unwrap();
        wait_until("the run's process to end", || lock.try_lock().is_ok());
    }
}
