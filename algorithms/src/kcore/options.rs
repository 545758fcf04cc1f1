//! The options, and the variants to choose among.

use crate::macros::variants;

variants! {
    /// Asynchronous peeling, for one k.
    Peeling,
    /// All core numbers, by peeling at each k in turn.
    CoreNumbers,
    /// A vertex program, which every engine can run.
    Program,
    /// For one k, a program without a combiner that deletes edges.
    Deleting,
}

/// The options of finding cores.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, kcore::Kcore}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)];
/// let kite = Graph::from_edges(&rt, 4, false, &edges)?;
/// let cores = Kcore::default().solve(&rt, &kite)?;
/// assert_eq!([0, 1, 2, 3].map(|vertex| cores.get(vertex)), [2, 2, 2, 1]);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Kcore {
    /// The one core to find. By default, all core numbers are found.
    pub k: Option<u64>,
    /// The algorithm.
    pub variant: Variant,
}
