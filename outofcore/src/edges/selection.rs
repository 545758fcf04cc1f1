//! Which edges of a graph are wanted.

use tiergraph_graph::{Stats, WeightType};

use crate::Along;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Selection {
    pub(crate) along: Along,
    pub(crate) weights: Option<WeightType>,
}

impl Selection {
    /// The same for any two requests that the same edges satisfy.
    pub(crate) fn of(stats: &Stats, along: Along, with_weights: bool) -> Self {
        let along = if stats.directed { along } else { Along::Outgoing };
        Self { along, weights: stats.weights.filter(|_| with_weights && !along.is_twofold()) }
    }

    /// Whether it has incoming edges with weights, which no graph stores.
    pub(crate) fn is_transposed(self) -> bool {
        self.along == Along::Incoming && self.weights.is_some()
    }

    pub(crate) fn weight_bytes(self) -> usize {
        self.weights.map_or(0, WeightType::bytes)
    }

    /// No fewer than the number of these edges.
    pub(crate) fn most_edges(self, stats: &Stats) -> usize {
        stats.arcs << usize::from(self.along.is_twofold())
    }
}
