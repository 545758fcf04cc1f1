//! The verifiers' queue.

use std::ops::Deref;

use tiergraph_alloc::LargeArray;
use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::Runtime;

use crate::Result;

/// Takes each vertex at most once. As a slice, it is all that have been pushed.
pub(crate) struct Queue {
    vertices: LargeArray<VertexId>,
    head: usize,
    tail: usize,
}

impl Queue {
    pub(crate) fn new(rt: &Runtime, graph: &Graph) -> Result<Self> {
        Ok(Self { vertices: rt.memory().unspecified(graph.vertex_count())?, head: 0, tail: 0 })
    }

    pub(crate) fn push(&mut self, vertex: VertexId) {
        self.vertices[self.tail] = vertex;
        self.tail += 1;
    }

    pub(crate) fn pop(&mut self) -> Option<VertexId> {
        self.get(self.head).copied().inspect(|_| self.head += 1)
    }

    pub(crate) fn clear(&mut self) {
        (self.head, self.tail) = (0, 0);
    }
}

impl Deref for Queue {
    type Target = [VertexId];

    fn deref(&self) -> &[VertexId] {
        &self.vertices[..self.tail]
    }
}
