//! The answer.

use tiergraph_alloc::LargeArray;

/// The centrality of each vertex.
#[derive(Debug)]
pub struct Centrality(pub(super) LargeArray<f64>);

impl Centrality {
    /// The score of each vertex.
    pub fn scores(&self) -> &[f64] {
        &self.0
    }
}
