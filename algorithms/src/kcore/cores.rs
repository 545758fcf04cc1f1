//! The answer.

use tiergraph_graph::VertexId;
use tiergraph_runtime::{Max, NarrowArray, Runtime, Sum};

use crate::Result;

/// The core number of each vertex, or whether it is in one core.
#[derive(Debug)]
pub struct Cores {
    /// The core numbers; for one `k`, numbers that reach `k` just where those do.
    pub(super) numbers: NarrowArray,
    k: Option<u64>,
    vertices: usize,
}

impl Cores {
    pub(super) fn new(numbers: NarrowArray, k: Option<u64>, vertices: usize) -> Self {
        Self { numbers, k, vertices }
    }

    /// The core number of `vertex`. If one k was asked for, 1 if it is in that core, else 0.
    #[inline]
    pub fn get(&self, vertex: VertexId) -> u64 {
        let number = self.numbers.get(vertex).unwrap_or(0);
        self.k.map_or(number, |k| u64::from(number >= k))
    }

    /// The greatest value of [`Cores::get`], and how many vertices have a value above 0.
    pub fn extent(&self, rt: &Runtime) -> Result<(u64, usize)> {
        let (most, members) = rt.reduce("extent", 0..self.vertices, (Max, Sum), |block| {
            let values = block.map(|vertex| self.get(vertex as VertexId));
            (values.clone().max(), values.filter(|&value| value > 0).count())
        })?;
        Ok((most.unwrap_or(0), members))
    }
}
