//! Concurrent union-find. A parent is never greater than its child, so there are no cycles, and
//! the root of a tree is its first vertex.

use tiergraph_alloc::{AtomicArray, LargeArray};
use tiergraph_graph::VertexId;
use tiergraph_runtime::Runtime;

use crate::Result;

pub(super) struct Forest {
    pub(super) parent: AtomicArray<VertexId>,
}

impl Forest {
    /// A forest in which vertex `v` has `parent(v)`.
    pub(super) fn new(
        rt: &Runtime,
        vertices: usize,
        parent: impl Fn(VertexId) -> VertexId + Sync,
    ) -> Result<Self> {
        Ok(Self { parent: rt.array_from(vertices, |vertex| parent(vertex as VertexId))?.into() })
    }

    /// The root of `vertex`. The path is halved on the way: whatever races with that, a parent
    /// is only ever replaced by another ancestor.
    #[inline]
    pub(super) fn root(&self, mut vertex: VertexId) -> VertexId {
        loop {
            let parent = self.parent[vertex].load();
            let above = self.parent[parent].load();
            if parent == above {
                return parent;
            }
            self.parent[vertex].store(above);
            vertex = above;
        }
    }

    /// Joins the trees of `a` and `b`, and returns a vertex at or near the root.
    #[inline]
    pub(super) fn join(&self, mut a: VertexId, mut b: VertexId) -> VertexId {
        loop {
            (a, b) = (self.root(a), self.root(b));
            let (first, last) = (a.min(b), a.max(b));
            if first == last || self.parent[last].replace(last, first) {
                return first;
            }
        }
    }

    /// Joins `vertex` with each of `others`.
    #[inline]
    pub(super) fn join_all(&self, vertex: VertexId, others: impl IntoIterator<Item = VertexId>) {
        others.into_iter().fold(vertex, |near_root, other| self.join(near_root, other));
    }

    /// Points each of `vertices` at its root, while nothing is being joined. No other parent is
    /// written, so that none is put back to a lower ancestor.
    pub(super) fn flatten(&self, vertices: impl Iterator<Item = VertexId>) {
        for vertex in vertices {
            let mut root = self.parent[vertex].load();
            while self.parent[root].load() != root {
                root = self.parent[root].load();
            }
            self.parent[vertex].store(root);
        }
    }

    pub(super) fn flatten_all(&self, rt: &Runtime) -> Result<()> {
        let vertices = 0..self.parent.cells().len();
        Ok(rt
            .do_blocks("flatten", vertices, |block| self.flatten(block.map(|it| it as VertexId)))?)
    }

    pub(super) fn into_parents(self) -> LargeArray<VertexId> {
        self.parent.into()
    }
}
