//! Where the vertices are cut into columns and rows.

use crate::edges::{CAPACITY, DUE};
use crate::layout::BODY;
use crate::vertices::GROUP;

/// The messages for a column of this many vertices stay in the last cache.
const CACHED_COLUMN: usize = 1 << 19;
/// Enough columns to share among the workers, and few enough that the sources are not read too
/// often and that blocks fill their pages.
const FEWEST_COLUMNS: usize = 16;
const MOST_COLUMNS: usize = 256;
const _: () = assert!(DUE + BODY / 2 <= CAPACITY);

/// The width of a column, as a power of two.
pub(super) fn column_shift(vertices: usize) -> u32 {
    let wanted = vertices.div_ceil(FEWEST_COLUMNS).clamp(GROUP, CACHED_COLUMN);
    wanted.max(vertices.div_ceil(MOST_COLUMNS)).next_power_of_two().ilog2().min(32)
}

pub(super) fn columns(vertices: usize) -> usize {
    vertices.div_ceil(1 << column_shift(vertices))
}
