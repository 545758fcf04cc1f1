//! The options, and the variants to choose among.

use crate::macros::variants;

variants! {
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
