//! The options, and the variants to choose among.

use crate::greedy::Order;
use crate::macros::variants;

variants! {
    /// Sweeps in which a vertex first colours the neighbours that it depends on.
    Greedy,
    /// A program without a combiner, in which a vertex waits to hear from those neighbours.
    Program,
}

/// The options of colouring.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, color::Color}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)];
/// let kite = Graph::from_edges(&rt, 4, false, &edges)?;
/// assert_eq!(Color::default().solve(&rt, &kite)?.count(&rt)?, 3);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Color {
    /// The same seed gives the same colours, on any engine and any number of threads.
    pub seed: u64,
    /// The algorithm.
    pub variant: Variant,
}

impl Color {
    pub(super) fn order(&self) -> Order {
        Order::new(self.seed, true)
    }
}
