//! The answer.

use tiergraph_alloc::LargeArray;
use tiergraph_graph::VertexId;
use tiergraph_runtime::{Runtime, Sum};

use crate::Result;

/// What a member has in the answer. Every other vertex has 0.
pub(crate) const MEMBER: u8 = 1;

/// A set of vertices.
#[derive(Debug)]
pub struct IndependentSet(pub(super) LargeArray<u8>);

impl IndependentSet {
    /// Whether `vertex` is a member.
    #[inline]
    pub fn contains(&self, vertex: VertexId) -> bool {
        self.0[vertex as usize] == MEMBER
    }

    /// For each vertex, 1 if it is a member and otherwise 0.
    pub fn members(&self) -> &[u8] {
        &self.0
    }

    /// How many members there are.
    pub fn size(&self, rt: &Runtime) -> Result<usize> {
        let count = |block: std::ops::Range<usize>| {
            self.0[block].iter().filter(|&&it| it == MEMBER).count()
        };
        Ok(rt.reduce("count members", 0..self.0.len(), Sum, count)?)
    }
}
