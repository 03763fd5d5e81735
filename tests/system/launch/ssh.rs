//! `--ssh`, with real servers on loopback. `tests/root` has it across hosts.

use std::fs::{self, Permissions};
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use evenload_supervisor::host::is_alive;
use nix::sys::signal::Signal;

use super::{ODD_NAME, files_with, run_args};
use crate::support::instances::{endless, random, tiny};
use crate::support::{Process, Site, Ssh, free_port, send, wait_for, wait_until};

/// The home folder on the hosts.
const HOME: &str = "a home; it's $odd";

struct Lab {
    servers: Vec<Process>,
    ssh: Ssh,
    hosts: String,
    site: Site,
}

impl Lab {
    fn new() -> Self {
        let site = Site::new();
        fs::create_dir(site.path(HOME)).unwrap();
        site.write(&format!("{HOME}/.bashrc"), "printf 'Welcome, with no end of line'\n");
        Self { servers: Vec::new(), ssh: Ssh::new(&site.path("ssh")), hosts: String::new(), site }
    }

    /// Starts a server, and returns its address.
    fn serve(&mut self, accepted_key: &str, variables: &[(&str, &str)]) -> String {
        let (address, home) = (format!("127.0.0.1:{}", free_port()), self.site.path(HOME));
        let variables = [variables, &[("HOME", home.to_str().unwrap()), ("EVENLOAD_SLOTS", "1")]].concat();
        let line = self.ssh.server(&address, accepted_key, &variables);
        let mut command = Command::new(&line[0]);
        command.args(&line[1..]);
        self.servers.push(self.site.start(command));
        wait_until("sshd", || TcpStream::connect(&address).is_ok());
        address
    }

    fn name(&mut self, alias: &str, address: &str, settings: &str) {
        let (host, port) = address.split_once(':').unwrap();
        self.hosts += &format!("Host {alias}\n  HostName {host}\n  Port {port}\n  {settings}\n");
        self.ssh.configure(&self.hosts);
    }

    fn with_host(alias: &str) -> Self {
        let mut lab = Self::new();
        let address = lab.serve("user-key", &[]);
        lab.name(alias, &address, "");
        lab
    }

    fn spawn(&self, args: &[&str]) -> Process {
        let mut command = self.site.command(args);
        command.env("PATH", self.ssh.search_path());
        self.site.start(command)
    }

    /// The process id of the one worker that holds a task.
    fn busy_worker(&self, but_not: u32) -> u32 {
        let query =
            format!("SELECT pid FROM workers WHERE state = 'active' AND running > 0 AND pid <> {but_not}");
        wait_for("a busy worker", || self.site.rows(&query).pop()).parse().unwrap()
    }
}

#[test]
fn each_bad_host_is_named_with_its_cause_and_the_good_one_does_the_campaign() {
    let mut lab = Lab::new();
    let (good, locked) = (lab.serve("user-key", &[]), lab.serve("other-key", &[]));
    let uname = lab.site.write("arm/uname", "#!/bin/sh\necho Linux armv5\n");
    fs::set_permissions(&uname, Permissions::from_mode(0o755)).unwrap();
    let arm =
        lab.serve("user-key", &[("PATH", &format!("{}:/usr/bin:/bin", lab.site.path("arm").display()))]);
    let full = lab.serve("user-key", &[("XDG_CACHE_HOME", &uname)]);
    lab.name("good", &good, "RequestTTY force\n  RemoteCommand false");
    lab.name("locked", &locked, "");
    lab.name("stranger", &good, "HostKeyAlias unknown");
    lab.name("arm", &arm, "");
    lab.name("full", &full, "");
    lab.name("down", &format!("127.0.0.1:{}", free_port()), "");

    // A schedule of so many jobs is larger than any of the tunnel's buffers.
    let instances = tiny(20) + &random("large", 1, 3, 300_000, 1000) + &endless(1);
    let flags = ["--ssh", "good,locked,stranger", "--ssh=arm,full,down"];
    let mut run = lab.spawn(&run_args(&lab.site, ODD_NAME, &instances, &flags));
    for said in [
        "the host locked is left out: it accepts none of your keys, and evenload cannot type a password",
        "the host stranger is left out: ssh does not trust its host key",
        "the host arm is left out: it cannot run evenload (exit code 1): it is Linux armv5, and this evenload is",
        "the host full is left out: it cannot run evenload (exit code 1): mkdir:",
        "the host down will be tried again: it cannot be reached: ssh: connect to host 127.0.0.1",
    ] {
        run.wait_for_log(said);
    }
    let worker = lab.busy_worker(0);
    let seen =
        ["cmdline", "environ"].map(|file| fs::read_to_string(format!("/proc/{worker}/{file}")).unwrap());
    assert!(!seen.concat().contains(&lab.site.token("worker")));
    lab.site.wait_for_count("places WHERE state = 'failed'", 4);
    lab.site.ok(&["campaign", "pause", ODD_NAME]);
    lab.site.shorten_time_limit();
    lab.site.wait_for_count("tasks WHERE state = 'running'", 0);
    lab.site.ok(&["campaign", "resume", ODD_NAME]);
    assert_eq!(run.exit_code(), 0);

    assert_eq!(lab.site.rows("SELECT place, state, done FROM workers"), ["ssh good|left|22"]);
    wait_until("the worker to end", || !is_alive(worker));
    assert_eq!(files_with(&lab.site.path(""), &lab.site.token("worker")), ["worker.join", "worker.token"]);
    assert!(!lab.site.path("pwned").exists() && !lab.site.path(HOME).join("pwned").exists());
    assert_eq!(fs::read_to_string(lab.site.path("ssh/known-hosts")).unwrap().lines().count(), 1);
}

