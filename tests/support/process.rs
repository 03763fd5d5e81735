//! A running evenload process, killed when its handle is dropped.

use std::fs::{self, File};
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use evenload_supervisor::host::is_alive;
use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, SysconfVar, sysconf};

use super::wait_for;

pub(crate) struct Process {
    command: Command,
    child: Child,
    stdout: PathBuf,
    stderr: PathBuf,
}

impl Process {
    /// Its output goes to files named after `stem`.
    pub(super) fn spawn(mut command: Command, stem: &Path) -> Self {
        let (stdout, stderr) = (stem.with_extension("out"), stem.with_extension("err"));
        let log = File::options().create(true).append(true).open(&stderr).unwrap();
        command.stdin(Stdio::null()).stdout(File::create(&stdout).unwrap()).stderr(log);
        Self { child: command.spawn().unwrap(), command, stdout, stderr }
    }

    /// Kills it if need be, and runs the same command again. The log goes on.
    pub(crate) fn restart(&mut self) {
        self.kill();
        self.child = self.command.stdout(File::create(&self.stdout).unwrap()).spawn().unwrap();
    }

    pub(crate) fn pid(&self) -> u32 {
        self.child.id()
    }

    pub(crate) fn signal(&self, signal: Signal) {
        send(self.pid(), signal);
    }

    /// `kill -9`.
    pub(crate) fn kill(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }

    #[track_caller]
    pub(crate) fn exit_code(&mut self) -> i32 {
        let status = wait_for("the process to exit", || self.child.try_wait().unwrap());
        status.code().unwrap_or_else(|| panic!("the process ended with {status}"))
    }

    pub(crate) fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub(crate) fn stdout(&self) -> String {
        fs::read_to_string(&self.stdout).unwrap()
    }

    pub(crate) fn log(&self) -> String {
        fs::read_to_string(&self.stderr).unwrap()
    }

    #[track_caller]
    pub(crate) fn wait_for_log(&self, text: &str) {
        super::wait_until(&format!("{text:?} in the log"), || self.log().contains(text));
    }

    #[track_caller]
    pub(crate) fn first_line(&mut self) -> String {
        wait_for("a line of output", || {
            assert!(self.is_running(), "the process has ended");
            Some(self.stdout().split_once('\n')?.0.to_owned())
        })
    }

    pub(crate) fn children(&self) -> Vec<u32> {
        let pids =
            fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        pids.filter(|&pid| status_field(pid, "PPid") == self.pid().to_string() && is_alive(pid)).collect()
    }

    /// Its solver processes.
    pub(crate) fn solvers(&self) -> Vec<u32> {
        self.children().into_iter().filter(|&pid| status_field(pid, "Name") == "evenload-solver").collect()
    }

    /// A solver process that is far enough into a solve to have shown a schedule.
    #[track_caller]
    pub(crate) fn busy_solver(&self) -> u32 {
        wait_for("a busy solver", || self.solvers().into_iter().find(|&pid| cpu_seconds(pid) >= 0.25))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            let log = self.log();
            let lines: Vec<_> = log.lines().collect();
            let arguments: Vec<_> = self.command.get_args().collect();
            eprintln!("--- {arguments:?}\n{}", lines[lines.len().saturating_sub(30)..].join("\n"));
        }
    }
}

pub(crate) struct Coordinator {
    process: Process,
    pub(crate) url: String,
}

impl Coordinator {
    /// Waits until it listens. A restart takes the same address.
    pub(crate) fn listening(mut process: Process) -> Self {
        let url = process.first_line();
        process.command.env("EVENLOAD_LISTEN", url.split_once("://").unwrap().1);
        Self { process, url }
    }

    pub(crate) fn address(&self) -> &str {
        self.url.split_once("://").unwrap().1
    }
}

impl Deref for Coordinator {
    type Target = Process;

    fn deref(&self) -> &Process {
        &self.process
    }
}

impl DerefMut for Coordinator {
    fn deref_mut(&mut self) -> &mut Process {
        &mut self.process
    }
}

/// A process that has just ended is not an error.
pub(crate) fn send(pid: u32, signal: Signal) {
    let _ = kill(Pid::from_raw(pid as i32), signal);
}

/// A field of `/proc/PID/status`, or nothing if the process is gone.
pub(crate) fn status_field(pid: u32, key: &str) -> String {
    let status = fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
    let value = status.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(':'));
    value.unwrap_or_default().trim().to_owned()
}

/// A CPU that this process may use, as `taskset` takes it.
pub(crate) fn first_cpu() -> String {
    status_field(std::process::id(), "Cpus_allowed_list").chars().take_while(char::is_ascii_digit).collect()
}

/// The CPU time of a process and of the children that it has reaped.
pub(crate) fn cpu_seconds(pid: u32) -> f64 {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
    let after_name = stat.rsplit(')').next().unwrap_or_default();
    let ticks: f64 =
        after_name.split_whitespace().skip(11).take(4).filter_map(|ticks| ticks.parse::<f64>().ok()).sum();
    ticks / sysconf(SysconfVar::CLK_TCK).unwrap().unwrap() as f64
}
