//! The answer.

use tiergraph_graph::VertexId;
use tiergraph_runtime::{Max, NarrowArray, Runtime};

use crate::{Result, Values};

/// The colour of each vertex.
#[derive(Debug)]
pub struct Colors {
    pub(super) colors: NarrowArray,
    pub(super) vertices: usize,
}

impl Colors {
    /// The colour of `vertex`. They count from 0.
    #[inline]
    pub fn get(&self, vertex: VertexId) -> u64 {
        self.colors.get(vertex).unwrap_or(u64::MAX)
    }

    /// The colour of each vertex.
    pub fn values(&self) -> Values<'_> {
        Values::from(&self.colors)
    }

    /// How many colours there are.
    pub fn count(&self, rt: &Runtime) -> Result<u64> {
        let last = rt.reduce("count colors", 0..self.vertices, Max, |it| {
            Some(self.colors.count_and_max(it).1)
        })?;
        Ok(last.map_or(0, |last| last + 1))
    }
}
