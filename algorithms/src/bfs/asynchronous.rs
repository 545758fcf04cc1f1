//! Breadth-first search with no levels. A depth may be set too high at first, and is lowered
//! when a shorter path arrives; taking work in order of depth keeps that rare.

use tiergraph_graph::{Csr, VertexId};
use tiergraph_runtime::{NarrowArray, Runtime};
use tiergraph_worklists::Schedule;

use crate::Result;

pub(super) fn depths(rt: &Runtime, edges: &Csr, source: VertexId) -> Result<NarrowArray> {
    let depth = rt.atomic_array(edges.vertex_count(), VertexId::MAX)?;
    depth[source].store(0);
    let by_depth = Schedule::by_priority(|&(_, hops): &(VertexId, VertexId)| u64::from(hops));
    rt.for_each("expand", [(source, 0)], by_depth, |(vertex, hops), work| {
        if hops > depth[vertex].load() {
            return; // A shorter path was found after this visit was queued.
        }
        for &next in edges.neighbors(vertex) {
            if depth[next].lower(hops + 1) {
                work.push((next, hops + 1));
            }
        }
    })?;
    Ok(depth.into())
}
