//! What a user may say about memory.

use crate::{Pages, Placement, Tier};

/// Where arrays go. `Auto` falls back and says so; an explicit choice is met or is an error.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MemoryOptions {
    /// The size of page, on the tiers that are not files.
    pub pages: Pages,
    /// The spread over NUMA nodes, on those same tiers.
    pub placement: Placement,
    /// A cap on resident bytes, beside the limits of the machine and the cgroup.
    pub limit: Option<u64>,
    /// The tier of the edges, their offsets and their weights.
    pub edges_on: Tier,
    /// The tier of all other arrays, but for worklists, which stay beside their worker.
    pub state_on: Tier,
    /// Confirms that a [`Tier::Device`] may be written, which destroys what it holds.
    pub overwrite_device: bool,
    /// What other processes of the same job leave of the machine.
    #[doc(hidden)]
    pub sharing: Sharing,
}

/// Who else uses the machine or the process. By default nobody does.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sharing {
    /// The others that draw on the same memory.
    pub others: u64,
    /// The others that have the same CPUs, and how many of those come before this one.
    pub others_on_cpus: (usize, usize),
    /// What the library that connects them may yet make resident.
    pub connection_bytes: u64,
    /// The process is another program's, whose own memory does not count against the limit.
    pub is_hosted: bool,
}
