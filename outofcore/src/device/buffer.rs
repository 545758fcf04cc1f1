//! The memory of a queue.

use std::ops::Range;
use std::slice;

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_graph::Result;

use super::{PAGE, Page};

/// Pages that are aligned for direct I/O. The kernel may write to some while others are read.
pub(super) struct Buffer {
    start: *mut Page,
    pages: usize,
    _array: LargeArray<u8>,
}

// SAFETY: `start` points into the array, which the buffer owns.
unsafe impl Send for Buffer {}

impl Buffer {
    /// As many pages as `bytes` hold, or one fewer.
    pub(super) fn new(memory: &Memory, bytes: usize) -> Result<Self> {
        let mut array = memory.for_worker().unspecified::<u8>(bytes)?;
        let padding = array.as_ptr().addr().wrapping_neg() % PAGE;
        let (pages, _) = array[padding..].as_chunks_mut::<PAGE>();
        Ok(Self { start: pages.as_mut_ptr(), pages: pages.len(), _array: array })
    }

    pub(super) fn pages(&self) -> usize {
        self.pages
    }

    /// Where `pages` start.
    pub(super) fn address(&self, pages: &Range<usize>) -> *mut Page {
        assert!(pages.start <= pages.end && pages.end <= self.pages);
        self.start.wrapping_add(pages.start)
    }

    /// # Safety
    ///
    /// No transfer may use `pages` while the result lives.
    pub(super) unsafe fn get(&mut self, pages: &Range<usize>) -> &mut [Page] {
        // SAFETY: `address` has checked the range, and nothing else uses it.
        unsafe { slice::from_raw_parts_mut(self.address(pages), pages.len()) }
    }
}
