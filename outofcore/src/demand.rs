//! The memory that an algorithm needs of an engine, known before it starts.

use tiergraph_alloc::{HUGE_PAGE, Memory};
use tiergraph_graph::{
    Error, ErrorExt, Graph, GraphExt, PartBytes, Residence, Result, Stats, VertexId,
};
use tiergraph_runtime::Runtime;

use crate::batch::Side;
use crate::device::PAGE;
use crate::layout::Format;
use crate::set::Set;
use crate::store::Store;
use crate::sweep::{Needs, Room};
use crate::traversal::Traversal;
use crate::{Along, EngineKind, EngineOptions, Io, MessageProgram, VertexProgram, bulk, rounds};

/// What an algorithm asks of an engine. Its steps come one after another.
#[derive(Clone, Debug, Default)]
pub struct Demand {
    steps: Vec<Step>,
}

#[derive(Clone, Debug, Default)]
struct Step {
    /// The edges that are read from a layout.
    edges: Option<Traversal>,
    /// The bytes for each vertex of each array that an engine makes, and that may lie in a file.
    arrays: Vec<usize>,
    /// The program that runs, if one does. Its state is not among the arrays.
    program: Option<Needs>,
    /// What must be in memory in any case.
    bytes: u64,
}

impl Demand {
    /// Adds a run of `P`.
    pub fn then_run<P: VertexProgram>(mut self) -> Self {
        let (edges, program) = (Some(Traversal::of::<P>()), Some(Needs::of::<P>()));
        self.steps.push(Step { edges, program, ..Step::default() });
        self
    }

    /// Adds a run of `P`, which has no combiner.
    pub fn then_run_messages<P: MessageProgram>(mut self) -> Self {
        let (edges, program) =
            (Some(Traversal::of_messages::<P>()), Some(Needs::of_messages::<P>()));
        self.steps.push(Step { edges, program, ..Step::default() });
        self
    }

    /// Adds a step that runs no program, and reads the edges `along` if there are any.
    pub fn then(mut self, along: Option<Along>) -> Self {
        self.steps.push(Step {
            edges: along.map(|along| Traversal::new(along, false)),
            ..Step::default()
        });
        self
    }

    /// Adds a step that reads the weights, and runs no program.
    pub fn then_weights(mut self) -> Self {
        self.steps
            .push(Step { edges: Some(Traversal::new(Along::Outgoing, true)), ..Step::default() });
        self
    }

    /// The last step has an array of `T` from [`Engine::array`](crate::Engine::array) too.
    pub fn with_array<T>(mut self) -> Self {
        self.steps.last_mut().into_iter().for_each(|step| step.arrays.push(size_of::<T>()));
        self
    }

    /// The last step has `bytes` in memory too.
    pub fn with_bytes(mut self, bytes: u64) -> Self {
        self.steps.last_mut().into_iter().for_each(|step| step.bytes += bytes);
        self
    }

    /// The same edges and no state, which is all that building their layouts takes.
    pub fn edges_only(self) -> Self {
        Self {
            steps: self
                .steps
                .into_iter()
                .map(|step| Step { edges: step.edges, ..Step::default() })
                .collect(),
        }
    }

    /// The distinct edges that its steps read.
    pub(crate) fn sides(&self, graph: &Graph, kind: EngineKind) -> Vec<Side> {
        let mut sides = Vec::new();
        for edges in self.steps.iter().filter_map(|step| step.edges) {
            let side = edges.side(kind, graph.stats());
            sides.extend((!sides.contains(&side)).then_some(side));
        }
        sides
    }

    /// Whether a program wakes every vertex in every round, and so is likely to read all edges.
    pub fn is_dense(&self) -> bool {
        self.programs().any(|program| program.wakes_all)
    }

    fn programs(&self) -> impl Iterator<Item = Needs> {
        self.steps.iter().filter_map(|step| step.program)
    }

    /// Fails if no memory would let an engine of `options` meet it, and names one that can.
    pub fn check(&self, options: &EngineOptions) -> Result<()> {
        let must_combine = matches!(options.kind, EngineKind::Grid | EngineKind::Sortreduce);
        match must_combine && self.programs().any(|program| !program.is_combined) {
            false => Ok(()),
            true => Err(Error::unsuitable(
                "this algorithm has no combiner, which grid and sortreduce need; use \
                 `engine = multilog`, paged or memory",
            )),
        }
    }

    pub(crate) fn reads_weights(&self) -> bool {
        self.steps.iter().any(|step| step.edges.is_some_and(|edges| edges.with_weights))
    }

