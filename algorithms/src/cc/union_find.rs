//! Union-find with sampling (Sutton, Ben-Nun and Barak, "Optimizing Parallel Graph Connectivity
//! Computation via Subgraph Sampling").
//!
//! Each vertex starts as a child of its first neighbour in either direction, which takes no atomic
//! operation. With its last neighbour too, that already joins most of the largest component. The
//! other edges of that can then be skipped, since any that leaves it is also seen from its other end.

use std::hint::select_unpredictable;
use std::ops::Range;

use tiergraph_alloc::{Atomic, LargeArray};
use tiergraph_graph::{Csr, Graph, VertexId};
use tiergraph_runtime::Runtime;
use tiergraph_worklists::Bitmap;

use crate::Result;
use crate::both_ways::BothWays;
use crate::forest::Forest;

/// Below this mean number of neighbours, the sample is most of the edges.
const WORTH_SAMPLING: f64 = 4.0;

pub(super) fn is_worth_sampling(graph: &Graph) -> bool {
    let stats = graph.stats();
    2.0 * stats.edges() as f64 > WORTH_SAMPLING * stats.vertices as f64
}

pub(super) fn labels(rt: &Runtime, graph: &Graph, samples: bool) -> Result<LargeArray<VertexId>> {
    let (outgoing, vertices) = (graph.outgoing(rt)?, graph.vertex_count());
    let forest = Forest { parent: rt.memory().unspecified(vertices)?.into() };
    let parents = forest.parent.cells();
    if samples {
        let edges = BothWays::new(rt, graph)?;
        rt.do_blocks("hook", 0..vertices, |block| match edges.incoming {
            Some(incoming) => hook([outgoing, incoming], parents, block),
            None => hook([outgoing], parents, block),
        })?;
        rt.do_blocks("sample", 0..vertices, |block| join_sample(outgoing, &forest, block))?;
        join_outside_largest(rt, edges, &forest)?;
    } else {
        let is_directed = graph.stats().directed;
        rt.do_blocks("hook", 0..vertices, |block| hook([outgoing], parents, block))?;
        rt.do_blocks("join", outgoing.blocks(), |block| {
            join_rest(outgoing, is_directed, &forest, block)
        })?;
        forest.flatten_all(rt)?;
    }
    Ok(forest.into_parents())
}

/// Each vertex of `block`, and the positions of its edges.
#[inline(always)]
fn rows(edges: &Csr, block: Range<usize>) -> impl Iterator<Item = (VertexId, Range<usize>)> {
    let ends = edges.offsets().as_slice()[block.start..=block.end].windows(2);
    (block.start as VertexId..).zip(ends.map(|ends| ends[0] as usize..ends[1] as usize))
}

/// The target at `position` if `is_wanted`, and else `vertex`, with no branch on that.
#[inline(always)]
fn target_or(targets: &[VertexId], position: usize, is_wanted: bool, vertex: VertexId) -> VertexId {
    select_unpredictable(is_wanted, targets.get(position).copied().unwrap_or(vertex), vertex)
}

/// Makes each vertex a child of its first neighbour on any of `sides`, if that comes before it;
/// within the block, of that one's parent, which keeps the trees flat.
fn hook<const N: usize>(sides: [&Csr; N], parents: &[Atomic<VertexId>], block: Range<usize>) {
    let (own, start) = (&parents[block.clone()], block.start);
    let sides = sides.map(|it| (&it.offsets().as_slice()[start..][..=own.len()], it.targets()));
    for (at, slot) in own.iter().enumerate() {
        let vertex = (start + at) as VertexId;
        let first = sides.iter().fold(vertex, |first, (ends, targets)| {
            first.min(target_or(targets, ends[at] as usize, ends[at] < ends[at + 1], vertex))
        });
        slot.store(first);
        let is_near = first as usize >= start;
        slot.store(own[select_unpredictable(is_near, first, vertex) as usize - start].load());
    }
}

/// Joins each vertex with its last neighbour.
fn join_sample(edges: &Csr, forest: &Forest, block: Range<usize>) {
    let parents = forest.parent.cells();
    let above = |vertex: VertexId| parents[parents[vertex as usize].load() as usize].load();
    for (vertex, around) in rows(edges, block) {
        let last =
            target_or(edges.targets(), around.end.wrapping_sub(1), !around.is_empty(), vertex);
        let (a, b) = (above(vertex), above(last));
        if a != b {
            forest.join(a, b);
        }
    }
}

/// Joins all edges but those that [`hook`] has. An undirected edge is taken from its later end.
fn join_rest(edges: &Csr, is_directed: bool, forest: &Forest, block: Range<usize>) {
    for (vertex, around) in rows(edges, block) {
        let rest = edges.targets()[around].iter().skip((!is_directed).into());
        for &other in rest.take_while(|&&it| is_directed || it < vertex) {
            forest.join(vertex, other);
        }
    }
}

/// Joins all edges of the vertices outside what is likely the largest tree, and flattens the forest.
fn join_outside_largest(rt: &Runtime, edges: BothWays<'_>, forest: &Forest) -> Result<()> {
    let (outgoing, vertices) = (edges.outgoing, edges.outgoing.vertex_count());
    let mut roots: Vec<VertexId> =
        outgoing.sample_edges().map(|at| forest.root(outgoing.targets()[at])).collect();
    roots.sort_unstable();
    let largest = roots.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map_or(0, |it| it[0]);
    let inside = Bitmap::new(&rt.memory(), vertices)?;
    rt.do_blocks("flatten", 0..vertices, |block| {
        for first in block.clone().step_by(64) {
            let members = first as VertexId..block.end.min(first + 64) as VertexId;
            let is_inside =
                |vertex| u64::from(forest.flatten_one(vertex) == largest) << (vertex % 64);
            inside.words()[first / 64].store(members.map(is_inside).sum());
        }
    })?;
    forest.join_outside(rt, edges, &inside, largest)
}
