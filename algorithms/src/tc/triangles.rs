//! The answer.

use tiergraph_alloc::LargeArray;

/// The number of triangles.
#[derive(Debug)]
pub struct Triangles {
    pub(super) total: u64,
    pub(super) per_vertex: Option<LargeArray<u64>>,
}

impl Triangles {
    /// The triangles in the graph.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The triangles at each vertex, if they were asked for.
    pub fn per_vertex(&self) -> Option<&[u64]> {
        self.per_vertex.as_deref()
    }
}