    /// The part of the least memory that is set aside for building a layout.
    pub(crate) fn building_bytes(&self, graph: &Graph, kind: EngineKind) -> u64 {
        let stats = graph.stats();
        let bytes = |side: Side| Format::new(kind, stats, side).building_bytes(stats);
        self.sides(graph, kind).into_iter().map(bytes).max().unwrap_or(0)
    }

    /// The least memory, beside what is in use now, in which an engine of `options` meets it.
    pub fn least_bytes(&self, rt: &Runtime, graph: &Graph, options: &EngineOptions) -> u64 {
        let (memory, stats, sides) = (rt.memory(), graph.stats(), self.sides(graph, options.kind));
        let formats: Vec<Format> =
            sides.iter().map(|&side| Format::new(options.kind, stats, side)).collect();
        let mapped = formats.iter().filter(|_| options.io == Io::Mapped);
        let mapped = mapped.map(|format| (format.most_pages(stats) * PAGE) as u64).sum::<u64>();
        let edges = match options.kind {
            EngineKind::Memory => resident_bytes(&memory, graph, &sides),
            kind => Store::least_bytes(&memory, rt.threads(), stats, &formats, kind) + mapped,
        };
        let steps = self.steps.iter().map(|step| step.least_bytes(rt, stats, options));
        // Where state is on storage, it is not resident while a layout is built.
        let building = self.building_bytes(graph, options.kind);
        edges
            + match (options.kind, steps.max().unwrap_or(0)) {
                (EngineKind::Memory, most) => most,
                (kind, most) if kind.sweeps() => most.max(building),
                (_, most) => most + building,
            }
    }
}

impl Step {
    fn least_bytes(&self, rt: &Runtime, stats: &Stats, options: &EngineOptions) -> u64 {
        let (memory, workers, vertices) = (rt.memory(), rt.threads(), stats.vertices);
        let array =
            |size: usize| match (options.window(stats), memory.cost((vertices * size) as u64)) {
                (_, whole) if options.kind.sweeps() => bulk::resident_bytes(whole, size, workers),
                // The kernel may map a file a huge page at a time.
                (Some(width), whole) => {
                    whole.min((workers * (width * size).next_multiple_of(HUGE_PAGE)) as u64)
                }
                (None, whole) => whole,
            };
        let bitmap = |whole: u64| match options.kind.sweeps() {
            true => bulk::resident_bytes(whole, 1, workers) + (vertices / 256) as u64,
            false => whole,
        };
        let set = bitmap(Set::cost(&memory, vertices));
        let program = self.program.map_or(0, |it| {
            array(it.state_bytes)
                + match (it.is_combined, options.kind.sweeps()) {
                    (true, false) => {
                        array(it.message_bytes)
                            + rounds::cost(&memory, workers, vertices, it.message_bytes)
                    }
                    (true, true) if it.is_always_active => {
                        Room::least_bytes(it, stats, options, workers)
                    }
                    (true, true) => 3 * set + Room::least_bytes(it, stats, options, workers),
                    (false, _) => {
                        let places = it.changes_edges && !options.kind.sweeps();
                        set + Room::least_bytes(it, stats, options, workers)
                            + u64::from(places) * array(8)
                    }
                }
        });
        self.arrays.iter().copied().map(array).sum::<u64>() + program + self.bytes
    }
}

/// What the memory engine has yet to load or build for `sides`.
fn resident_bytes(memory: &Memory, graph: &Graph, sides: &[Side]) -> u64 {
    let is_mapped = graph.residence() == Residence::Mapped;
    let (parts, stats) =
        (if is_mapped { PartBytes::default() } else { graph.unloaded_bytes() }, graph.stats());
    let has = |test: fn(&Side) -> bool, bytes: u64| match sides.iter().any(test) && bytes > 0 {
        // A part is up to two arrays, each on whole huge pages.
        true => memory.for_edges(0).cost(bytes + HUGE_PAGE.min(bytes as usize) as u64),
        false => 0,
    };
    let merged = 8 * stats.vertices + 2 * size_of::<VertexId>() * stats.arcs;
    has(|side| side.along != Along::Incoming || side.is_transposed(), parts.outgoing)
        + has(|side| side.along != Along::Outgoing, if stats.directed { parts.incoming } else { 0 })
        + has(|side| side.along == Along::Both, merged as u64)
        + has(|side| side.weights.is_some(), parts.weights)
}
