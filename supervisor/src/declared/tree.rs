//! A solver's processes, as their keeper sees them: what they use, and how to end them all.

use std::collections::{HashMap, HashSet};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, process, thread};

use nix::errno::Errno;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::signal::{Signal, kill, killpg};
use nix::sys::time::TimeValLike;
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::{Pid, getsid};

use super::cgroup::Cgroup;
use super::order::SCRATCH_VARIABLE;
use crate::host;

/// Shared pages are costly to count, so that is done no more often, unless the limit is at stake.
const SHARES_EVERY: Duration = Duration::from_millis(250);
/// A process that waits for a dead file server cannot be killed.
const KILL_LIMIT: Duration = Duration::from_secs(10);

/// Dropping it kills whatever is left.
pub(super) struct Tree {
    leader: Pid,
    cgroup: Option<Cgroup>,
    /// How the first process ended, once it has.
    pub(super) status: Option<WaitStatus>,
    pub(super) processes: usize,
    pub(super) peak_bytes: u64,
    /// Whether the first process was stopped by a signal at the last look.
    pub(super) is_stopped: bool,
    /// By thread, in nanoseconds: the time on a CPU, and the time in the queue for one.
    threads: HashMap<u32, (u64, u64)>,
    shares_counted_at: Instant,
    is_gone: bool,
}

impl Tree {
    /// `leader` is this process's only child, and leads a process group.
    pub(super) fn new(leader: u32, cgroup: Option<Cgroup>) -> Self {
        Self {
            leader: pid(leader),
            cgroup,
            status: None,
            processes: 1,
            peak_bytes: 0,
            is_stopped: false,
            threads: HashMap::new(),
            shares_counted_at: Instant::now(),
            is_gone: false,
        }
    }

    /// Collects the processes that have ended.
    pub(super) fn reap(&mut self) {
        let news = WaitPidFlag::WNOHANG | WaitPidFlag::WUNTRACED | WaitPidFlag::WCONTINUED;
        // A solver may make orphans as fast as they are collected.
        for _ in 0..1000 {
            match waitpid(None, Some(news)) {
                Ok(WaitStatus::StillAlive) => return,
                Ok(status) if status.pid() != Some(self.leader) => {}
                Ok(WaitStatus::Stopped(..)) => self.is_stopped = true,
                Ok(WaitStatus::Continued(_)) => self.is_stopped = false,
                Ok(status) => self.status = Some(status),
                Err(error) => return self.is_gone = error == Errno::ECHILD,
            }
        }
    }

    pub(super) fn measure(&mut self, most_bytes: u64) {
        let members = self.cgroup.as_ref().map(Cgroup::members).filter(|members| !members.is_empty());
        let members = members.unwrap_or_else(descendants);
        self.processes = members.len();
        let memories: Vec<_> = members.iter().map(|&member| host::memory(member)).collect();
        self.peak_bytes = memories.iter().map(|memory| memory.peak).fold(self.peak_bytes, u64::max);
        // Forked processes share pages, so this sum may be far too high.
        let at_most: u64 = memories.iter().map(|memory| memory.resident).sum();
        if at_most > self.peak_bytes
            && (at_most > most_bytes || self.shares_counted_at.elapsed() > SHARES_EVERY)
        {
            let shares = members
                .iter()
                .zip(&memories)
                .map(|(&member, memory)| share(member).unwrap_or(memory.resident));
            (self.peak_bytes, self.shares_counted_at) = (self.peak_bytes.max(shares.sum()), Instant::now());
        }
        for (member, thread) in
            members.iter().flat_map(|&member| threads(member).map(move |thread| (member, thread)))
        {
            let times =
                fs::read_to_string(format!("/proc/{member}/task/{thread}/schedstat")).unwrap_or_default();
            let mut times = times.split(' ').filter_map(|time| time.parse().ok());
            self.threads.extend(times.next().zip(times.next()).map(|times| (thread, times)));
        }
    }

    /// The time for which the solve was kept from a CPU: its threads' time in the queue, at most their
    /// share of `seconds`. Sleeping is not waiting.
    pub(super) fn waiting_seconds(&self, seconds: f64) -> f64 {
        let (ran, waited) =
            self.threads.values().fold((0, 0), |sums, times| (sums.0 + times.0, sums.1 + times.1));
        (waited as f64 / 1e9).min(seconds * waited as f64 / (ran + waited).max(1) as f64)
    }

