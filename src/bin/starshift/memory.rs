//! How much memory this process may use: the default for `--max-memory`.

use std::fs;
use std::path::Path;

/// The least of the resource limits, the control groups' limits and the available memory.
pub fn allowance() -> u64 {
    resource_limits().into_iter().chain([available(), group_limit()]).flatten().min().unwrap_or(u64::MAX)
}

#[cfg(target_os = "linux")]
fn resource_limits() -> [Option<u64>; 2] {
    use rustix::process::{Resource, getrlimit};
    [Resource::Data, Resource::As].map(|resource| getrlimit(resource).current)
}

#[cfg(not(target_os = "linux"))]
fn resource_limits() -> [Option<u64>; 0] {
    []
}

fn available() -> Option<u64> {
    let report = fs::read_to_string("/proc/meminfo").ok()?;
    let kibibytes: u64 = report.split_once("MemAvailable:")?.1.split_whitespace().next()?.parse().ok()?;
    kibibytes.checked_mul(1024)
}

fn group_limit() -> Option<u64> {
    least_limit(&fs::read_to_string("/proc/self/cgroup").ok()?, Path::new("/sys/fs/cgroup"))
}

/// The least limit on the groups in `membership` and their ancestors, in either version of cgroups.
fn least_limit(membership: &str, root: &Path) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let file = match controllers {
            "" => "memory.max",
            "memory" => "memory.limit_in_bytes",
            _ => return None,
        };
        let read = |group| {
            fs::read_to_string(root.join(controllers).join(group).join(file)).ok()?.trim().parse().ok()
        };
        Path::new(group).ancestors().filter_map(read).min()
    };
    membership.lines().filter_map(limit_of).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_group_counts_in_either_version() {
        let root = tempfile::tempdir().unwrap();
        let limits = [
            ("a/memory.max", "5000\n"),
            ("a/b/memory.max", "max\n"),
            ("a/b/c/memory.max", "7000\n"),
            ("memory/memory.limit_in_bytes", "6000\n"),
        ];
        for (file, limit) in limits {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        assert_eq!(least_limit("0::/a/b/c\n", root.path()), Some(5000));
        assert_eq!(least_limit("5:cpu:/a\n4:memory:/elsewhere\n", root.path()), Some(6000));
        assert_eq!(least_limit("0::/\n", root.path()), None);
    }
}
