//! The pull phase, which makes up for the paths that a search has pruned.

use tiergraph_alloc::AtomicArray;
use tiergraph_graph::{VertexId, Weight};
use tiergraph_worklists::{Priority, Worklist};

use super::length::Length;
use super::search::Search;
use crate::Result;

/// Gives each vertex at or beyond `bound` the least distance through any of its neighbours, and
/// queues it. The graph must be undirected.
pub(super) fn pull_beyond<W: Weight, D: Length>(
    bound: D,
    search: &Search<'_>,
    weights: &[W],
    distance: &AtomicArray<D>,
    worklist: &mut Worklist<(VertexId, D), impl Priority<(VertexId, D)>>,
) -> Result<()> {
    let &Search { rt, edges, .. } = search;
    let is_beyond =
        |&vertex: &VertexId| distance[vertex].load() >= bound && edges.degree(vertex) > 0;
    rt.do_blocks_with("pull", edges.blocks(), worklist.lanes(), |work, block| {
        let beyond: Vec<VertexId> = block.map(|it| it as VertexId).filter(is_beyond).collect();
        for (&vertex, around) in edges.scan_with(&beyond, |&vertex| vertex, weights) {
            let (others, weights) = (&edges.targets()[around.clone()], &weights[around]);
            others.iter().for_each(|&other| distance.prefetch(other as usize));
            let paths =
                others.iter().zip(weights).map(|(&it, &weight)| distance[it].load().plus(weight));
            let least = paths.fold(distance[vertex].load(), |a, b| if b < a { b } else { a });
            if least < D::UNREACHED {
                distance[vertex].store(least);
                work.push((vertex, least));
            }
        }
    })?;
    Ok(())
}
