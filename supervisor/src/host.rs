//! What the operating system says of this machine and its processes.

use std::{env, fs};

use nix::errno::Errno;
use nix::unistd::Pid;

/// The name under which this machine's workers are listed.
pub fn host_name() -> String {
    nix::unistd::gethostname().unwrap_or_default().to_string_lossy().into_owned()
}

/// Whether process `pid` exists and is more than a zombie.
pub fn is_alive(pid: u32) -> bool {
    let exists = nix::sys::signal::kill(Pid::from_raw(pid as i32), None) != Err(Errno::ESRCH);
    exists && !field(&format!("/proc/{pid}/status"), "State").is_some_and(|state| state.starts_with('Z'))
}

/// The processor's name.
pub fn cpu_model() -> String {
    field("/proc/cpuinfo", "model name").unwrap_or_else(|| env::consts::ARCH.to_owned())
}

/// A process's resident size in bytes: now, and at most since [`reset_peak_memory`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Memory {
    pub(crate) resident: u64,
    pub(crate) peak: u64,
}

pub(crate) fn memory(pid: u32) -> Memory {
    let status = fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
    let bytes = |key| {
        let kibibytes = value_of(&status, key).and_then(|value| value.trim_end_matches(" kB").parse().ok());
        kibibytes.unwrap_or(0u64) << 10
    };
    Memory { resident: bytes("VmRSS"), peak: bytes("VmHWM") }
}

/// Where this is not allowed, the peak is that of the process's whole life.
pub(crate) fn reset_peak_memory() {
    let _ = fs::write("/proc/self/clear_refs", "5");
}

pub(crate) fn cpu_seconds(pid: u32) -> f64 {
    let clock = nix::time::clock_getcpuclockid(Pid::from_raw(pid as i32));
    clock.and_then(nix::time::clock_gettime).map_or(0.0, |time| std::time::Duration::from(time).as_secs_f64())
}

/// That of this process, with all its threads.
pub(crate) fn own_cpu_seconds() -> f64 {
    cpu_seconds(std::process::id())
}

/// The CPUs that this process may use: one of each physical core before any second hardware thread.
pub fn allowed_cores() -> Vec<usize> {
    let Ok(mask) = nix::sched::sched_getaffinity(Pid::this()) else { return Vec::new() };
    let cpus = (0..nix::sched::CpuSet::count()).filter(|&cpu| mask.is_set(cpu) == Ok(true));
    let mut cores_seen = Vec::new();
    let (first, second): (Vec<_>, Vec<_>) = cpus.partition(|cpu| {
        let siblings = format!("/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list");
        let core = fs::read_to_string(siblings).unwrap_or_else(|_| cpu.to_string());
        let is_new = !cores_seen.contains(&core);
        cores_seen.push(core);
        is_new
    });
    [first, second].concat()
}

/// How long this thread has been ready to run with no CPU to run on.
pub fn waiting_seconds() -> f64 {
    let times = fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    times.split(' ').nth(1).and_then(|nanos| nanos.parse::<f64>().ok()).unwrap_or(0.0) / 1e9
}

/// Ties the process's first thread, and those that it starts later, to `cores`.
pub(crate) fn pin(pid: u32, cores: &[usize]) -> nix::Result<()> {
    let mut mask = nix::sched::CpuSet::new();
    cores.iter().try_for_each(|&core| mask.set(core))?;
    nix::sched::sched_setaffinity(Pid::from_raw(pid as i32), &mask)
}

pub(crate) fn field(path: &str, key: &str) -> Option<String> {
    value_of(&fs::read_to_string(path).ok()?, key).map(str::to_owned)
}

fn value_of<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    fields.find(|(name, _)| name.trim() == key).map(|(_, value)| value.trim())
}
