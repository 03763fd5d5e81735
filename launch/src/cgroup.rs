//! The memory limit of this process's cgroup, as containers, systemd and schedulers set it.

use std::fs;
use std::path::Path;

/// Version 1 writes "no limit" as a number near 2^63.
const NO_LIMIT: u64 = 1 << 60;

/// The lowest limit on this process's cgroup or on one above it, in bytes.
pub(crate) fn memory() -> Option<u64> {
    let read = |path: &Path| fs::read_to_string(path).ok();
    lowest_limit(&read("/proc/self/cgroup".as_ref())?, &read("/proc/self/mountinfo".as_ref())?, read)
}

fn lowest_limit(memberships: &str, mounts: &str, read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let limit_in = |mount: &str| {
        let (place, kind) = mount.split_once(" - ")?;
        let (controller, file) = match kind.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => ("", "memory.max"),
            ["cgroup", _, options] if options.split(',').any(|it| it == "memory") => {
                ("memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let own = memberships.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|it| it == controller).then_some(Path::new(path))
        })?;
        let mut fields = place.split(' ').skip(3);
        let (root, mount_point) = (fields.next()?, Path::new(fields.next()?));
        let limit = |group: &Path| read(&mount_point.join(group).join(file))?.trim().parse::<u64>().ok();
        own.strip_prefix(root).ok()?.ancestors().filter_map(limit).min()
    };
    mounts.lines().filter_map(limit_in).filter(|&bytes| bytes < NO_LIMIT).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_on_the_way_to_the_root_holds_in_both_versions() {
        let files = [
            ("/v2/job/memory.max", "4000\n"),
            ("/v2/job/step/memory.max", "max\n"),
            ("/v2/job/step/task/memory.max", "5000\n"),
            ("/v1/memory.limit_in_bytes", "9223372036854771712\n"),
            ("/v1/job/memory.limit_in_bytes", "3000\n"),
            ("/inside/memory.limit_in_bytes", "2000\n"),
        ];
        let read =
            |path: &Path| files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.to_owned());
        let (v1, v2) =
            ("1 0 0:1 / /v1 rw - cgroup cgroup rw,memory", "1 0 0:1 / /v2 rw - cgroup2 cgroup2 rw");
        for (memberships, mounts, limit) in [
            ("0::/job/step/task", v2, Some(4000)),
            ("0::/other", v2, None),
            ("5:cpu:/other\n4:memory:/job/step\n0::/", v1, Some(3000)),
            ("4:memory:/", v1, None),
            ("4:memory:/docker/a", "1 0 0:1 /docker/a /inside ro - cgroup cgroup rw,memory", Some(2000)),
        ] {
            assert_eq!(lowest_limit(memberships, mounts, read), limit, "{memberships}");
        }
    }
}
