//! The answer, and the sizes of its components.

use tiergraph_alloc::{AtomicArray, LargeArray};
use tiergraph_graph::VertexId;
use tiergraph_runtime::{Max, Runtime, Sum};

use crate::Result;

/// The component of each vertex.
#[derive(Debug)]
pub struct Components {
    pub(super) labels: LargeArray<VertexId>,
    /// A vertex that is likely to be in the largest.
    pub(super) hub: VertexId,
}

impl Components {
    /// For each vertex, the first vertex of its component.
    pub fn labels(&self) -> &[VertexId] {
        &self.labels
    }

    /// The number of components, and the number of vertices in the largest.
    pub fn census(&self, rt: &Runtime) -> Result<(usize, usize)> {
        let (labels, vertices) = (self.labels(), 0..self.labels.len());
        let likely = labels[self.hub as usize];
        let (count, size) =
            rt.reduce("count components", vertices.clone(), (Sum, Sum), |block| {
                let firsts =
                    block.clone().filter(|&vertex| labels[vertex] as usize == vertex).count();
                (firsts, labels[block].iter().filter(|&&label| label == likely).count())
            })?;
        // Each other component has a vertex, so there may be too few left for any to be larger.
        if 2 * size + count >= labels.len() + 2 {
            return Ok((count, size));
        }
        let sizes: AtomicArray<VertexId> = rt.atomic_array(labels.len(), 0)?;
        rt.do_blocks("component sizes", vertices.clone(), |block| {
            labels[block]
                .chunk_by(|a, b| a == b)
                .for_each(|run| sizes[run[0]].add(run.len() as VertexId));
        })?;
        let largest =
            rt.reduce("largest", vertices, Max, |block| block.map(|it| sizes[it].load()).max())?;
        Ok((count, largest.unwrap_or(0) as usize))
    }
}
