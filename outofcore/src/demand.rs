//! The memory that an algorithm needs of an engine, known before it starts.

use tiergraph_alloc::{HUGE_PAGE, Memory};
use tiergraph_graph::{Graph, PartBytes, Residence, VertexId};
use tiergraph_runtime::Runtime;

use crate::batch::Side;
use crate::layout::Format;
use crate::store::Store;
use crate::traversal::Traversal;
use crate::{Along, EngineKind, EngineOptions, Io, VertexProgram, rounds};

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
    /// The size of a message, if a program runs.
    message: Option<usize>,
    wakes_all: bool,
    /// What must be in memory in any case.
    bytes: u64,
}

impl Demand {
    /// Adds a run of `P`.
    pub fn then_run<P: VertexProgram>(mut self) -> Self {
        let (edges, message) = (Some(Traversal::of::<P>()), size_of::<P::Message>());
        self.steps.push(Step {
            edges,
            arrays: vec![size_of::<P::State>(), message],
            message: Some(message),
            wakes_all: P::WAKES_ALL,
            bytes: 0,
        });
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
        self.steps.iter().any(|step| step.wakes_all)
    }

    pub(crate) fn reads_weights(&self) -> bool {
        self.steps.iter().any(|step| step.edges.is_some_and(|edges| edges.with_weights))
    }

    /// The least memory, beside what is in use now, in which an engine of `options` meets it.
    pub fn least_bytes(&self, rt: &Runtime, graph: &Graph, options: &EngineOptions) -> u64 {
        let (memory, stats, sides) = (rt.memory(), graph.stats(), self.sides(graph, options.kind));
        let formats: Vec<Format> =
            sides.iter().map(|&side| Format::new(options.kind, stats, side)).collect();
        let edges = match (options.kind, options.io) {
            (EngineKind::Memory, _) => resident_bytes(&memory, graph, &sides),
            (_, io) => {
                let pages = formats
                    .iter()
                    .filter(|_| io == Io::Mapped)
                    .map(|format| format.most_pages(stats));
                Store::least_bytes(&memory, rt.threads(), stats, &formats)
                    + (pages.sum::<usize>() * crate::device::PAGE) as u64
            }
        };
        let window = options.window(stats);
        let array = |&bytes: &usize| match (window, memory.cost((stats.vertices * bytes) as u64)) {
            // The kernel may map a file a huge page at a time.
            (Some(width), whole) => {
                whole.min((rt.threads() * (width * bytes).next_multiple_of(HUGE_PAGE)) as u64)
            }
            (None, whole) => whole,
        };
        let step = |step: &Step| {
            let rounds = step
                .message
                .map_or(0, |bytes| rounds::cost(&memory, rt.threads(), stats.vertices, bytes));
            step.arrays.iter().map(array).sum::<u64>() + rounds + step.bytes
        };
        edges + self.steps.iter().map(step).max().unwrap_or(0)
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
    has(|side| side.along != Along::Incoming, parts.outgoing)
        + has(|side| side.along != Along::Outgoing, if stats.directed { parts.incoming } else { 0 })
        + has(|side| side.along == Along::Both, merged as u64)
        + has(|side| side.weights.is_some(), parts.weights)
}
