//! The options, and the variants to choose among.

use tiergraph_graph::{Graph, VertexId};

use crate::Result;
use crate::macros::variants;
use crate::source::source_of;

variants! {
    /// Level by level, pushing from a list of the frontier.
    SparsePush,
    /// Level by level, pulling whenever the frontier is large.
    DirectionOptimizing,
    /// With no levels, from a worklist in rough order of depth.
    Asynchronous,
    /// A vertex program, which every engine can run.
    Program,
}

/// The options of a breadth-first search.
///
/// ```
/// # use {tiergraph_algorithms::{Distance, Problem, bfs::Bfs}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let path = Graph::from_edges(&rt, 3, true, &[(0, 1, 2.0), (1, 2, 5.0)])?;
/// let mut bfs = Bfs::default();
/// (bfs.source, bfs.parents) = (Some(0), true);
/// let hops = bfs.solve(&rt, &path)?;
/// assert_eq!((hops.get(2), hops.parent(2)), (Some(Distance::Integer(2)), Some(1)));
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Bfs {
    /// Where to start. By default, the first vertex of greatest out-degree.
    pub source: Option<VertexId>,
    /// The search ends with the level that has this vertex, and deeper ones count as unreached.
    pub target: Option<VertexId>,
    /// Whether to find a parent for each vertex too.
    pub parents: bool,
    /// The algorithm.
    pub variant: Variant,
}

impl Bfs {
    /// The source and the target, if the graph has them.
    pub(super) fn ends(&self, graph: &Graph) -> Result<(VertexId, Option<VertexId>)> {
        self.target.map(|target| graph.check_vertex(target)).transpose()?;
        Ok((source_of(graph, self.source)?, self.target))
    }
}
