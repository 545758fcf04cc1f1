//! The options, and the variants to choose among.

use crate::macros::variants;

variants! {
    /// Each vertex counts its neighbours' labels, if any of those has changed.
    Pull,
    /// A program without a combiner, in which each vertex sends its label.
    Program,
}

/// The options of label propagation.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, cdlp::Cdlp}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)];
/// let kite = Graph::from_edges(&rt, 4, false, &edges)?;
/// assert_eq!(Cdlp::default().solve(&rt, &kite)?.labels(), [0; 4]);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cdlp {
    /// The rounds; 10 by default.
    pub rounds: u32,
    /// The algorithm.
    pub variant: Variant,
}

impl Default for Cdlp {
    fn default() -> Self {
        Self { rounds: 10, variant: Variant::Auto }
    }
}
