//! Reading the lists of the active vertices out of a page.

use std::ops::Range;

use tiergraph_graph::VertexId;

use super::{MASKS, WIDTHS, directory, unfold_sign};
use crate::batch::{Batch, CAPACITY};
use crate::device::{PAGE, Page};
use crate::layout::Entry;
use crate::layout::page::{BODY, load, mask};
use crate::set::Active;

/// Adds the edges of the active `vertices`, which lie in `page`, to `batch`, and says whether
/// their lists follow each other within the page.
pub(in crate::layout) fn decode(
    page: &Page,
    entry: &Entry,
    vertices: Range<usize>,
    weight_bytes: usize,
    active: Active<'_>,
    batch: &mut Batch,
) -> bool {
    #[cfg(target_arch = "x86_64")]
    if weight_bytes == 0
        && let Some(is_sound) = super::shuffle::decode(page, entry, vertices.clone(), active, batch)
    {
        return is_sound;
    }
    portable(page, entry, vertices, weight_bytes, active, batch)
}

fn portable(
    page: &Page,
    entry: &Entry,
    vertices: Range<usize>,
    weight_bytes: usize,
    active: Active<'_>,
    batch: &mut Batch,
) -> bool {
    let (sources, targets, weights) =
        (&mut *batch.sources, &mut *batch.targets, &mut *batch.weights);
    let (mut len, weight_mask) = (batch.len, mask(weight_bytes));
    let mut trail = Trail::default();
    active.for_each(vertices, |source| {
        let (mut at, end, mut target) = trail.list(page, entry, source);
        while at < end {
            let (codes, place) = (usize::from(page[at % PAGE]), len.min(CAPACITY - 4));
            at += 1;
            // All four are read, and only those that lie in the list are counted.
            for index in 0..4 {
                let code = codes >> (2 * index) & 3;
                len += usize::from(at < end);
                target = target.wrapping_add((load(page, at) & MASKS[code]) as VertexId);
                (sources[place + index], targets[place + index]) = (source as VertexId, target);
                weights[place + index] = load(page, at + WIDTHS[code]) & weight_mask;
                at += WIDTHS[code] + weight_bytes;
            }
        }
    });
    batch.len = len;
    trail.is_sound(len)
}

/// The bytes of the list of `source`.
#[inline(always)]
pub(in crate::layout) fn bounds(page: &Page, entry: &Entry, source: usize) -> Range<usize> {
    let ends = load(page, directory(source - entry.first as usize + 1));
    (ends >> 16) as u16 as usize..ends as u16 as usize
}

/// The lists of a page that have been begun.
#[derive(Default)]
pub(super) struct Trail {
    end: usize,
    has_turned_back: bool,
}

impl Trail {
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
        self.has_turned_back |= (start < self.end) | (end < start);
        self.end = end;
        let gap = (load(page, start + 1) & MASKS[usize::from(page[start % PAGE]) % 4]) as VertexId;
        (start, end, (source as VertexId).wrapping_add(unfold_sign(gap)).wrapping_sub(gap))
    }

    /// Whether they lay one after another in the page, and their edges fit a batch of `len`.
    pub(super) fn is_sound(&self, len: usize) -> bool {
        !self.has_turned_back && self.end <= BODY && len <= CAPACITY - 4
    }
}
