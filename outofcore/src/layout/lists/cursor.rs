//! Finding the lists of a page, and checking that they follow each other.

use std::ops::Range;

use tiergraph_graph::VertexId;

use super::gaps::{MASKS, directory, unfold_sign};
use crate::device::{PAGE, Page};
use crate::edges::CAPACITY;
use crate::layout::index::Entry;
use crate::layout::page::{BODY, load};

/// The bytes of the list of `source`.
#[inline(always)]
pub(super) fn bounds(page: &Page, entry: &Entry, source: usize) -> Range<usize> {
    let ends = load(page, directory(source - entry.first as usize + 1));
    (ends >> 16) as u16 as usize..ends as u16 as usize
}

/// The lists of a page that have been begun.
#[derive(Default)]
pub(super) struct ListCursor {
    end: usize,
    is_out_of_order: bool,
}

impl ListCursor {
    /// Where the list of `source` starts and ends, and the number to which its first gap, taken
    /// like any other, must be added.
    #[inline(always)]
    pub(super) fn list(
        &mut self,
        page: &Page,
        entry: &Entry,
        source: usize,
    ) -> (usize, usize, VertexId) {
        let Range { start, end } = bounds(page, entry, source);
        self.is_out_of_order |= (start < self.end) | (end < start);
        self.end = end;
        let gap = (load(page, start + 1) & MASKS[usize::from(page[start % PAGE]) % 4]) as VertexId;
        (start, end, (source as VertexId).wrapping_add(unfold_sign(gap)).wrapping_sub(gap))
    }

    /// Whether they lay one after another in the page, and their edges fit a batch of `len`.
    pub(super) fn is_valid(&self, len: usize) -> bool {
        !self.is_out_of_order && self.end <= BODY && len <= CAPACITY - 4
    }
}