    /// Signals every process but those that filter another's output. The answer may have to pass through one,
    /// as through `tee`, and it ends when its input does.
    pub(super) fn signal(&self, signal: Signal) {
        let members = descendants();
        let pipe = |member: u32, stream: u32| {
            let target = fs::read_link(format!("/proc/{member}/fd/{stream}")).ok();
            target.filter(|target| target.as_os_str().as_bytes().starts_with(b"pipe:"))
        };
        let written: HashSet<_> =
            members.iter().flat_map(|&member| [1, 2].map(|stream| pipe(member, stream))).flatten().collect();
        let is_filter = |&member: &u32| pipe(member, 0).is_some_and(|input| written.contains(&input));
        let targets: Vec<_> = members.into_iter().filter(|member| !is_filter(member)).collect();
        targets.into_iter().for_each(|member| _ = kill(pid(member), signal));
    }

    /// Kills every process, and returns the CPU time of all that there have been.
    pub(super) fn end(&mut self) -> f64 {
        let began = Instant::now();
        while !self.is_gone && began.elapsed() < KILL_LIMIT {
            self.cgroup.iter().for_each(Cgroup::kill);
            let _ = killpg(self.leader, Signal::SIGKILL);
            descendants().into_iter().for_each(|member| _ = kill(pid(member), Signal::SIGKILL));
            thread::sleep(Duration::from_millis(1));
            self.reap();
        }
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN).ok();
        self.peak_bytes = self.peak_bytes.max(usage.map_or(0, |usage| usage.max_rss() as u64) << 10);
        let reaped = usage.map_or(0, |usage| (usage.user_time() + usage.system_time()).num_microseconds());
        // A process whose parent ignores SIGCHLD is never reaped, and so is missing from that.
        let seen = self.threads.values().map(|times| times.0).sum::<u64>() as f64 / 1e9;
        let counted = self.cgroup.as_ref().and_then(Cgroup::cpu_seconds).unwrap_or(0.0);
        (reaped as f64 / 1e6).max(seen).max(counted)
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        self.end();
    }
}

/// Kills what a killed keeper has left: the processes in its cgroup, in its session, or with its mark.
pub(super) fn kill_strays(keeper: u32, scratch: &Path, cgroup: Option<PathBuf>) {
    let cgroup = cgroup.map(Cgroup);
    cgroup.iter().for_each(Cgroup::kill);
    let mark = [SCRATCH_VARIABLE.as_bytes(), b"=", scratch.as_os_str().as_bytes()].concat();
    let is_stray = |&other: &u32| {
        let is_marked = || {
            fs::read(format!("/proc/{other}/environ"))
                .is_ok_and(|all| all.split(|&byte| byte == 0).any(|entry| entry == mark))
        };
        (getsid(Some(pid(other))) == Ok(pid(keeper)) || is_marked()) && host::is_alive(other)
    };
    let began = Instant::now();
    while began.elapsed() < KILL_LIMIT {
        let killed = numbered("/proc".to_owned())
            .filter(is_stray)
            .filter(|&stray| kill(pid(stray), Signal::SIGKILL).is_ok());
        if killed.count() == 0 {
            return;
        }
    }
}

/// Every process below this one, parents first.
fn descendants() -> Vec<u32> {
    let own = process::id();
    let lists_children = Path::new(&format!("/proc/{own}/task/{own}/children")).exists();
    let parent_of = |child: u32| {
        Some((host::field(&format!("/proc/{child}/status"), "PPid")?.parse::<u32>().ok()?, child))
    };
    // Not every kernel has those lists.
    let families: Vec<_> = if lists_children {
        Vec::new()
    } else {
        numbered("/proc".to_owned()).filter_map(parent_of).collect()
    };
    let (mut found, mut next) = (vec![own], 0);
    while let Some(&parent) = found.get(next) {
        for thread in threads(parent).filter(|_| lists_children) {
            let children =
                fs::read_to_string(format!("/proc/{parent}/task/{thread}/children")).unwrap_or_default();
            found.extend(children.split_whitespace().filter_map(|child| child.parse::<u32>().ok()));
        }
        found.extend(families.iter().filter(|family| family.0 == parent).map(|family| family.1));
        next += 1;
    }
    found.split_off(1)
}

/// A process's resident bytes, with each shared page divided among those who share it.
fn share(member: u32) -> Option<u64> {
    let kibibytes = host::field(&format!("/proc/{member}/smaps_rollup"), "Pss")?;
    Some(kibibytes.trim_end_matches(" kB").parse::<u64>().ok()? << 10)
}

fn threads(member: u32) -> impl Iterator<Item = u32> {
    numbered(format!("/proc/{member}/task"))
}

fn numbered(folder: String) -> impl Iterator<Item = u32> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
}

fn pid(number: u32) -> Pid {
    Pid::from_raw(number as i32)
}
