//! The options, and the variants to choose among.

use tiergraph_graph::Simd;

use crate::macros::variants;

variants! {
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
