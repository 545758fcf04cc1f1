//! The answer, and the sizes of its components.

use tiergraph_alloc::{AtomicArray, LargeArray};
use tiergraph_graph::VertexId;
use tiergraph_runtime::{Max, Runtime, Sum};

use crate::Result;

/// One pass over the labels counts at least this many components, however short memory is.
const FEWEST_COUNTS: usize = 1 << 16;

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
        // Where memory is short, the labels are counted a range at a time.
        let (room, mut largest) = (rt.memory().room() as usize / 2 / size_of::<VertexId>(), 0);
        for start in vertices.clone().step_by(room.max(FEWEST_COUNTS)) {
            let sizes: AtomicArray<VertexId> =
                rt.atomic_array(room.max(FEWEST_COUNTS).min(labels.len() - start), 0)?;
            rt.do_blocks("component sizes", start..labels.len(), |block| {
                for run in labels[block].chunk_by(|a, b| a == b) {
                    let size = sizes.cells().get((run[0] as usize).wrapping_sub(start));
                    size.inspect(|size| size.add(run.len() as VertexId));
                }
            })?;
            let most = rt.reduce("largest", 0..sizes.cells().len(), Max, |block| {
                block.map(|it| sizes[it].load()).max()
            })?;
            largest = largest.max(most.unwrap_or(0) as usize);
        }
        Ok((count, largest))
    }
}
