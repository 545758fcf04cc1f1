//! The answer.

use tiergraph_alloc::LargeArray;
use tiergraph_runtime::{Runtime, Sum};

use crate::Result;

/// The coefficient of each vertex.
#[derive(Debug)]
pub struct Clustering(pub(super) LargeArray<f64>);

impl Clustering {
    /// The coefficient of each vertex.
    pub fn coefficients(&self) -> &[f64] {
        &self.0
    }

    /// Their mean over all vertices.
    pub fn mean(&self, rt: &Runtime) -> Result<f64> {
        let sum = rt.reduce("mean", 0..self.0.len(), Sum, |it| self.0[it].iter().sum::<f64>())?;
        Ok(sum / self.0.len().max(1) as f64)
    }
}

/// The coefficient of a vertex whose `neighbors` have this many `arcs` among them.
pub(super) fn coefficient(arcs: u64, neighbors: usize) -> f64 {
    if neighbors < 2 { 0.0 } else { arcs as f64 / (neighbors as f64 * (neighbors - 1) as f64) }
}
