//! The options, and the variants to choose among.

use tiergraph_graph::{Graph, VertexId};

use crate::bfs::Bfs;
use crate::macros::variants;
use crate::{Error, Result};

variants! {
    /// Asynchronous delta-stepping, on a worklist ordered by distance.
    DeltaStepping,
    /// Bulk-synchronous rounds over a dense frontier, in no order of distance.
    Dense,
    /// Breadth-first search, for a graph without weights.
    Bfs,
    /// A vertex program, which every engine can run.
    Program,
}

/// The options of a search for shortest paths.
///
/// ```
/// # use {tiergraph_algorithms::{Distance, Problem, sssp::Sssp}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let path = Graph::from_edges(&rt, 3, true, &[(0, 1, 2.0), (1, 2, 5.0)])?;
/// let mut sssp = Sssp::default();
/// sssp.source = Some(1);
/// let distances = sssp.solve(&rt, &path)?;
/// assert_eq!((distances.get(0), distances.get(2)), (None, Some(Distance::Integer(5))));
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sssp {
    /// Where to start. By default, the first vertex of greatest out-degree.
    pub source: Option<VertexId>,
    /// Whether to find a parent for each vertex too.
    pub parents: bool,
    /// The range of distances that count as equally near. By default it is chosen from a sample
    /// of the weights and degrees. For integer weights it is rounded down to a power of two.
    pub delta: Option<f64>,
    /// The algorithm.
    pub variant: Variant,
}

impl Sssp {
    pub(super) fn check(&self, graph: &Graph) -> Result<()> {
        graph.check_weights()?;
        if self.delta.is_some_and(|delta| !(delta > 0.0 && delta.is_finite())) {
            return Err(Error::Option("delta must be above 0"));
        }
        if self.variant == Variant::Bfs && graph.stats().weights.is_some() {
            return Err(Error::Option(
                "the bfs variant needs a graph without weights; use `no_weights`",
            ));
        }
        Ok(())
    }

    pub(super) fn as_bfs(&self) -> Bfs {
        Bfs { source: self.source, parents: self.parents, ..Bfs::default() }
    }
}
