//! The limit on memory held.
//!
//! Linux grants far more than it has and kills the process that touches it, so the only way to
//! make running out of memory an error is to count.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::machine::system;
use crate::{Cgroup, Error, Result};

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
    pub(crate) fn new(limit: u64, in_use: u64, set_by: &'static str) -> Arc<Self> {
        Arc::new(Self { limit, in_use: AtomicU64::new(in_use), set_by })
    }

    /// The user's cap on the resident memory of the process, or on what is added to one that `is_hosted`.
    pub(crate) fn of_user(cap: u64, is_hosted: bool) -> Arc<Self> {
        Self::new(cap, resident_bytes(is_hosted) + headroom(), "`memory`")
    }

    /// What the machine and the `cgroup` have free now, in equal parts with so many `others`. Swap is
    /// left out: an engine that reads from storage is far faster than one that is paged to it.
    pub(crate) fn of_machine(meminfo: &str, cgroup: &Cgroup, others: u64) -> Arc<Self> {
        let free = system::field(meminfo, "MemAvailable:").unwrap_or(u64::MAX);
        let (limit, set_by) = match cgroup.memory_room {
            Some(room) if room < free => (room, "the cgroup's limit"),
            _ => (free, "the machine's free memory"),
        };
        let set_by = if others > 0 { "its part of the host's memory" } else { set_by };
        Self::new(limit / (others + 1), headroom(), set_by)
    }

    pub(crate) fn in_use(&self) -> u64 {
        self.in_use.load(Relaxed)
    }

    pub(crate) fn room(&self) -> u64 {
        self.limit.saturating_sub(self.in_use())
    }

    /// Counts `bytes` from now on, whether they fit or not.
    pub(crate) fn set_aside(&self, bytes: u64) {
        self.in_use.fetch_add(bytes, Relaxed);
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

/// Kept back from each limit for stacks, buffers, the heap's own overhead, and the code of a step.
/// That lies scattered, so it brings in up to half of a program.
fn headroom() -> u64 {
    (system::own_code().bytes / 2).clamp(6 << 20, 10 << 20)
}

/// What the process holds. How much of its code is resident differs by megabytes from run to run,
/// and a budget that one run names must do for the next, so a usual amount counts as the same.
/// If it `is_hosted`, only that code counts.
pub(crate) fn resident_bytes(is_hosted: bool) -> u64 {
    if is_hosted {
        return headroom();
    }
    let (status, usual) = (system::read("/proc/self/status"), headroom());
    let [all, files] = ["VmRSS:", "RssFile:"].map(|key| system::field(&status, key).unwrap_or(0));
    if files > 2 * usual { all } else { all.saturating_sub(files) + usual }
}

/// Charges `bytes` to each of `budgets` that there is, or to none.
pub(crate) fn charge_all<'a>(
    budgets: impl IntoIterator<Item = Option<&'a Arc<Budget>>>,
    bytes: usize,
) -> Result<Vec<Charge>> {
    budgets.into_iter().flatten().map(|budget| budget.charge(bytes)).collect()
}

#[test]
fn swap_is_not_free_memory() {
    let cgroup =
        Cgroup { memory_limit: None, memory_room: None, reserved_room: None, cpu_quota: None };
    let meminfo = "MemAvailable: 100000 kB\nSwapFree: 900000 kB";
    assert_eq!(Budget::of_machine(meminfo, &cgroup, 0).limit, 100_000 << 10);
    assert_eq!(Budget::of_machine(meminfo, &cgroup, 3).limit, 25_000 << 10);
}
