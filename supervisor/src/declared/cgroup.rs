//! A cgroup v2 for one solve. No process leaves it by forking, and it counts the time of all that ended.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, io, thread};

use nix::unistd::{AccessFlags, access};

/// This process's own cgroup, if it may make others inside, and `EVENLOAD_CGROUP` is not `off`.
pub(super) fn delegated() -> Option<PathBuf> {
    if env::var_os("EVENLOAD_CGROUP").is_some_and(|setting| setting == "off") {
        return None;
    }
    let (own, mounts) =
        (fs::read_to_string("/proc/self/cgroup").ok()?, fs::read_to_string("/proc/self/mountinfo").ok()?);
    let own = Path::new(own.lines().find_map(|line| line.strip_prefix("0::"))?);
    let folder = mounts.lines().filter(|line| line.contains(" - cgroup2 ")).find_map(|line| {
        let mut fields = line.split(' ').skip(3);
        let (root, mount_point) = (fields.next()?, fields.next()?);
        Some(Path::new(mount_point).join(own.strip_prefix(root).ok()?))
    })?;
    let is_ours = |path: &Path| access(path, AccessFlags::W_OK).is_ok();
    (is_ours(&folder) && is_ours(&folder.join("cgroup.procs"))).then_some(folder)
}

/// Dropping it removes it.
pub(super) struct Cgroup(pub(super) PathBuf);

impl Cgroup {
    /// With the file to which a process writes `0` to join.
    pub(super) fn create(path: PathBuf) -> io::Result<(Self, File)> {
        fs::create_dir(&path)?;
        let cgroup = Self(path);
        let entrance = File::options().write(true).open(cgroup.0.join("cgroup.procs"))?;
        Ok((cgroup, entrance))
    }

    pub(super) fn members(&self) -> Vec<u32> {
        let listed = fs::read_to_string(self.0.join("cgroup.procs")).unwrap_or_default();
        listed.lines().filter_map(|pid| pid.parse().ok()).filter(|&pid| pid > 0).collect()
    }

    pub(super) fn cpu_seconds(&self) -> Option<f64> {
        let counts = fs::read_to_string(self.0.join("cpu.stat")).ok()?;
        Some(counts.lines().find_map(|line| line.strip_prefix("usage_usec "))?.parse::<f64>().ok()? / 1e6)
    }

    /// Kills every member at once. Linux can since 5.14.
    pub(super) fn kill(&self) {
        let _ = fs::write(self.0.join("cgroup.kill"), "1");
    }
}

impl Drop for Cgroup {
    fn drop(&mut self) {
        // A killed process takes a moment to leave.
        for _ in 0..200 {
            match fs::remove_dir(&self.0) {
                Err(error) if error.kind() == io::ErrorKind::ResourceBusy => {
                    thread::sleep(Duration::from_millis(5))
                }
                _ => return,
            }
        }
    }
}
