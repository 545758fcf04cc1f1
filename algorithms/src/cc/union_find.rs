//! Union-find with sampling (Sutton, Ben-Nun and Barak, "Optimizing Parallel Graph Connectivity
//! Computation via Subgraph Sampling").
//!
//! A few edges of each vertex already join most of the largest component. Its other edges can
//! then be skipped, since any that leaves it is also seen from its other end.

use tiergraph_alloc::{LargeArray, prefetch};
use tiergraph_graph::{Csr, Graph, VertexId};
use tiergraph_runtime::Runtime;

use super::forest::Forest;
use crate::Result;
use crate::both_ways::BothWays;

/// Edges of each vertex that are sampled.
const SAMPLED: usize = 2;
/// Below this mean degree, the sample is most of the edges.
const WORTH_SAMPLING: f64 = 3.0 * SAMPLED as f64;
/// How many vertices ahead a sampled edge is prefetched; its far end, half as many.
const AHEAD: VertexId = 32;

pub(super) fn samples(graph: &Graph) -> bool {
    graph.stats().mean_degree() > WORTH_SAMPLING
}

pub(super) fn labels(rt: &Runtime, graph: &Graph) -> Result<LargeArray<VertexId>> {
    let forest = Forest::new(rt, graph.vertex_count(), |vertex| vertex)?;
    let outgoing = graph.outgoing(rt)?;
    if samples(graph) {
        let (edges, largest) = (BothWays::new(rt, graph)?, join_sample(rt, outgoing, &forest)?);
        rt.do_all("join", outgoing.blocks(), |vertex| {
            if forest.parent[vertex].load() != largest {
                forest.join_all(vertex as VertexId, edges.neighbors(vertex as VertexId));
            }
        })?;
    } else {
        // An undirected edge is seen from both ends, and one is enough.
        let is_directed = graph.stats().directed;
        rt.do_all("join", outgoing.blocks(), |vertex| {
            let neighbors = outgoing.neighbors(vertex as VertexId).iter().copied();
            forest.join_all(
                vertex as VertexId,
                neighbors.take_while(|&it| is_directed || (it as usize) < vertex),
            );
        })?;
    }
    forest.flatten_all(rt)?;
    Ok(forest.into_parents())
}

/// Joins the sampled edges, and returns the root of what is likely the largest tree.
fn join_sample(rt: &Runtime, edges: &Csr, forest: &Forest) -> Result<VertexId> {
    for turn in 0..SAMPLED {
        rt.do_all("sample", 0..edges.vertex_count(), |vertex| {
            let vertex = vertex as VertexId;
            if let Some(later) =
                vertex.checked_add(AHEAD).filter(|it| edges.vertices().contains(it))
            {
                prefetch(edges.targets(), edges.offsets().edges(later).start);
                if let Some(&other) = edges.neighbors(later - AHEAD / 2).get(turn) {
                    forest.parent.prefetch(other as usize);
                }
            }
            forest.join_all(vertex, edges.neighbors(vertex).get(turn).copied());
        })?;
        forest.flatten_all(rt)?;
    }
    let mut roots: Vec<VertexId> =
        edges.sample_edges().map(|at| forest.root(edges.targets()[at])).collect();
    roots.sort_unstable();
    Ok(roots.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map_or(0, |same| same[0]))
}
