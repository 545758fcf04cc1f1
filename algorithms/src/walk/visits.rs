//! The answer.

use tiergraph_alloc::LargeArray;
use tiergraph_runtime::{Runtime, Sum};

use crate::Result;

/// How often the walks have been at each vertex, their starts included.
#[derive(Debug)]
pub struct Visits {
    pub(super) counts: LargeArray<u64>,
    pub(super) walkers: u64,
}

impl Visits {
    /// The visits of each vertex.
    pub fn counts(&self) -> &[u64] {
        &self.counts
    }

    /// The steps that all walks have taken.
    pub fn steps(&self, rt: &Runtime) -> Result<u64> {
        let visits = rt.reduce("count steps", 0..self.counts.len(), Sum, |it| {
            self.counts[it].iter().sum::<u64>()
        })?;
        Ok(visits - self.walkers)
    }
}
