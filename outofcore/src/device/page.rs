//! The unit of all transfers.

/// The unit of reading: what an SSD reads at the least, and direct I/O accepts everywhere.
pub(crate) const PAGE: usize = 4096;
pub(crate) type Page = [u8; PAGE];
