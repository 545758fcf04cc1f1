//! The local clustering coefficient, as LDBC Graphalytics defines it: of the ordered pairs of a
//! vertex's neighbours in either direction, the share that have an edge from the first to the
//! second. With fewer than two neighbours it is 0.

mod directed;
mod verify;

use tiergraph_alloc::LargeArray;
use tiergraph_graph::Graph;
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::{Runtime, Sum};

use crate::tc::Tc;
use crate::{Error, Problem, Result, tuned};

crate::variants! {
    /// From the triangles at each vertex, counted as `tc` counts them.
    Triangles,
}

/// The options of clustering.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, lcc::Lcc}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)];
/// let kite = Graph::from_edges(&rt, 4, false, &edges)?;
/// assert_eq!(Lcc::default().solve(&rt, &kite)?.coefficients(), [1.0, 1.0, 1.0 / 3.0, 0.0]);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Lcc {
    /// The algorithm.
    pub variant: Variant,
}

/// The coefficient of each vertex.
#[derive(Debug)]
pub struct Clustering(LargeArray<f64>);

impl Clustering {
    /// The coefficient of each vertex.
    pub fn coefficients(&self) -> &[f64] {
        &self.0
    }

    /// Their mean over all vertices.
    pub fn mean(&self, rt: &Runtime) -> Result<f64> {
        let sum = rt.reduce("mean", 0..self.0.len(), Sum, |it| self.0[it].iter().sum::<f64>())?;
        Ok(sum / self.0.len().max(1) as f64)
    }
}

/// The coefficient of a vertex whose `neighbors` have this many `arcs` among them.
fn coefficient(arcs: u64, neighbors: usize) -> f64 {
    if neighbors < 2 { 0.0 } else { arcs as f64 / (neighbors as f64 * (neighbors - 1) as f64) }
}

fn triangles() -> Tc {
    Tc { per_vertex: true, ..Tc::default() }
}

impl Problem for Lcc {
    type Variant = Variant;
    type Answer = Clustering;

    fn choose(&self, _: &Graph) -> Variant {
        Variant::Triangles
    }

    fn load(&self, rt: &Runtime, graph: &Graph) -> Result<()> {
        tuned::load(rt, graph, Along::Both)
    }

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Clustering> {
        match graph.stats().directed {
            true => graph.guard(|| directed::coefficients(rt, graph).map(Clustering)),
            false => tuned::solve_program(self, rt, graph),
        }
    }

    fn choose_on(&self, graph: &Graph, _: &EngineOptions) -> Variant {
        self.choose(graph)
    }

    fn demand(&self, graph: &Graph, options: &EngineOptions) -> Result<Demand> {
        match graph.stats().directed && !tuned::is_in_memory(options) {
            true => Err(Error::Option(
                "lcc of a directed graph needs `engine = memory` or mapped, or `undirected`",
            )),
            false => Ok(triangles().demand(graph, options)?.with_array::<f64>()),
        }
    }

    fn solve_on(&self, engine: &mut Engine<'_>) -> Result<Clustering> {
        let (rt, graph) = (engine.runtime(), engine.graph());
        self.demand(graph, engine.options())?;
        if graph.stats().directed {
            return self.solve(rt, graph);
        }
        let triangles = triangles().solve_on(engine)?;
        let arcs = |vertex: usize| triangles.per_vertex().map_or(0, |all| 2 * all[vertex]);
        let coefficients = engine
            .array_by_degree(Along::Both, |it, degree| coefficient(arcs(it as usize), degree));
        Ok(Clustering(coefficients?))
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Clustering) -> Result<()> {
        verify::verify(rt, graph, answer)
    }
}
