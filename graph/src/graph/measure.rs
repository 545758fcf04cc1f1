//! The [`Stats`] of edges that are in memory.

use std::cmp::Reverse;

use tiergraph_runtime::{Max, Runtime};

use crate::stats::{diameter, span};
use crate::{Csr, Direction, EdgeMap, Result, Stats, VertexId, WeightType};

pub(super) fn measure(
    rt: &Runtime,
    edges: &Csr,
    directed: bool,
    weights: Option<WeightType>,
) -> Result<Stats> {
    let (vertices, arcs) = (edges.vertex_count(), edges.targets().len());
    let widest = rt.reduce("degrees", 0..vertices, Max, |block| {
        block.map(|vertex| (edges.degree(vertex as VertexId), Reverse(vertex as VertexId))).max()
    })?;
    let (max_degree, Reverse(hub)) = widest.unwrap_or_default();
    let sweep = |source: VertexId| -> Result<(usize, VertexId)> {
        let incoming = (!directed).then_some(edges);
        let mut search = EdgeMap::over(rt, edges, incoming, max_degree, Direction::Auto)?;
        search.activate(source)?;
        let mut depth = 0;
        loop {
            search.visit("diameter", |_| ())?;
            if search.frontier().is_empty() {
                return Ok((depth, search.previous().iter().min().unwrap_or(source)));
            }
            depth += 1;
        }
    };
    let diameter = diameter(hub, sweep)?;
    let span = span(arcs, |at| Ok((edges.offsets().owner(at), edges.targets()[at])))?;
    Ok(Stats { vertices, arcs, directed, weights, max_degree, hub, diameter, span })
}
