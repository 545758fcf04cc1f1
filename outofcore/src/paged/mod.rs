//! The engine `paged` (Kim and Swanson, "Blaze: Fast Graph Processing on Fast SSDs"; Papon and
//! others, "CAVE: Concurrency-Aware Graph Processing on SSDs"). The state is in memory. Of the
//! packed lists, only the pages that have an active vertex are read, and messages go through bins.

use tiergraph_graph::{Result, Stats};

use crate::edges::{EdgeSource, EdgeStream, LayoutBytes, Selection, Store, Stream, Visitor};
use crate::engine::{Backend, Context, Job, Step};
use crate::layout::packed_lists;
use crate::program::{Loops, Traversal};
use crate::rounds::{Route, ScatterLoops, SlotRounds, least_slot_bytes};
use crate::vertices::VertexSlice;
use crate::{Along, EngineOptions, VertexProgram};

pub(crate) struct Paged(Store);

impl Backend for Paged {
    fn has_state_on_storage(_: &EngineOptions) -> bool {
        false
    }

    fn select(traversal: Traversal, stats: &Stats) -> Selection {
        let along = match (traversal.along, is_pulled(traversal, stats)) {
            (Along::Outgoing, true) => Along::Incoming,
            (Along::Incoming, true) => Along::Outgoing,
            (along, _) => along,
        };
        Selection::of(stats, along, traversal.with_weights)
    }

    fn least_bytes(cx: Context<'_>, steps: &[Step], selections: &[Selection]) -> u64 {
        let layouts = LayoutBytes::new(cx, &packed_lists(cx.graph.stats()), selections);
        layouts.streamed() + least_slot_bytes(cx, steps, None)
    }

    fn open(cx: Context<'_>) -> Result<Self> {
        Store::new(cx, packed_lists(cx.graph.stats()), false).map(Self)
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
        Stream::new(cx.rt, &mut self.0, selection, Some(0), None)?.for_each_batch(cx.rt, visit)
    }

    fn run<P: VertexProgram>(
        &mut self,
        job: Job<'_>,
        states: VertexSlice<'_>,
        loops: &mut Loops<'_, P, P::State>,
    ) -> Result<()> {
        self.run_with_slots(job, states, loops)
    }
}

impl Paged {
    fn run_with_slots(
        &mut self,
        job: Job<'_>,
        states: VertexSlice<'_>,
        loops: &mut dyn ScatterLoops,
    ) -> Result<()> {
        let Job { cx, selection, .. } = job;
        // Building a layout comes first, while the most memory is free.
        self.0.open(cx.rt, selection)?;
        let route = || match is_pulled(job.traversal, cx.graph.stats()) {
            true => Ok(Route::Pulled),
            false => Route::scattered(job, self.0.reserved_bytes(cx, selection)),
        };
        let (rounds, limit) = (SlotRounds::new(job, states, loops, route)?, cx.options.cache_limit);
        rounds.run(&mut Stream::new(cx.rt, &mut self.0, selection, limit, None)?, loops)
    }
}

/// Whether each vertex collects its messages, along the edges in reverse. That is not worth the
/// sort that it takes to give weights to the incoming edges.
fn is_pulled(traversal: Traversal, stats: &Stats) -> bool {
    let needs_sort = traversal.with_weights && stats.directed && traversal.along == Along::Outgoing;
    traversal.is_always_active && !needs_sort
}
