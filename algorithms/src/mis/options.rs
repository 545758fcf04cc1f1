//! The options, and the variants to choose among.

use crate::greedy::Order;
use crate::macros::variants;

variants! {
    /// Sweeps in which a vertex first decides the neighbours that it depends on.
    Greedy,
    /// A vertex program, which every engine can run.
    Program,
}

/// The options of finding an independent set.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, mis::Mis}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)];
/// let kite = Graph::from_edges(&rt, 4, false, &edges)?;
/// let set = Mis::default().solve(&rt, &kite)?;
/// assert_ne!(set.contains(2), set.contains(3));
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mis {
    /// The same seed gives the same set, on any engine and any number of threads.
    pub seed: u64,
    /// The algorithm.
    pub variant: Variant,
}

impl Mis {
    pub(super) fn order(&self) -> Order {
        Order::new(self.seed, false)
    }
}