#[test]
fn a_run_whose_hosts_all_fail_ends_at_once() {
    let mut lab = Lab::new();
    lab.name("down", &format!("127.0.0.1:{}", free_port()), "");
    let mut run = lab.spawn(&run_args(&lab.site, "c", &tiny(1), &["--ssh", "down", "--detach"]));
    assert_eq!(run.exit_code(), 1);
    assert!(
        run.log().contains("Connection refused")
            && run.log().contains("error: no host of --ssh can run a worker")
    );

    for (flags, fault) in [
        (["--ssh=-oProxyCommand=true", "--totals"], "a host's name cannot hold '='"),
        (["--ssh=a,b,a", "--totals"], "--ssh names a twice"),
        (["--ssh=a", "--worker-flags=--slot 4"], "--worker-flags: unexpected argument '--slot'"),
    ] {
        let error = lab.site.fails(2, &[&["run", "--name", "d"], &flags[..]].concat());
        assert!(error.contains(fault), "{error}");
    }
    assert_eq!(lab.site.count("campaigns"), 1);
}

#[test]
fn a_dropped_host_gets_one_new_worker_and_none_outlives_a_killed_run() {
    let lab = Lab::with_host("lab");
    let mut run = lab.spawn(&run_args(&lab.site, "c", &endless(3), &["--ssh", "lab"]));
    let first = lab.busy_worker(0);
    let program = fs::read_link(format!("/proc/{first}/exe")).unwrap();
    assert!(program.starts_with(lab.site.path(HOME).join(".cache/evenload")));
    let copied_at = program.metadata().unwrap().modified().unwrap();

    run.children().into_iter().for_each(|ssh| send(ssh, Signal::SIGKILL));
    let second = lab.busy_worker(first);
    wait_until("the first worker to end", || !is_alive(first));
    assert!(run.log().contains("the host lab will be tried again: the connection was lost"));
    assert_eq!(program.metadata().unwrap().modified().unwrap(), copied_at);

    run.kill();
    wait_until("the second worker to end", || !is_alive(second));
}

#[test]
fn a_host_that_is_named_twice_has_one_worker() {
    let mut lab = Lab::new();
    let address = lab.serve("user-key", &[]);
    lab.name("one", &address, "");
    lab.name("same", &address, "");
    let mut run = lab.spawn(&run_args(&lab.site, "c", &endless(3), &["--ssh", "one,same"]));
    run.wait_for_log("does --ssh name it twice?");
    lab.site.wait_for_count("places WHERE state = 'running'", 1);
    run.signal(Signal::SIGINT);
    assert_eq!(run.exit_code(), 130);
}

