//! The answer.

use tiergraph_graph::VertexId;
use tiergraph_runtime::{Max, Runtime};

use crate::Result;
use crate::narrow::Integers;

/// The colour of each vertex.
#[derive(Debug)]
pub struct Colors {
    pub(super) colors: Integers,
    pub(super) vertices: usize,
}

impl Colors {
    /// The colour of `vertex`. They count from 0.
    #[inline]
    pub fn get(&self, vertex: VertexId) -> u64 {
        self.colors.get(vertex).unwrap_or(u64::MAX)
    }

    /// How many colours there are.
    pub fn count(&self, rt: &Runtime) -> Result<u64> {
        let last =
            rt.reduce("count colors", 0..self.vertices, Max, |it| Some(self.colors.extent(it).1))?;
        Ok(last.map_or(0, |last| last + 1))
    }
}
