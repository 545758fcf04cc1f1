//! A file that is read in place.

use std::fs::File;
use std::sync::Arc;
use std::time::{Duration, SystemTime};
use std::{io, thread};

use super::fault::Guarded;
use super::{Access, FileMap, medium_of};
use crate::{FrozenArray, HUGE_PAGE, Medium, Memory, Pod, Result};

/// The kernel stamps writes by a clock that ticks at least this often.
const TICK: Duration = Duration::from_millis(10);

/// A whole file, mapped for reading.
///
/// The system does not stop another process from writing to the file or cutting it. Its arrays then
/// hold other values, or zeros. To limit the harm, index with bounds checks, and trust a result only
/// if [`MappedFile::is_unchanged`] holds afterwards. The first one installs a handler for SIGBUS,
/// which passes on any fault that is not in such a file.
#[derive(Debug)]
pub struct MappedFile {
    file: File,
    stamp: (u64, SystemTime),
    medium: Medium,
    guarded: Arc<Guarded>,
}

fn stamp(file: &File) -> io::Result<(u64, SystemTime)> {
    file.metadata().and_then(|metadata| Ok((metadata.len(), metadata.modified()?)))
}

impl MappedFile {
    /// Maps `file`, which must not be empty.
    pub fn new(file: File) -> io::Result<Self> {
        let stamp = stamp(&file)?;
        // A write in the same tick as the last one would leave the stamp as it is.
        thread::sleep(TICK.saturating_sub(stamp.1.elapsed().unwrap_or(TICK)));
        let map = FileMap::new(&file, stamp.0 as usize, HUGE_PAGE, Access::Read)?;
        map.prefer_huge_pages();
        Ok(Self { medium: medium_of(&file), guarded: Arc::new(Guarded::new(map)?), stamp, file })
    }

    /// Whether the file is on DAX, or is an ordinary one.
    pub fn medium(&self) -> Medium {
        self.medium
    }

    /// Whether every page could be read, and the file has the same length and time of last write.
    pub fn is_unchanged(&self) -> bool {
        !self.guarded.has_faulted() && stamp(&self.file).is_ok_and(|now| now == self.stamp)
    }

    /// The `len` items from byte `start` on, which count as edges in `memory`. There are none if
    /// they do not lie in the file, or are not aligned.
    ///
    /// # Safety
    ///
    /// The array is a slice of the file itself, and Rust takes a slice not to change. So no process
    /// may write to the file or cut it while the array lives. Whoever offers such an array to users
    /// must pass that duty on to them.
    pub unsafe fn array<T: Pod>(
        &self,
        memory: &Memory,
        start: usize,
        len: usize,
    ) -> Result<Option<FrozenArray<T>>> {
        let end = len.checked_mul(size_of::<T>()).and_then(|bytes| bytes.checked_add(start));
        let first = self.guarded.map.start();
        let Some(end) = end.filter(|&end| end as u64 <= self.stamp.0) else { return Ok(None) };
        // SAFETY: `start` is at most `end`, which is inside the map.
        let items = unsafe { first.add(start) }.cast::<T>();
        if !items.is_aligned() {
            return Ok(None);
        }
        let addresses = items.addr().get()..first.addr().get() + end;
        let owner = (memory.adopt(addresses, self.medium)?, Arc::clone(&self.guarded));
        // SAFETY: the items are aligned and mapped, and the owner keeps them so.
        Ok(Some(unsafe { FrozenArray::from_raw_parts(items, len, owner) }))
    }
}
