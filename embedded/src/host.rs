//! What tells one host from another, and whether two processes see each other's file locks.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::MetadataExt;

use nix::sys::statfs::{self, fstatfs};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Host {
    pub(crate) name: String,
    /// Empty in most containers, and the same on nodes that were cloned from one image.
    machine: String,
    /// New at each start of the kernel, and shared by its containers.
    boot: String,
    /// The device and the inode of the server's lock file, as this host sees them.
    lock: (u64, u64),
    /// Whether that is on a disk, which only one kernel at a time can mount.
    pub(crate) is_on_disk: bool,
}

/// How another host's record stands to this host.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Kinship {
    /// The same kernel and the same lock files, so the locks say who is alive.
    SharesLocks,
    /// By every sign this host, before a restart or a remount.
    EarlierSelf,
    Stranger,
}

impl Host {
    pub(crate) fn this(server_lock: &File) -> io::Result<Self> {
        let read = |path| fs::read_to_string(path).unwrap_or_default().trim().to_owned();
        let (file, system) = (server_lock.metadata()?, fstatfs(server_lock)?.filesystem_type());
        let disks = [
            statfs::EXT4_SUPER_MAGIC,
            statfs::XFS_SUPER_MAGIC,
            statfs::BTRFS_SUPER_MAGIC,
            statfs::F2FS_SUPER_MAGIC,
        ];
        const ZFS: u32 = 0x2fc1_2fc1;
        Ok(Self {
            name: nix::unistd::gethostname().unwrap_or_default().to_string_lossy().into_owned(),
            machine: read("/etc/machine-id"),
            boot: read("/proc/sys/kernel/random/boot_id"),
            lock: (file.dev(), file.ino()),
            is_on_disk: disks.contains(&system) || system.0 as u32 == ZFS,
        })
    }

    pub(crate) fn kinship(&self, other: &Self) -> Kinship {
        // A disk keeps its inodes, but not its device number, from one mount to the next.
        let has_same_disk = self.is_on_disk && other.is_on_disk && self.lock.1 == other.lock.1;
        if !self.boot.is_empty() && self.boot == other.boot && self.lock == other.lock {
            Kinship::SharesLocks
        } else if has_same_disk || (&self.name, &self.machine) == (&other.name, &other.machine) {
            Kinship::EarlierSelf
        } else {
            Kinship::Stranger
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Kinship::{EarlierSelf, SharesLocks, Stranger};
    use super::*;

    fn host(name: &str, machine: &str, boot: &str, lock: (u64, u64), is_on_disk: bool) -> Host {
        Host { name: name.into(), machine: machine.into(), boot: boot.into(), lock, is_on_disk }
    }

    #[test]
    fn only_a_host_that_cannot_be_this_one_is_a_stranger() {
        let on_nfs = host("a", "m", "1", (40, 7), false);
        for (other, kinship, case) in [
            (host("renamed", "", "1", (40, 7), false), SharesLocks, "a container on the same kernel"),
            (host("a", "m", "2", (41, 7), false), EarlierSelf, "a reboot"),
            (host("b", "m", "2", (40, 7), false), Stranger, "a node cloned from the same image"),
            (host("a", "n", "2", (40, 7), false), Stranger, "another machine of the same name"),
            (host("b", "n", "2", (8, 7), true), Stranger, "the file server itself"),
            (host("b", "m", "1", (41, 7), false), Stranger, "a container with a mount of its own"),
        ] {
            assert_eq!(
                (on_nfs.kinship(&other), &other.kinship(&on_nfs)),
                (other.kinship(&on_nfs), &kinship),
                "{case}"
            );
        }
        let new_container_after_reboot = host("renamed", "", "2", (9, 7), true);
        assert_eq!(host("a", "", "1", (8, 7), true).kinship(&new_container_after_reboot), EarlierSelf);
    }
}
