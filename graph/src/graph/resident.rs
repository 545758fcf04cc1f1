//! Building a graph in memory.

use std::sync::Arc;

use tiergraph_alloc::Placing;
use tiergraph_runtime::{Affording, Runtime};

use super::measure::measure;
use super::part::Part;
use super::{Graph, Parts};
use crate::build::Built;
use crate::read::Opened;
use crate::stored::{Side, StoredFile};
use crate::unsorted::{UnsortedGraph, builders};
use crate::{Ids, Origin, Result, VertexId, Weights};

impl Graph {
    pub(crate) fn from_opened(rt: &Runtime, opened: Opened) -> Result<Self> {
        match opened {
            Opened::Unsorted(unsorted) => Self::build(rt, *unsorted),
            Opened::Stored(file) => Ok(Self::stored(*file)),
        }
    }

    fn build(rt: &Runtime, unsorted: UnsortedGraph) -> Result<Self> {
        // Fail now if the graph cannot fit, and not after a generator has counted its edges.
        drop(rt.memory().for_edges(0).unspecified::<VertexId>(unsorted.edges.count)?);
        let _workers = rt.limit_step("sorting", builders(rt, rt.memory().room()));
        let (directed, ids) = (!unsorted.edges.undirected, unsorted.ids.load(rt)?);
        let mut built = unsorted.edges.build(rt)?;
        built.loops_dropped -= unsorted.listed;
        let mut graph = Self::resident(rt, built, directed, ids, unsorted.origin)?;
        (graph.input_bytes, graph.weight_fault) = (unsorted.input_bytes, unsorted.weight_fault);
        graph.sources = unsorted.sources;
        Ok(graph)
    }

    /// All of `file`, read into memory.
    pub(crate) fn copied(rt: &Runtime, file: StoredFile) -> Result<Self> {
        let outgoing = file.edges(rt, Side::Out, &file.offsets(rt, Side::Out)?)?;
        let weights = file.weights(rt, (!file.stats().directed).then_some(&outgoing))?;
        let count = file.count_entries(rt)?;
        let entries = if count > 0 { file.entries(0..count)? } else { Vec::new() };
        let parts = Parts::Resident {
            outgoing: outgoing.into(),
            weights: weights.map(Arc::new),
            entries: rt.array_from(count, |at| entries[at])?.into(),
            ids: file.ids(rt)?.into(),
        };
        Ok(Self { parts, sources: Vec::new(), ..Self::stored(file) })
    }

    /// What `built` has dropped and merged is added to `origin`.
    pub(crate) fn resident(
        rt: &Runtime,
        built: Built,
        directed: bool,
        ids: Ids,
        mut origin: Origin,
    ) -> Result<Self> {
        let Built { edges: outgoing, weights, entries, loops_dropped, repeats_merged } = built;
        origin.loops_dropped += loops_dropped;
        origin.repeats_merged += repeats_merged;
        Ok(Self {
            stats: measure(rt, &outgoing, directed, weights.as_ref().map(Weights::weight_type))?,
            origin,
            parts: Parts::Resident {
                outgoing: Arc::new(outgoing),
                weights: weights.map(Arc::new),
                entries: Arc::new(entries),
                ids: Arc::new(ids),
            },
            input_bytes: 0,
            sources: Vec::new(),
            weight_fault: None,
            incoming: Part::default(),
            max_in_degree: Arc::default(),
        })
    }
}
