//! The widths of gaps, and where a page says that each list ends.

use tiergraph_graph::VertexId;

use crate::edges::{CAPACITY, DUE};
use crate::layout::page::BODY;

/// The bytes of a gap, for each code.
pub(super) const WIDTHS: [usize; 4] =
    if size_of::<VertexId>() == 4 { [1, 2, 3, 4] } else { [1, 2, 4, 8] };
pub(super) const MASKS: [u64; 4] = {
    let [a, b, c, d] = WIDTHS;
    [!0 >> (64 - 8 * a), !0 >> (64 - 8 * b), !0 >> (64 - 8 * c), !0 >> (64 - 8 * d)]
};
/// Each takes two bytes of a page.
pub(super) const MOST_SOURCES: u64 = BODY as u64 / 2;
const _: () = assert!(DUE + BODY * 4 / 5 + 4 <= CAPACITY);

#[inline(always)]
pub(super) fn code(gap: u64) -> usize {
    MASKS[..3].iter().filter(|&&most| gap > most).count()
}

#[inline(always)]
pub(super) fn fold_sign(difference: VertexId) -> VertexId {
    (difference << 1) ^ (difference >> (VertexId::BITS - 1)).wrapping_neg()
}

#[inline(always)]
pub(super) fn unfold_sign(gap: VertexId) -> VertexId {
    (gap >> 1) ^ (gap & 1).wrapping_neg()
}

/// Where it is written at which byte the list of the page's vertex number `index` starts.
#[inline(always)]
pub(super) fn directory(index: usize) -> usize {
    BODY.wrapping_sub(2 * index)
}
