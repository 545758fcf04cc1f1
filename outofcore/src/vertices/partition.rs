//! The vertices that an engine owns, and totals over those of all engines that share a graph.

use std::ops::Range;

use tiergraph_alloc::Pod;
use tiergraph_graph::Result;

pub(crate) trait Partition: Send + Sync {
    /// The vertices whose states are here. The first is a multiple of [`GROUP`](super::GROUP).
    fn vertices(&self) -> Range<usize>;

    /// What every partition passes as `own`, joined in order of vertex. All must call it together.
    fn all_gather(&self, own: &[u8]) -> Result<Vec<u8>>;
}

impl dyn Partition + '_ {
    /// The values of all partitions as one. Each partition gets the same result.
    pub(crate) fn all_reduce<T: Pod>(&self, own: T, combine: impl Fn(T, T) -> T) -> Result<T> {
        let all = self.all_gather(bytemuck::bytes_of(&own))?;
        let values = all.chunks(size_of::<T>().max(1)).map(bytemuck::pod_read_unaligned);
        Ok(values.reduce(combine).unwrap_or(own))
    }
}

/// The only partition of a graph of this many vertices.
pub(crate) struct WholeGraph(pub(crate) usize);

impl Partition for WholeGraph {
    fn vertices(&self) -> Range<usize> {
        0..self.0
    }

    fn all_gather(&self, own: &[u8]) -> Result<Vec<u8>> {
        Ok(own.to_vec())
    }
}
