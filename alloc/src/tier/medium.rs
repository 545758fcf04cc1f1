//! What bytes lie on.

/// What some memory turned out to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Medium {
    /// A node with CPUs.
    #[default]
    Dram,
    /// A node with CPUs and a memory-side cache, such as Optane behind DRAM.
    MemoryMode,
    /// A node without CPUs.
    Far,
    /// A file that is reached through the page cache.
    OrdinaryFile,
    /// A file on persistent memory that is reached directly.
    DaxFile,
    /// A devdax device.
    DaxDevice,
}

impl Medium {
    pub(crate) fn of_node(has_cpus: bool, cache_bytes: u64) -> Self {
        match (has_cpus, cache_bytes) {
            (false, _) => Self::Far,
            (true, 0) => Self::Dram,
            (true, _) => Self::MemoryMode,
        }
    }

    /// Whether this is persistent memory that is reached directly.
    pub fn is_dax(self) -> bool {
        matches!(self, Self::DaxFile | Self::DaxDevice)
    }
}
