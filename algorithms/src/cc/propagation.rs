//! Label propagation: a vertex whose label fell passes it on, until none falls.

use tiergraph_alloc::{AtomicArray, LargeArray};
use tiergraph_graph::{Direction, EdgeMap, Undirected, VertexId};
use tiergraph_runtime::Runtime;

use crate::Result;

pub(super) fn labels(rt: &Runtime, edges: &Undirected<'_>) -> Result<LargeArray<VertexId>> {
    let label =
        AtomicArray::from(rt.array_from(edges.vertex_count(), |vertex| vertex as VertexId)?);
    let mut fallen = EdgeMap::undirected(rt, edges, Direction::Auto)?;
    fallen.activate_all()?;
    while !fallen.frontier().is_empty() {
        fallen.update("propagate", |from, to| label[to].lower(label[from].load()))?;
    }
    Ok(label.into())
}
