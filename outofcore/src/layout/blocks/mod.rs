//! The pages of the `grid` engine. Rows cut the sources and columns the targets, at the same
//! places, and a page has edges of one block, in order of source.
//!
//! An edge is one number: its source, less the page's first, above its target's place in the
//! column. Its weight follows. After the body stand the count of the edges, and their width.

mod decode;
mod encode;

pub(super) use self::decode::{decode, is_in_order, likely_place};
pub(super) use self::encode::Encoder;
use super::page::BODY;
use crate::batch::{CAPACITY, DUE};
use crate::device::PAGE;
use crate::set::GROUP;

/// The messages for a column of this many vertices stay in the last cache.
const CACHED_COLUMN: usize = 1 << 19;
/// Enough columns to share among the workers, and few enough that the sources are not read too
/// often and that blocks fill their pages.
const FEWEST_COLUMNS: usize = 16;
const MOST_COLUMNS: usize = 256;
const _: () = assert!(DUE + BODY / 2 <= CAPACITY);

/// The width of a column, as a power of two.
pub(crate) fn column_shift(vertices: usize) -> u32 {
    let wanted = vertices.div_ceil(FEWEST_COLUMNS).clamp(GROUP, CACHED_COLUMN);
    wanted.max(vertices.div_ceil(MOST_COLUMNS)).next_power_of_two().ilog2().min(32)
}

pub(super) fn columns(vertices: usize) -> usize {
    vertices.div_ceil(1 << column_shift(vertices))
}

/// About the most bytes that `edges` take, with their weights and the pages that are not full.
pub(super) fn most_bytes(vertices: usize, edges: usize, weight_bytes: usize) -> usize {
    let width = column_shift(vertices).div_ceil(4) as usize;
    edges * (width + weight_bytes) + columns(vertices).pow(2).min(edges) * PAGE
}
