//! How much memory this process may use: the default for `--max-memory`.

use std::fs;
use std::path::Path;
use std::sync::OnceLock;

/// The bytes that this process may still take: the least that its resource limits, its control groups and the machine
/// leave. What it holds already counts, which matters inside an interpreter.
pub fn allowance() -> u64 {
    let read = |path| fs::read_to_string(path).unwrap_or_default();
    let status = read("/proc/self/status");
    let limits = resource_limits().into_iter().chain([(group_limit(), "VmRSS:")]);
    let left =
        limits.map(|(limit, usage)| Some(limit?.saturating_sub(bytes_in(&status, usage).unwrap_or(0))));
    left.chain([bytes_in(&read("/proc/meminfo"), "MemAvailable:")]).flatten().min().unwrap_or(u64::MAX)
}

/// Each with the line of the process's status that counts against it.
#[cfg(target_os = "linux")]
fn resource_limits() -> [(Option<u64>, &'static str); 2] {
    use rustix::process::{Resource, getrlimit};
    [(Resource::Data, "VmData:"), (Resource::As, "VmSize:")]
        .map(|(resource, usage)| (getrlimit(resource).current, usage))
}

#[cfg(not(target_os = "linux"))]
fn resource_limits() -> [(Option<u64>, &'static str); 0] {
    []
}

/// The figure after `key` in one of the kernel's reports, which count in KiB.
fn bytes_in(report: &str, key: &str) -> Option<u64> {
    report.split_once(key)?.1.split_whitespace().next()?.parse::<u64>().ok()?.checked_mul(1024)
}

fn group_limit() -> Option<u64> {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        least_limit(&fs::read_to_string("/proc/self/cgroup").ok()?, Path::new("/sys/fs/cgroup"))
    })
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
