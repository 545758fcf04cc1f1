//! The engine as a user sees it.

mod arrays;
mod raw;
mod run;

use tiergraph_alloc::Memory;
use tiergraph_graph::{Error, ErrorExt, Graph, Result};
use tiergraph_runtime::Runtime;

use crate::batch::Side;
use crate::edges::Edges;
use crate::resident::{Lists, Resident};
use crate::store::{Access, Prepared, Store, Stream, Windows};
use crate::traversal::Traversal;
use crate::{Demand, EngineKind, EngineOptions, Traffic};

/// Runs [`VertexProgram`](crate::VertexProgram)s and [`MessageProgram`](crate::MessageProgram)s
/// on one graph, within the runtime's budget.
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
        let state = match (&store, options.has_state_on_storage()) {
            (Some(Store { layouts, .. }), true) => match &layouts.bulk.windowed {
                Some(memory) => memory.clone(),
                None => rt.memory().windowed(&layouts.home.folders[0])?,
            },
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
    #[doc(hidden)]
    pub fn access(&self) -> Option<Access> {
        self.store.as_ref().map(Store::access)
    }

    /// Whether the layouts that it builds are meant for later runs too.
    #[doc(hidden)]
    pub fn keeps_layouts(&self) -> bool {
        self.store.as_ref().is_some_and(|store| store.layouts.home.is_lasting)
    }

    /// Refuses `demand` if the memory is too little for it. Otherwise it loads the edges, or opens
    /// or builds their layouts, and lists those.
    #[doc(hidden)]
    pub fn prepare(&mut self, demand: &Demand) -> Result<Vec<Prepared>> {
        let (rt, memory) = (self.rt, self.rt.memory());
        demand.check(&self.options)?;
        let least = demand.least_bytes(rt, self.graph, &self.options);
        if let Some(store) = self.store.as_mut().filter(|store| store.is_fresh()) {
            let Some(spare) = memory.room().checked_sub(least) else {
                let task = format!("the {} engine", self.options.kind);
                return Err(Error::too_little_memory(&memory, task, least));
            };
            // The queues are dropped before a layout is built again, so they may have its part.
            let building = demand.building_bytes(self.graph, self.options.kind);
            store.limit_queues(spare.saturating_add(building));
        }
        demand.reads_weights().then(|| self.graph.check_weights()).transpose()?;
        let sides = demand.sides(self.graph, self.options.kind).into_iter();
        match &mut self.store {
            Some(store) => sides.map(|side| store.prepare(rt, side)).collect(),
            None => {
                sides.filter_map(|side| Lists::new(rt, self.graph, side).err()).map(Err).collect()
            }
        }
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
