//! Reading the lists of the active vertices out of a page.

use std::ops::Range;

use tiergraph_graph::VertexId;

use super::cursor::ListCursor;
use super::gaps::{MASKS, WIDTHS};
use crate::device::{PAGE, Page};
use crate::edges::{Batch, CAPACITY};
use crate::layout::index::Entry;
use crate::layout::page::{load, mask};
use crate::vertices::Active;

/// Adds the edges of the active `vertices`, which lie in `page`, to `batch`, and says whether
/// their lists follow each other within the page.
pub(super) fn decode(
    page: &Page,
    entry: &Entry,
    vertices: Range<usize>,
    weight_bytes: usize,
    active: Active<'_>,
    batch: &mut Batch,
) -> bool {
    #[cfg(target_arch = "x86_64")]
    if weight_bytes == 0
        && let Some(is_valid) = super::shuffle::decode(page, entry, vertices.clone(), active, batch)
    {
        return is_valid;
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
    let mut cursor = ListCursor::default();
    active.for_each(vertices, |source| {
        let (mut at, end, mut target) = cursor.list(page, entry, source);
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
    cursor.is_valid(len)
}
