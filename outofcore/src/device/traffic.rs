//! The counters of the device layer.

use std::ops::{Add, Sub};

/// What an engine has asked of storage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// The bytes read, from files or through a mapping.
    pub bytes_read: u64,
    /// The bytes written. The kernel writes state that lies in files, which is not counted.
    pub bytes_written: u64,
    /// The reads and the writes.
    pub requests: u64,
    /// The bytes that the cache had, and that did not have to be read.
    pub bytes_cached: u64,
}

impl Traffic {
    pub(super) fn count(&mut self, is_write: bool, bytes: usize) {
        *(if is_write { &mut self.bytes_written } else { &mut self.bytes_read }) += bytes as u64;
    }

    fn zip(self, other: Self, join: fn(u64, u64) -> u64) -> Self {
        Self {
            bytes_read: join(self.bytes_read, other.bytes_read),
            bytes_written: join(self.bytes_written, other.bytes_written),
            requests: join(self.requests, other.requests),
            bytes_cached: join(self.bytes_cached, other.bytes_cached),
        }
    }
}

impl Add for Traffic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.zip(other, u64::saturating_add)
    }
}

/// The traffic since an earlier reading.
impl Sub for Traffic {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        self.zip(earlier, u64::saturating_sub)
    }
}
