//! Triangle counting. Direction is ignored.

mod by_degree;
mod by_id;
mod list;
mod order;
mod oriented;
mod partitions;
mod verify;

use tiergraph_alloc::LargeArray;
use tiergraph_graph::{Graph, Simd, VertexId};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::Runtime;

pub(crate) use self::list::tally_common;
use self::order::ById;
pub(crate) use self::order::{ByDegree, Order};
use crate::{Problem, Result, tuned};

/// Above this mean degree, ordering the vertices costs less than merging their whole lists does.
const DENSE: f64 = 64.0;

crate::variants! {
    /// Intersection of neighbour lists, after ordering the vertices by degree.
    DegreeOrdered,
    /// The same in the order that the vertices have, which builds nothing.
    IdOrdered,
    /// As many lists at a time as the budget holds, for an out-of-core engine.
    Partitions,
}

/// The options of triangle counting.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, tc::Tc}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)];
/// let kite = Graph::from_edges(&rt, 4, false, &edges)?;
/// assert_eq!(Tc::default().solve(&rt, &kite)?.total(), 1);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tc {
    /// Whether to count the triangles at each vertex too.
    pub per_vertex: bool,
    /// The vector instructions. By default, the best that the processor has.
    pub simd: Option<Simd>,
    /// The algorithm.
    pub variant: Variant,
}

/// The number of triangles.
#[derive(Debug)]
pub struct Triangles {
    total: u64,
    per_vertex: Option<LargeArray<u64>>,
}

impl Triangles {
    /// The triangles in the graph.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The triangles at each vertex, if they were asked for.
    pub fn per_vertex(&self) -> Option<&[u64]> {
        self.per_vertex.as_deref()
    }
}

impl Problem for Tc {
    type Variant = Variant;
    type Answer = Triangles;

    fn choose(&self, graph: &Graph) -> Variant {
        let stats = graph.stats();
        // The statistics of a directed graph say nothing of its in-degrees.
        let is_even = !stats.directed && !stats.is_skewed();
        match self.variant {
            Variant::Auto if is_even && stats.mean_degree() <= DENSE => Variant::IdOrdered,
            Variant::Auto => Variant::DegreeOrdered,
            chosen => chosen,
        }
    }

    fn load(&self, rt: &Runtime, graph: &Graph) -> Result<()> {
        graph.outgoing(rt)?;
        graph.incoming(rt)?;
        Ok(())
    }

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Triangles> {
        graph.guard(|| {
            let (edges, simd) = (graph.undirected(rt)?, self.simd.unwrap_or_else(Simd::detect));
            match (self.choose(graph), self.per_vertex) {
                (Variant::Partitions, _) => Err(partitions::NEEDS_STORAGE),
                (Variant::IdOrdered, true) => list::triangles(rt, &edges, &ById(&edges), simd),
                (Variant::IdOrdered, false) => {
                    by_id::triangles(rt, &edges, graph.stats().is_scattered(), simd)
                }
                (_, true) => list::triangles(rt, &edges, &ByDegree::new(rt, &edges)?, simd),
                (_, false) => by_degree::triangles(rt, &edges, &ByDegree::new(rt, &edges)?, simd),
            }
        })
    }

    crate::out_of_core_as!(Partitions);

    fn demand(&self, graph: &Graph, options: &EngineOptions) -> Result<Demand> {
        let (stats, counts) = (graph.stats(), 16 * u64::from(self.per_vertex));
        match self.choose_on(graph, options) {
            Variant::Partitions if tuned::is_in_memory(options) => Err(partitions::NEEDS_STORAGE),
            Variant::Partitions => Ok(partitions::demand(self, graph)),
            Variant::IdOrdered => tuned::demand(graph, options, &[Along::Both], counts),
            _ => Ok(tuned::demand(graph, options, &[Along::Both], 24 + counts)?
                .with_bytes((stats.edges() * size_of::<VertexId>()) as u64)),
        }
    }

    fn solve_on(&self, engine: &mut Engine<'_>) -> Result<Triangles> {
        match self.choose_on(engine.graph(), engine.options()) {
            Variant::Partitions => partitions::triangles(engine, self),
            _ => tuned::solve(self, engine),
        }
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Triangles) -> Result<()> {
        verify::verify(rt, graph, answer)
    }
}
