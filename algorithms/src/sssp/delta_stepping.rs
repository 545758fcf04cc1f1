//! Asynchronous delta-stepping: edges are relaxed in rough order of distance, with no rounds
//! (Meyer and Sanders, "Delta-stepping: a parallel single source shortest path algorithm").
//!
//! Each finite distance is the length of a path, and a vertex is queued whenever its distance
//! falls. So the distances are the least ones once the worklist is empty, in whatever order it ran.
//!
//! The search first prunes the paths that reach a [`Bound`]. The few vertices that this leaves
//! then pull their distances from their neighbours, and the search goes on from those.

use tiergraph_alloc::AtomicArray;
use tiergraph_graph::{VertexId, Weight};
use tiergraph_worklists::{Schedule, Worklist};

use super::bound::Bound;
use super::length::Length;
use super::pull::pull_beyond;
use super::search::Search;
use crate::Result;

/// Visits in a chunk. Prefetching starts afresh with each, so they are large.
const CHUNK: u32 = 1024;

pub(super) fn relax<W: Weight, D: Length>(
    search: &Search<'_>,
    weights: &[W],
    distance: &AtomicArray<D>,
) -> Result<()> {
    let &Search { rt, edges, source, delta, .. } = search;
    let bucket = D::bucket(delta);
    let by_bucket = Schedule::by_priority(move |&(_, here): &(VertexId, D)| bucket(here));
    let relax_within = |bound: &Bound<D>, worklist: &mut Worklist<(VertexId, D), _>| {
        rt.drain("relax", worklist, |visits, work| {
            let (_, here) = visits[0];
            let push = |next, through| work.push((next, through));
            let followed = edges.relax_edges(visits, weights, distance, bound.get(), D::plus, push);
            bound.count(followed, here);
        })
    };

    let mut worklist = Worklist::new(rt, by_bucket.chunk(CHUNK));
    worklist.lanes()[0].push((source, D::ZERO));
    let bound = Bound::for_search(search);
    relax_within(&bound, &mut worklist)?;
    if bound.get() < D::UNREACHED {
        pull_beyond(bound.get(), search, weights, distance, &mut worklist)?;
        relax_within(&Bound::none(), &mut worklist)?;
    }
    Ok(())
}
