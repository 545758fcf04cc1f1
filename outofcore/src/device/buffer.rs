//! The memory of a queue.

use std::ops::Range;
use std::slice;
use std::sync::Arc;

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_graph::Result;

use super::page::{PAGE, Page};

/// Pages that are aligned for direct I/O. The kernel may write to some while others are read.
pub(crate) struct Buffer {
    start: *mut Page,
    pages: usize,
    array: Arc<LargeArray<u8>>,
}

// SAFETY: `start` points into the array, which the buffer keeps alive, and no other buffer
// has the same pages of it.
unsafe impl Send for Buffer {}

impl Buffer {
    /// As many pages as `bytes` hold, or one fewer.
    pub(crate) fn new(memory: &Memory, bytes: usize) -> Result<Self> {
        let mut array = memory.for_worker().unspecified::<u8>(bytes)?;
        let padding = array.as_ptr().addr().wrapping_neg() % PAGE;
        let (pages, _) = array[padding..].as_chunks_mut::<PAGE>();
        Ok(Self { start: pages.as_mut_ptr(), pages: pages.len(), array: Arc::new(array) })
    }

    /// Its two halves. Several queues can so share one huge page, which a device fills faster
    /// than small ones.
    pub(crate) fn halves(self) -> [Self; 2] {
        let half = self.pages / 2;
        let (start, array) = (self.start.wrapping_add(half), Arc::clone(&self.array));
        [Self { start, pages: self.pages - half, array }, Self { pages: half, ..self }]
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
