//! A direction-optimizing search from the hub takes most of the largest component, while reading
//! few of its edges and no state but a bitmap. Union-find joins the rest (Dhulipala, Hong and
//! Shun, "ConnectIt: A Framework for Static and Incremental Parallel Graph Connectivity Algorithms").

use std::hint::select_unpredictable;

use tiergraph_alloc::LargeArray;
use tiergraph_graph::{Direction, EdgeMap, Graph, VertexId};
use tiergraph_runtime::{Runtime, Sum};

use super::union_find;
use crate::Result;
use crate::both_ways::BothWays;
use crate::forest::Forest;

/// A search that reaches under this fraction of the vertices has missed the largest component, as
/// one along the edges of an acyclic graph does. Sampling then finds it.
const REACHED_DIVISOR: usize = 8;

pub(super) fn labels(rt: &Runtime, graph: &Graph) -> Result<LargeArray<VertexId>> {
    let (vertices, hub) = (graph.vertex_count(), graph.stats().hub);
    let mut search = EdgeMap::new(rt, graph, Direction::Auto)?;
    search.activate(hub)?;
    while !search.frontier().is_empty() {
        search.visit("expand", |_| ())?;
    }
    let reached = search.into_visited();
    let count: usize = rt.reduce("count reached", 0..reached.words().len(), Sum, |words| {
        reached.count_in_words(words)
    })?;
    if count < vertices / REACHED_DIVISOR {
        return union_find::labels(rt, graph, union_find::is_worth_sampling(graph));
    }
    let first = reached.present(0..vertices).next().unwrap_or(hub);
    let forest = Forest::new(rt, vertices, |vertex| {
        select_unpredictable(reached.contains(vertex), first, vertex)
    })?;
    forest.join_outside(rt, BothWays::new(rt, graph)?, &reached, first)?;
    Ok(forest.into_parents())
}
