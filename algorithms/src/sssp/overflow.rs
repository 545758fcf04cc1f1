//! Finding out whether a type was too narrow for the distances.
//!
//! Sums saturate, so a search ignores a path that is too long for its type. That matters only if
//! nothing else has reached the path's end, which leaves an edge from a reached vertex to an
//! unreached one.

use std::ops::Range;

use tiergraph_graph::{VertexId, Weight};
use tiergraph_runtime::Max;

use super::length::Length;
use super::search::Search;
use crate::Result;

/// Whether some vertex is unreached just because its distance is too large for `D`.
pub(super) fn has_overflowed<W: Weight, D: Length>(
    search: &Search<'_>,
    weights: &[W],
    distance: &[D],
) -> Result<bool> {
    let (edges, offsets) = (search.edges, search.edges.offsets().as_slice());
    // Two sequential passes clear nearly every block, and with narrow weights the first is enough.
    let may_overflow = |block: Range<usize>| {
        let own = &distance[block.clone()];
        let farthest =
            greatest(D::ZERO, own.iter().map(|&it| if it < D::UNREACHED { it } else { D::ZERO }));
        let weights = &weights[offsets[block.start] as usize..offsets[block.end] as usize];
        farthest.plus(W::MAX) == D::UNREACHED
            && own.iter().any(|&it| it < D::UNREACHED)
            && farthest.plus(greatest(W::zeroed(), weights.iter().copied())) == D::UNREACHED
    };
    let is_reached = |vertex: VertexId| distance[vertex as usize] < D::UNREACHED;
    let is_cut = |from| is_reached(from) && !edges.neighbors(from).iter().copied().all(is_reached);
    let found = search.rt.reduce("overflow", 0..distance.len(), Max, |mut block| {
        Some(may_overflow(block.clone()) && block.any(|vertex| is_cut(vertex as VertexId)))
    })?;
    Ok(found == Some(true))
}

fn greatest<T: PartialOrd>(least: T, values: impl Iterator<Item = T>) -> T {
    values.fold(least, |a, b| if b > a { b } else { a })
}
