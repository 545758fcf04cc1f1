//! The state of a search, in either variant.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use tiergraph_alloc::AtomicArray;
use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::Runtime;

use super::options::Dfs;
use crate::Result;
use crate::distances::NO_PARENT;
use crate::source::source_of;

/// What all stacks share.
pub(crate) struct Search {
    pub(super) source: VertexId,
    pub(super) target: Option<VertexId>,
    pub(super) parents: AtomicArray<VertexId>,
    pub(super) is_over: AtomicBool,
}

impl Search {
    pub(super) fn new(rt: &Runtime, graph: &Graph, options: &Dfs) -> Result<Self> {
        let (source, target) = (source_of(graph, options.source)?, options.target);
        target.map(|target| graph.check_vertex(target)).transpose()?;
        let parents = rt.atomic_array(graph.vertex_count(), NO_PARENT)?;
        parents[source].store(source);
        Ok(Self { source, target, parents, is_over: (target == Some(source)).into() })
    }

    /// Whether `vertex` is new, and so now a child of `parent`.
    #[inline]
    pub(super) fn claim(&self, vertex: VertexId, parent: VertexId) -> bool {
        let own = &self.parents[vertex];
        let is_new = own.load() == NO_PARENT && own.replace(NO_PARENT, parent);
        (is_new && self.target == Some(vertex)).then(|| self.is_over.store(true, Relaxed));
        is_new
    }

    pub(super) fn goes_on(&self) -> bool {
        !self.is_over.load(Relaxed)
    }
}
