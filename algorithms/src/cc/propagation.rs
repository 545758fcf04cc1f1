//! Label propagation: a vertex whose label was lowered sends it on, until none is.

use tiergraph_alloc::{AtomicArray, LargeArray};
use tiergraph_graph::{Direction, EdgeMap, Undirected, VertexId};
use tiergraph_runtime::Runtime;

use crate::Result;

pub(super) fn labels(rt: &Runtime, edges: &Undirected<'_>) -> Result<LargeArray<VertexId>> {
    let label =
        AtomicArray::from(rt.array_from(edges.vertex_count(), |vertex| vertex as VertexId)?);
    let mut lowered = EdgeMap::undirected(rt, edges, Direction::Auto)?;
    lowered.activate_all()?;
    while !lowered.frontier().is_empty() {
        lowered.update("propagate", |from, to| label[to].lower(label[from].load()))?;
    }
    Ok(label.into())
}
