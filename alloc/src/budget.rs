//! The limit on memory held.
//!
//! Linux grants far more than it has and kills the process that touches it, so the only way to
//! make running out of memory an error is to count.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::{Error, Result, system};

/// Kept back from each limit for stacks, buffers and the heap's own overhead.
const HEADROOM: u64 = 4 << 20;

/// A limit and the bytes counted against it.
#[derive(Debug)]
pub(crate) struct Budget {
    limit: u64,
    in_use: AtomicU64,
    set_by: &'static str,
}

/// Bytes held against a budget until this is dropped.
#[derive(Debug)]
pub(crate) struct Charge {
    budget: Arc<Budget>,
    bytes: u64,
}

impl Budget {
    fn new(limit: u64, in_use: u64, set_by: &'static str) -> Arc<Self> {
        Arc::new(Self { limit, in_use: AtomicU64::new(in_use + HEADROOM), set_by })
    }

    /// The user's cap on the resident memory of the whole process.
    pub(crate) fn of_user(cap: u64) -> Arc<Self> {
        let resident = system::field(&system::read("/proc/self/status"), "VmRSS:");
        Self::new(cap, resident.unwrap_or(0), "--memory")
    }

    /// What the machine and the cgroup have free now.
    pub(crate) fn of_machine() -> Arc<Self> {
        let meminfo = system::read("/proc/meminfo");
        let swap = system::field(&meminfo, "SwapFree:").unwrap_or(0);
        let free = system::field(&meminfo, "MemAvailable:").map_or(u64::MAX, |free| free + swap);
        match cgroup_room(Path::new("/sys/fs/cgroup"), &system::read("/proc/self/cgroup")) {
            Some(room) if room < free => Self::new(room, 0, "the cgroup's limit"),
            _ => Self::new(free, 0, "the machine's free memory"),
        }
    }

    pub(crate) fn charge(self: &Arc<Self>, bytes: usize) -> Result<Charge> {
        let (bytes, limit, set_by) = (bytes as u64, self.limit, self.set_by);
        let fits = |in_use: u64| in_use.checked_add(bytes).filter(|&total| total <= limit);
        match self.in_use.fetch_update(Relaxed, Relaxed, fits) {
            Ok(_) => Ok(Charge { budget: Arc::clone(self), bytes }),
            Err(in_use) => Err(Error::OverBudget { requested: bytes, in_use, limit, set_by }),
        }
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.budget.in_use.fetch_sub(self.bytes, Relaxed);
    }
}

/// The least room under any memory limit from the process's cgroup up to the root, in either
/// version of cgroups. The page cache can be reclaimed, so it takes no room.
fn cgroup_room(mount: &Path, membership: &str) -> Option<u64> {
    let room_in_hierarchy = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limit_file, used_key) = match controllers {
            "" => (mount.to_owned(), "memory.max", "anon"),
            "memory" => (mount.join("memory"), "memory.limit_in_bytes", "total_rss"),
            _ => return None,
        };
        let room = |group: &Path| {
            let folder = root.join(group);
            let limit: u64 = system::read(folder.join(limit_file)).trim().parse().ok()?;
            let used = system::field(&system::read(folder.join("memory.stat")), used_key);
            Some(limit.saturating_sub(used.unwrap_or(0)))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
    };
    membership.lines().filter_map(room_in_hierarchy).min()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn the_tightest_ancestor_limits_a_cgroup() {
        let mount = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("jobs/memory.max", "1000\n"),
            ("jobs/memory.stat", "anon 300\nfile 650\n"),
            ("jobs/mine/memory.max", "max\n"),
            ("memory/old/memory.limit_in_bytes", "500\n"),
            ("memory/old/memory.stat", "rss 1\ntotal_rss 100\n"),
        ] {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        assert_eq!(cgroup_room(mount.path(), "0::/jobs/mine\n"), Some(700));
        assert_eq!(cgroup_room(mount.path(), "5:cpu:/\n4:memory:/old\n0::/\n"), Some(400));
        assert_eq!(cgroup_room(mount.path(), "0::/\n"), None);
    }
}
