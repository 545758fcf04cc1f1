//! The answer.

use tiergraph_alloc::LargeArray;
use tiergraph_graph::VertexId;
use tiergraph_runtime::{Runtime, Sum};

use crate::Result;
use crate::distances::NO_PARENT;

/// A tree of paths from the source.
#[derive(Debug)]
pub struct Tree(pub(super) LargeArray<VertexId>);

impl Tree {
    /// The vertex from which `vertex` was reached, if it was. The source is its own parent.
    #[inline]
    pub fn parent(&self, vertex: VertexId) -> Option<VertexId> {
        Some(self.0[vertex as usize]).filter(|&parent| parent != NO_PARENT)
    }

    /// The [`Tree::parent`] of each vertex, or `VertexId::MAX`.
    pub fn parents(&self) -> &[VertexId] {
        &self.0
    }

    /// How many vertices are reached, the source among them.
    pub fn reached(&self, rt: &Runtime) -> Result<usize> {
        let count = |block: std::ops::Range<usize>| {
            self.0[block].iter().filter(|&&it| it != NO_PARENT).count()
        };
        Ok(rt.reduce("count reached", 0..self.0.len(), Sum, count)?)
    }
}
