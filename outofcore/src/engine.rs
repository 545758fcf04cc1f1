//! The engine as a user sees it.

use tiergraph_alloc::{LargeArray, Memory, Pod};
use tiergraph_graph::{Error, Graph, Result, VertexId, with_weights};
use tiergraph_runtime::Runtime;

use crate::batch::{Batch, Side};
use crate::edges::Edges;
use crate::layout::Format;
use crate::program::sealed::Sealed;
use crate::resident::{Resident, bits_of};
use crate::rounds::Rounds;
use crate::scan::Scan;
use crate::set::Active;
use crate::store::{Access, Prepared, Store, Stream, Windows};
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
        let sides = demand.sides(self.graph).into_iter();
        match &mut self.store {
            Some(store) => sides.map(|side| store.prepare(rt, side)).collect(),
            None => sides
                .filter_map(|side| Resident::new(rt, self.graph, side).err())
                .map(Err)
                .collect(),
        }
    }

    /// An array with `element(vertex)` for each vertex, where this engine keeps state.
    pub fn array<T: Pod + Send>(
        &self,
        element: impl Fn(VertexId) -> T + Sync,
    ) -> Result<LargeArray<T>> {
        Ok(self.rt.array_in(&self.state, self.graph.vertex_count(), |vertex| {
            element(vertex as VertexId)
        })?)
    }

    /// As [`Engine::array`], of `element(vertex, degree)`. The degree along both directions is the
    /// sum of the two.
    pub fn array_by_degree<T: Pod>(
        &self,
        along: Along,
        mut element: impl FnMut(VertexId, usize) -> T,
    ) -> Result<LargeArray<T>> {
        /// Between two sheddings of state that lies in files.
        const STEP: usize = 1 << 14;
        let mut array = self.state.unspecified(self.graph.vertex_count())?;
        let mut degree = self.degrees(Side::of(self.graph.stats(), along, false).along)?;
        for (part, start) in array.chunks_mut(STEP).zip((0..).step_by(STEP)) {
            for (slot, vertex) in part.iter_mut().zip(start..) {
                *slot = element(vertex as VertexId, degree(vertex as VertexId)?);
            }
            self.state.shed();
        }
        Ok(array)
    }

    /// The function that gives the degree of each vertex in turn.
    fn degrees(&self, along: Along) -> Result<impl FnMut(VertexId) -> Result<usize>> {
        let (mut stored, mut resident) = (Vec::new(), Vec::new());
        match &self.store {
            Some(store) => stored = store.layouts.source.degrees(along)?,
            None => {
                resident.extend(
                    (along != Along::Incoming)
                        .then(|| self.graph.out_offsets(self.rt))
                        .transpose()?,
                );
                resident.extend(
                    (along != Along::Outgoing)
                        .then(|| self.graph.incoming(self.rt))
                        .transpose()?
                        .map(|it| it.offsets()),
                );
            }
        }
        Ok(move |vertex| {
            let known = resident.iter().map(|offsets| offsets.degree(vertex)).sum();
            stored.iter_mut().try_fold(known, |sum: usize, degrees| Ok(sum + degrees.next()?))
        })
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
        let side = self.side(P::ALONG, P::Weight::IS_READ)?;
        // Building a layout comes first, while there is the most room for it.
        self.store.as_mut().map(|store| store.prepare(rt, side)).transpose()?;
        let slots = match bytemuck::bytes_of(&P::NO_MESSAGE).iter().all(|&byte| byte == 0) {
            true => self.state.zeroed(stats.vertices)?,
            false => self.array(|_| P::NO_MESSAGE)?,
        };
        let column_shift = Format::new(self.options.kind, stats, side).column_shift;
        let rounds = Rounds::new(rt, states, slots, column_shift, self.options.gather)?;
        let mut edges = self.edges(
            side,
            size_of::<P::Message>(),
            self.options.cache_limit.unwrap_or(u64::MAX),
        )?;
        graph.guard(|| rounds.run(&mut edges, program, is_active))
    }

    /// Shows every edge to `visit`, in parallel, and some perhaps twice.
    #[doc(hidden)]
    pub fn for_each_batch(
        &mut self,
        with_weights: bool,
        visit: impl Fn(&Batch) + Sync,
    ) -> Result<()> {
        let (rt, side) = (self.rt, self.side(Along::Outgoing, with_weights)?);
        let mut edges = self.edges(side, 8, 0)?;
        while !edges.round_with(rt, Active::All, &visit)? {}
        Ok(())
    }

    /// The edges `along` in order, straight from the stored graph, if this is out of core.
    #[doc(hidden)]
    pub fn scan(&self, along: Along) -> Result<Option<Scan>> {
        let side = self.side(along, false)?;
        self.store.as_ref().map(|store| store.layouts.source.scan(side)).transpose()
    }

    /// The weight at `position` among the outgoing edges.
    #[doc(hidden)]
    pub fn weight(&self, position: usize) -> Result<f64> {
        let bits = match &self.store {
            Some(store) => store.layouts.source.weight_bits(position)?,
            None => self
                .graph
                .weights(self.rt)?
                .map_or(0, |all| with_weights!(all, |all| bits_of(&all[position]))),
        };
        Ok(f64::from_stored(self.graph.stats().weights, bits))
    }

    fn side(&self, along: Along, with_weights: bool) -> Result<Side> {
        with_weights.then(|| self.graph.check_weights()).transpose()?;
        Ok(Side::of(self.graph.stats(), along, with_weights))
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
