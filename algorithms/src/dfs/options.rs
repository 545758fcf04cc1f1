//! The options, and the variants to choose among.

use tiergraph_graph::VertexId;

use crate::macros::variants;

variants! {
    /// A stack for each worker, from which idle ones steal.
    Stacks,
    /// Many stacks that each take a step in a round, so that their reads overlap.
    Program,
}

/// The options of a pseudo-depth-first search.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, dfs::Dfs}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let path = Graph::from_edges(&rt, 3, true, &[(0, 1, 2.0), (1, 2, 5.0)])?;
/// assert_eq!(Dfs::default().solve(&rt, &path)?.parent(2), Some(1));
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dfs {
    /// Where to start. By default, the first vertex of greatest out-degree.
    pub source: Option<VertexId>,
    /// The search stops soon after it has reached this vertex.
    pub target: Option<VertexId>,
    /// The algorithm.
    pub variant: Variant,
}
