//! The engine as a user sees it.

mod arrays;
mod raw;

use tiergraph_alloc::Memory;
use tiergraph_graph::{Error, Graph, Result, VertexId};
use tiergraph_runtime::Runtime;

use crate::batch::Side;
use crate::edges::Edges;
use crate::layout::Format;
use crate::program::sealed::Sealed;
use crate::resident::Resident;
use crate::rounds::{Rounds, Route};
use crate::store::{Access, Prepared, Store, Stream, Windows};
use crate::traversal::Traversal;
use crate::{Along, Demand, EngineKind, EngineOptions, Traffic, VertexProgram};

/// Runs [`VertexProgram`]s on one graph, within the runtime's budget.
///
/// An out-of-core engine builds the layouts that it needs when they are first used, and keeps
/// them for later runs. Load its graph with [`Residence::Storage`](tiergraph_graph::Residence),
/// so that the edges never have to fit in memory.
pub struct Engine<'a> {
    rt: &'a Runtime,
    graph: &'a Graph,
    options: EngineOptions,
    /// Where the arrays of state go.
    state: Memory,
    store: Option<Store>,
}

impl<'a> Engine<'a> {
    /// An engine for `graph`.
    pub fn new(rt: &'a Runtime, graph: &'a Graph, options: &EngineOptions) -> Result<Self> {
        let is_stored = options.kind != EngineKind::Memory;
        let store = is_stored.then(|| Store::new(rt, graph, options)).transpose()?;
        let state = match (&store, options.window(graph.stats())) {
            (Some(store), Some(_)) => rt.memory().windowed(&store.layouts.home.folders[0])?,
            _ => rt.memory(),
        };
        Ok(Self { rt, graph, options: options.clone(), state, store })
    }

    /// Its runtime.
    pub fn runtime(&self) -> &'a Runtime {
        self.rt
    }

    /// Its graph.
    pub fn graph(&self) -> &'a Graph {
        self.graph
    }

    /// Its options.
    pub fn options(&self) -> &EngineOptions {
        &self.options
    }

    /// All that it has asked of storage.
    pub fn traffic(&self) -> Traffic {
        self.store.as_ref().map_or_else(Traffic::default, Store::traffic)
    }

    /// How it has reached storage, if it is out of core.
    pub fn access(&self) -> Option<Access> {
        self.store.as_ref().map(Store::access)
    }

    /// Whether the layouts that it builds are meant for later runs too.
    pub fn keeps_layouts(&self) -> bool {
        self.store.as_ref().is_some_and(|store| store.layouts.home.is_lasting)
    }

    /// Refuses `demand` if the memory is too little for it. Otherwise it loads the edges, or opens
    /// or builds their layouts, and lists those.
    pub fn prepare(&mut self, demand: &Demand) -> Result<Vec<Prepared>> {
        let (rt, memory) = (self.rt, self.rt.memory());
        let least = demand.least_bytes(rt, self.graph, &self.options);
        if self.store.as_ref().is_some_and(Store::is_fresh) && least > memory.room() {
            return Err(Error::too_little_memory(
                &memory,
                format!("the {} engine", self.options.kind),
                least,
            ));
        }
        demand.reads_weights().then(|| self.graph.check_weights()).transpose()?;
        let sides = demand.sides(self.graph, self.options.kind).into_iter();
        match &mut self.store {
            Some(store) => sides.map(|side| store.prepare(rt, side)).collect(),
            None => sides
                .filter_map(|side| Resident::new(rt, self.graph, side).err())
                .map(Err)
                .collect(),
        }
    }

    /// Runs `program` on the `states` of the vertices, from those that `is_active` chooses.
    ///
    /// # Panics
    ///
    /// If there is not one state for each vertex.
    pub fn run<P: VertexProgram>(
        &mut self,
        program: &mut P,
        states: &mut [P::State],
        is_active: impl Fn(VertexId, &P::State) -> bool + Sync,
    ) -> Result<()> {
        const {
            assert!(
                !P::Weight::IS_READ || matches!(P::ALONG, Along::Outgoing),
                "only outgoing edges have weights"
            )
        };
        let (rt, graph, stats) = (self.rt, self.graph, self.graph.stats());
        assert_eq!(states.len(), stats.vertices, "a program needs one state for each vertex");
        if P::Weight::IS_INTEGER && stats.weights.is_some_and(|kind| !kind.is_integer()) {
            return Err(Error::unsuitable(
                "the program takes whole weights, and those of the graph are not",
            ));
        }
        let (traversal, kind) = (Traversal::of::<P>(), self.options.kind);
        let side = self.side(traversal)?;
        // Building a layout comes first, while there is the most room for it.
        self.store.as_mut().map(|store| store.prepare(rt, side)).transpose()?;
        let slots = match bytemuck::bytes_of(&P::NO_MESSAGE).iter().all(|&byte| byte == 0) {
            true => self.state.zeroed(stats.vertices)?,
            false => self.array(|_| P::NO_MESSAGE)?,
        };
        let route = match Format::new(kind, stats, side).column_shift {
            Some(shift) => Route::Direct(shift),
            None if traversal.is_pulled(kind, stats) => Route::Pulled,
            None => Route::scattered(rt, stats.vertices, self.options.gather)?,
        };
        let rounds = Rounds::new(rt, states, slots, route)?;
        let mut edges = self.edges(
            side,
            size_of::<P::Message>(),
            self.options.cache_limit.unwrap_or(u64::MAX),
        )?;
        graph.guard(|| rounds.run(&mut edges, program, is_active))
    }

    fn side(&self, traversal: Traversal) -> Result<Side> {
        traversal.with_weights.then(|| self.graph.check_weights()).transpose()?;
        Ok(traversal.side(self.options.kind, self.graph.stats()))
    }

    fn edges(&mut self, side: Side, message_bytes: usize, cache_limit: u64) -> Result<Edges<'_>> {
        let (rt, window) = (self.rt, self.options.window(self.graph.stats()));
        // The page cache has what the budget leaves, and half of that is for a group's messages.
        let columns = |width: usize| {
            rt.threads().max(rt.memory().room() as usize / 2 / (width * message_bytes).max(1))
        };
        let windows = window.map(|width| Windows { columns: columns(width) });
        match &mut self.store {
            Some(store) => Stream::new(rt, store, side, cache_limit, windows).map(Edges::Stored),
            None => Resident::new(rt, self.graph, side).map(Edges::Resident),
        }
    }
}
