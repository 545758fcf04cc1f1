//! The engine `memory`: the edges are wherever the graph was loaded to, and the state is in memory.

use tiergraph_alloc::{Accounting, Placing};
mod lists;
mod source;

use tiergraph_alloc::{HUGE_PAGE, Memory};
use tiergraph_graph::{Graph, GraphExt, PartBytes, Residence, Result, VertexId};

use self::source::{ListStream, LoadedEdges};
use crate::edges::{EdgeSource, EdgeStream, Selection, Visitor};
use crate::engine::{Backend, Context, Job, Step};
use crate::program::Loops;
use crate::rounds::{Route, ScatterLoops, SlotRounds, least_slot_bytes};
use crate::vertices::VertexSlice;
use crate::{Along, EngineOptions, VertexProgram};

pub(crate) struct Resident(LoadedEdges);

impl Backend for Resident {
    fn has_state_on_storage(_: &EngineOptions) -> bool {
        false
    }

    fn least_bytes(cx: Context<'_>, steps: &[Step], selections: &[Selection]) -> u64 {
        unloaded_bytes(&cx.rt.memory(), cx.graph, selections) + least_slot_bytes(cx, steps, None)
    }

    fn open(_: Context<'_>) -> Result<Self> {
        Ok(Self(LoadedEdges))
    }

    fn edges(&self) -> &dyn EdgeSource {
        &self.0
    }

    fn edges_mut(&mut self) -> &mut dyn EdgeSource {
        &mut self.0
    }

    fn for_each_batch(
        &mut self,
        cx: Context<'_>,
        selection: Selection,
        visit: &Visitor<'_>,
    ) -> Result<()> {
        ListStream::new(cx, selection)?.for_each_batch(cx.rt, visit)
    }

    fn run<P: VertexProgram>(
        &mut self,
        job: Job<'_>,
        states: VertexSlice<'_>,
        loops: &mut Loops<'_, P, P::State>,
    ) -> Result<()> {
        run_with_slots(job, states, loops)
    }
}

fn run_with_slots(
    job: Job<'_>,
    states: VertexSlice<'_>,
    loops: &mut dyn ScatterLoops,
) -> Result<()> {
    let rounds = SlotRounds::new(job, states, loops, || Route::scattered(job, 0))?;
    rounds.run(&mut ListStream::new(job.cx, job.selection)?, loops)
}

/// What it has yet to load or build for `selections`.
fn unloaded_bytes(memory: &Memory, graph: &Graph, selections: &[Selection]) -> u64 {
    let is_mapped = graph.residence() == Residence::Mapped;
    let (parts, stats) =
        (if is_mapped { PartBytes::default() } else { graph.unloaded_bytes() }, graph.stats());
    let has =
        |test: fn(&Selection) -> bool, bytes: u64| match selections.iter().any(test) && bytes > 0 {
            // A part is up to two arrays, each on whole huge pages.
            true => memory.for_edges(0).cost(bytes + HUGE_PAGE.min(bytes as usize) as u64),
            false => 0,
        };
    let merged = 8 * stats.vertices + 2 * size_of::<VertexId>() * stats.arcs;
    has(|selection| selection.along != Along::Incoming || selection.is_transposed(), parts.outgoing)
        + has(
            |selection| selection.along != Along::Outgoing,
            if stats.directed { parts.incoming } else { 0 },
        )
        + has(|selection| selection.along == Along::Both, merged as u64)
        + has(|selection| selection.weights.is_some(), parts.weights)
}
