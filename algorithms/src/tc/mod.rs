//! Triangle counting. Direction is ignored.

mod by_degree;
mod by_id;
mod list;
mod order;
mod verify;

use tiergraph_alloc::LargeArray;
use tiergraph_graph::{Graph, Simd};
use tiergraph_runtime::Runtime;

use self::order::{ByDegree, ById};
use crate::{Problem, Result};

/// Above this mean degree, ordering the vertices costs less than merging their whole lists does.
const DENSE: f64 = 64.0;

crate::variants! {
    /// Intersection of neighbour lists, after ordering the vertices by degree.
    DegreeOrdered,
    /// The same in the order that the vertices have, which builds nothing.
    IdOrdered,
}

/// The options of triangle counting.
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
                (Variant::IdOrdered, true) => list::triangles(rt, &edges, &ById(&edges)),
                (Variant::IdOrdered, false) => {
                    by_id::triangles(rt, &edges, graph.stats().is_scattered(), simd)
                }
                (_, true) => list::triangles(rt, &edges, &ByDegree::new(rt, &edges)?),
                (_, false) => by_degree::triangles(rt, &edges, &ByDegree::new(rt, &edges)?, simd),
            }
        })
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Triangles) -> Result<()> {
        verify::verify(rt, graph, answer)
    }
}