#[test]
fn a_stopped_run_lets_its_worker_finish_or_hand_back_its_task() {
    let lab = Lab::with_host("lab");
    let flags = ["--ssh", "lab", "--time-limit", "4s", "--worker-flags", "--memory-limit '1 GB'"];
    let mut run = lab.spawn(&run_args(&lab.site, "c", &endless(50), &flags));
    lab.busy_worker(0);
    lab.site.ok(&["campaign", "stop", "c", "--after-tasks"]);
    assert_eq!(run.exit_code(), 130);
    assert_eq!(lab.site.rows("SELECT DISTINCT outcome FROM attempts"), ["completed"]);
    assert_eq!(lab.site.rows("SELECT state, memory_limit_bytes FROM workers"), ["left|1073741824"]);

    run.restart();
    lab.busy_worker(0);
    run.signal(Signal::SIGINT);
    assert_eq!(run.exit_code(), 130);
    assert_eq!(lab.site.count("tasks WHERE state = 'running' OR expiries > 0"), 0);
}

#[test]
fn a_coordinator_starts_a_worker_for_all_campaigns_and_sends_the_solvers_that_its_host_lacks() {
    let mut lab = Lab::new();
    let address = lab.serve("user-key", &[]);
    // The host is reached only once the files are gone from where it could have found them.
    let gate =
        format!("ProxyCommand sh -c 'touch asked; until [ -e open ]; do sleep 0.1; done; exec {RELAY}'");
    lab.name("lab", &address, &gate);
    let script = "#!/bin/sh\nexec cat \"$(dirname \"$0\")/../answers/$1\"\n";
    let program = lab.site.write("my solvers/bin/solve", script);
    fs::set_permissions(program, Permissions::from_mode(0o755)).unwrap();
    lab.site.write("my solvers/answers/it's.json", "{\"assignment\": [0, 1, 0, 1, 0, 1, 0, 1, 0, 1]}\n");
    let declaration = r#"[solvers.fixed]
        command = ["{here}/solve", "it's.json"]
        files = ["../answers/it's.json"]
        objective = "makespan"
        version = "1""#;
    let declaration = lab.site.write("my solvers/bin/solvers.toml", declaration);
    let mut coordinator =
        lab.spawn(&["coordinator", "--listen=127.0.0.1:0", "--ssh=lab", "--solvers", &declaration]);
    wait_until("ssh to start", || lab.site.path("asked").exists());
    fs::remove_dir_all(lab.site.path("my solvers")).unwrap();
    lab.site.write("open", "");

    lab.site.wait_for_count("workers WHERE solvers = '{fixed}'", 1);
    lab.site.campaign("c", &tiny(2), "fixed,bnb", "1m");
    lab.site.wait_until_finished();
    assert_eq!(lab.site.count("results WHERE assignment IS NOT NULL"), 4);
    coordinator.signal(Signal::SIGTERM);
    assert_eq!(coordinator.exit_code(), 0);
    assert_eq!(lab.site.rows("SELECT state FROM workers"), ["left"]);
}

/// Joins standard input and output to the host's port, as `nc` would.
const RELAY: &str = r#"bash -c "exec 3<>/dev/tcp/%h/%p; setpriv --pdeathsig KILL cat <&3 & exec cat >&3""#;

#[test]
fn a_run_ends_if_no_host_can_run_its_solver() {
    let lab = Lab::with_host("lab");
    // Only the run's own PATH has the program.
    let program = lab.site.write("ssh/bin/only-here", "#!/bin/sh\n");
    fs::set_permissions(program, Permissions::from_mode(0o755)).unwrap();
    lab.site
        .write("s.toml", "[solvers.s]\ncommand = [\"only-here\"]\nobjective = \"makespan\"\nversion = \"1\"");
    lab.site.write("tiny.jsonl", tiny(2));
    let line = "run --name c --instances tiny.jsonl --methods s,bnb --solvers s.toml --ssh lab";
    let mut run = lab.spawn(&line.split(' ').collect::<Vec<_>>());
    assert_eq!(run.exit_code(), 1);
    assert!(run.log().contains("No worker offers s 1"), "{}", run.log());
    assert_eq!(lab.site.count("results"), 2);
    let log = fs::read_to_string(lab.site.data_dir().join("runs/c/ssh-lab.log")).unwrap();
    assert!(log.contains("there is no program \"only-here\" on the PATH"), "{log}");
}
