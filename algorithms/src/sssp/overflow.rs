//! Finding out whether a type was too narrow for the distances.
//!
//! Sums saturate, so a search ignores a path that is too long for its type. That matters only if
//! nothing else has reached the path's end, which leaves an edge of finite weight from a reached
//! vertex to an unreached one.

use std::ops::Range;

use tiergraph_graph::{Simd, VertexId, Weight, vectorized};
use tiergraph_runtime::Max;

use super::length::Length;
use super::search::Search;
use crate::Result;

/// Vertices that are checked together: enough to vectorize, and so few that a search that reached
/// little of the graph reads few of its weights.
const GROUP: usize = 512;

/// Whether some vertex is unreached just because its distance is too large for `D`.
pub(super) fn has_overflowed<W: Weight, D: Length>(
    search: &Search<'_>,
    weights: &[W],
    distance: &[D],
) -> Result<bool> {
    let (edges, offsets) = (search.edges, search.edges.offsets().as_slice());
    let simd = Simd::detect();
    // Sequential passes clear nearly every group, and with narrow weights the first is enough.
    let may_overflow = |group: &Range<usize>| {
        let own = &distance[group.clone()];
        let overflows_by = |weight: W| {
            let overflows = |it: D| (it < D::UNREACHED) & (it.plus(weight) == D::UNREACHED);
            vectorized!(simd, own.iter().fold(false, |found, &it| found | overflows(it)))
        };
        let weights = &weights[offsets[group.start] as usize..offsets[group.end] as usize];
        overflows_by(W::MAX) && overflows_by(greatest(W::zeroed(), weights.iter().copied()))
    };
    let is_reached = |vertex: VertexId| distance[vertex as usize] < D::UNREACHED;
    let is_open = |at: usize| weights[at].to_f64().is_finite() && !is_reached(edges.targets()[at]);
    let is_cut = |from| is_reached(from) && edges.offsets().edges(from).any(is_open);
    let found = search.rt.reduce("overflow", edges.blocks(), Max, |block| {
        let groups = block.clone().step_by(GROUP).map(|first| first..block.end.min(first + GROUP));
        Some(groups.filter(may_overflow).flatten().any(|vertex| is_cut(vertex as VertexId)))
    })?;
    Ok(found == Some(true))
}

fn greatest<T: PartialOrd>(least: T, values: impl Iterator<Item = T>) -> T {
    values.fold(least, |a, b| if b > a { b } else { a })
}
