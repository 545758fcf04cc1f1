//! Building a graph in memory.

use std::sync::OnceLock;

use tiergraph_runtime::Runtime;

use super::measure::measure;
use super::{Graph, Parts};
use crate::build::Built;
use crate::draft::Draft;
use crate::read::Opened;
use crate::{Ids, Origin, Result, VertexId, Weights};

impl Graph {
    pub(crate) fn from_opened(rt: &Runtime, opened: Opened) -> Result<Self> {
        match opened {
            Opened::Draft(draft) => Self::build(rt, *draft),
            Opened::Stored(file) => Ok(Self::stored(*file)),
        }
    }

    fn build(rt: &Runtime, draft: Draft) -> Result<Self> {
        // Fail now if the graph cannot fit, and not after a generator has counted its edges.
        drop(rt.memory().for_edges(0).unspecified::<VertexId>(draft.edges.count)?);
        let (directed, ids) = (!draft.edges.mirrored, draft.ids.load()?);
        let mut built = draft.edges.build(rt)?;
        built.loops_dropped -= draft.listed;
        let mut graph = Self::resident(rt, built, directed, ids, draft.origin)?;
        (graph.input_bytes, graph.weight_fault) = (draft.input_bytes, draft.weight_fault);
        graph.sources = draft.sources;
        Ok(graph)
    }

    /// What `built` has dropped and merged is added to `origin`.
    pub(crate) fn resident(
        rt: &Runtime,
        built: Built,
        directed: bool,
        ids: Ids,
        mut origin: Origin,
    ) -> Result<Self> {
        let Built { edges: outgoing, weights, loops_dropped, repeats_merged } = built;
        origin.loops_dropped += loops_dropped;
        origin.repeats_merged += repeats_merged;
        Ok(Self {
            stats: measure(rt, &outgoing, directed, weights.as_ref().map(Weights::weight_type))?,
            origin,
            parts: Parts::Resident { outgoing, weights, ids },
            input_bytes: 0,
            sources: Vec::new(),
            weight_fault: None,
            incoming: OnceLock::new(),
        })
    }
}
