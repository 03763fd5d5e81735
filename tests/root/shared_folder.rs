//! Hosts that share a data folder, but not their file locks, their processes or their shared memory.

use std::process::Command;

use nix::sys::signal::Signal;

use crate::support::instances::tiny;
use crate::support::{Process, Site, evenload, send, succeed, wait_until};

/// A host is its name, its machine id, its kernel's boot id, and the mount that its locks belong to.
type Host = [&'static str; 4];
const HEAD: Host = ["head", "m1", "boot-1", "mount-1"];
const LOGIN: Host = ["login", "m2", "boot-2", "mount-2"];
const COUNT: [&str; 4] = ["sql", "SELECT count(*) FROM results", "--format", "csv"];

fn on(site: &Site, [name, machine, boot, mount]: Host, args: &[&str]) -> Command {
    const SCRIPT: &str = r#"
        hostname "$0"
        mount --bind "$1" /proc/sys/kernel/random/boot_id
        [ ! -e /etc/machine-id ] || mount --bind "$2" /etc/machine-id
        mkdir -p "$3" data
        for lock in users control server; do
            touch "$3/$lock" "data/$lock.lock"
            mount --bind "$3/$lock" "data/$lock.lock"
        done
        shift 3
        exec "$@""#;
    let apart = ["--uts", "--ipc", "--pid", "--mount-proc", "--kill-child", "sh", "-euc", SCRIPT, name];
    let mut command = evenload(Some("unshare".as_ref()), &site.data_dir(), &apart);
    command.args([site.write(boot, boot), site.write(machine, machine)]).arg(mount);
    command.arg(env!("CARGO_BIN_EXE_evenload")).args(args).current_dir(site.path(""));
    command
}

#[track_caller]
fn refusal(mut command: Command) -> String {
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stderr).unwrap()
}

/// A folder with three results, which `host` has open.
fn open_on(host: Host, args: &[&str]) -> (Site, Process) {
    let site = Site::closed();
    site.write("tiny.jsonl", tiny(3));
    succeed(on(&site, LOGIN, &["run", "--name", "c", "--instances", "tiny.jsonl", "--methods", "bnb"]));
    let mut process = site.start(on(&site, host, args));
    process.first_line();
    (site, process)
}

/// Every process of the host dies at once.
fn cut_power(site: &Site, host: Host, mut process: Process) {
    process.kill();
    let lock = std::fs::File::open(site.path(host[3]).join("server")).unwrap();
    wait_until("the server to end", || lock.try_lock().is_ok());
}

#[test]
fn a_second_host_is_told_where_the_database_is_open_and_harms_nothing() {
    let (site, coordinator) = open_on(HEAD, &["coordinator", "--listen", "127.0.0.1:0"]);
    let pid_file = || std::fs::read(site.data_dir().join("postgres/data/postmaster.pid")).unwrap();
    let before = pid_file();
    for host in [LOGIN, ["clone", "m1", "boot-3", "mount-3"], ["head", "m1", "a-twin", "mount-4"]] {
        let error = refusal(on(&site, host, &["campaign", "list"]));
        assert!(error.contains("open on the host head") && error.contains("--coordinator"), "{error}");
    }
    let error = refusal(on(&site, LOGIN, &["database", "--take-over"]));
    assert!(error.contains("evenload is running there now"), "{error}");
    // As evenload 0.1 would have left it.
    let record = site.data_dir().join("owner");
    let owner = coordinator.children()[0];
    send(owner, Signal::SIGSTOP);
    std::fs::rename(&record, site.path("record")).unwrap();
    assert!(refusal(on(&site, LOGIN, &["campaign", "list"])).contains("open on another host"));
    std::fs::rename(site.path("record"), &record).unwrap();
    send(owner, Signal::SIGCONT);

    assert_eq!(pid_file(), before);
    let url = coordinator.stdout();
    assert!(
        succeed(on(&site, LOGIN, &["campaign", "list", "--coordinator", url.trim()])).contains("finished")
    );
}

#[test]
fn the_same_host_takes_over_after_a_crash_a_reboot_or_a_new_container() {
    for later in [HEAD, ["head", "m1", "boot-9", "mount-9"], ["f3a9c1", "none", "boot-1", "mount-1"]] {
        let (site, process) = open_on(HEAD, &["database"]);
        cut_power(&site, HEAD, process);
        assert_eq!(succeed(on(&site, later, &COUNT)), "count\n3\n");
    }
}

#[test]
fn a_host_that_is_gone_is_taken_over_only_on_request() {
    let (site, process) = open_on(HEAD, &["database"]);
    cut_power(&site, HEAD, process);
    assert!(refusal(on(&site, LOGIN, &COUNT)).contains("`evenload database --take-over`"));
    succeed(on(&site, LOGIN, &["database", "--take-over"]));
    for host in [LOGIN, HEAD] {
        assert_eq!(succeed(on(&site, host, &COUNT)), "count\n3\n");
    }
}

#[test]
fn of_hosts_that_start_together_one_gets_the_database() {
    let site = Site::closed();
    let hosts = [HEAD, LOGIN, ["third", "m3", "boot-3", "mount-3"]];
    let mut processes = hosts.map(|host| on(&site, host, &["database"])).map(|command| site.start(command));
    wait_until("each to be let in or refused", || {
        processes.iter_mut().all(|it| !it.is_running() || !it.stdout().is_empty())
    });
    assert_eq!(
        processes.iter().filter(|process| process.log().contains("it is open on the host")).count(),
        2
    );
    assert_eq!(processes.iter().filter(|process| process.stdout().starts_with("postgresql:")).count(), 1);
}
