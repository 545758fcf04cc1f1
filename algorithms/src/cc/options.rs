//! The options, and the variants to choose among.

use crate::macros::variants;

variants! {
    /// Rounds in which each vertex passes its label to its neighbours.
    LabelPropagation,
    /// The same, and each vertex also takes its label's label.
    Shortcutting,
    /// Union-find, which samples a few edges of each vertex and then skips the largest component.
    UnionFind,
    /// A search from the hub, and union-find on what that leaves.
    Search,
    /// A vertex program, which every engine can run.
    Program,
    /// Union-find in one pass over the edges, for any engine that has the state in memory.
    OnePass,
}

/// The options of connected components.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, cc::Cc}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let graph = Graph::from_edges(&rt, 4, true, &[(3, 1, 1.0)])?;
/// assert_eq!(Cc::default().solve(&rt, &graph)?.labels(), [0, 1, 2, 1]);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cc {
    /// The algorithm.
    pub variant: Variant,
}
