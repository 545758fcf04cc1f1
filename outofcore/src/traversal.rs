//! Which edges an engine reads for a program.

use tiergraph_graph::Stats;

use crate::batch::Side;
use crate::program::sealed::Sealed;
use crate::{Along, EngineKind, MessageProgram, VertexProgram};

/// What is asked of the edges.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Traversal {
    along: Along,
    pub(crate) with_weights: bool,
    is_always_active: bool,
}

impl Traversal {
    pub(crate) fn new(along: Along, with_weights: bool) -> Self {
        Self { along, with_weights, is_always_active: false }
    }

    pub(crate) fn of<P: VertexProgram>() -> Self {
        Self { is_always_active: P::ALWAYS_ACTIVE, ..Self::new(P::ALONG, P::Weight::IS_READ) }
    }

    pub(crate) fn of_messages<P: MessageProgram>() -> Self {
        Self::new(P::ALONG, P::Weight::IS_READ)
    }

    /// Whether each vertex collects its messages, along the edges in reverse. A grid has no whole
    /// lists to do that by, and giving weights to the incoming edges takes a sort.
    pub(crate) fn is_pulled(self, kind: EngineKind, stats: &Stats) -> bool {
        let needs_sort = self.with_weights && stats.directed && self.along == Along::Outgoing;
        self.is_always_active && kind == EngineKind::Paged && !needs_sort
    }

    /// The edges that an engine of `kind` reads.
    pub(crate) fn side(self, kind: EngineKind, stats: &Stats) -> Side {
        let along = match (self.along, self.is_pulled(kind, stats)) {
            (Along::Outgoing, true) => Along::Incoming,
            (Along::Incoming, true) => Along::Outgoing,
            (along, _) => along,
        };
        Side::of(stats, along, self.with_weights)
    }
}
