//! The pages of the `paged` engine: neighbour lists, in order of source.
//!
//! A list is groups of up to four edges. A group starts with a byte that gives the width of each
//! gap from one target to the next, and each gap is followed by its weight. A list's first gap is
//! from the source, with its sign in the lowest bit. From the end of the body downwards stand 16
//! bits for each vertex, which say where its list ends.

mod decode;
mod encode;
#[cfg(target_arch = "x86_64")]
mod shuffle;

use tiergraph_graph::VertexId;

pub(super) use self::decode::{bounds, decode};
pub(super) use self::encode::Encoder;
use super::page::BODY;
use crate::batch::{CAPACITY, DUE};

/// The bytes of a gap, for each code.
const WIDTHS: [usize; 4] = if size_of::<VertexId>() == 4 { [1, 2, 3, 4] } else { [1, 2, 4, 8] };
const MASKS: [u64; 4] = {
    let [a, b, c, d] = WIDTHS;
    [!0 >> (64 - 8 * a), !0 >> (64 - 8 * b), !0 >> (64 - 8 * c), !0 >> (64 - 8 * d)]
};
/// Each takes two bytes of a page.
pub(super) const MOST_SOURCES: u64 = BODY as u64 / 2;
const _: () = assert!(DUE + BODY * 4 / 5 + 4 <= CAPACITY);

/// About the most bytes that `edges` take, with their weights and the ends of their lists.
pub(super) fn most_bytes(vertices: usize, edges: usize, weight_bytes: usize) -> usize {
    let gap = WIDTHS[code(vertices.saturating_mul(2) as u64)];
    edges * (gap + weight_bytes) + edges / 4 + 3 * vertices
}

#[inline(always)]
fn code(gap: u64) -> usize {
    MASKS[..3].iter().filter(|&&most| gap > most).count()
}

#[inline(always)]
fn fold_sign(difference: VertexId) -> VertexId {
    (difference << 1) ^ (difference >> (VertexId::BITS - 1)).wrapping_neg()
}

#[inline(always)]
fn unfold_sign(gap: VertexId) -> VertexId {
    (gap >> 1) ^ (gap & 1).wrapping_neg()
}

/// Where it is written at which byte the list of the page's vertex number `index` starts.
#[inline(always)]
pub(super) fn directory(index: usize) -> usize {
    BODY.wrapping_sub(2 * index)
}
