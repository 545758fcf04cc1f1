//! Each vertex sums its own row.

use tiergraph_alloc::{Atomic, LargeArray, prefetch};
use tiergraph_graph::{Csr, VertexId};
use tiergraph_runtime::Runtime;

use crate::Result;

/// A value is fetched this many edges ahead.
const AHEAD: usize = 48;

/// The product, where the edge at a position has `weight(position)`.
pub(super) fn multiply(
    rt: &Runtime,
    edges: &Csr,
    vector: Option<&[f64]>,
    weight: impl Fn(usize) -> f64 + Sync,
) -> Result<LargeArray<f64>> {
    let (mut values, targets) = (rt.memory().unspecified(edges.vertex_count())?, edges.targets());
    let cells = Atomic::<u64>::from_mut_slice(bytemuck::cast_slice_mut(&mut values));
    rt.do_all("multiply", edges.blocks(), |vertex| {
        let row = edges.offsets().edges(vertex as VertexId);
        let sum = match vector {
            None => row.fold(0.0, |sum, position| sum + weight(position)),
            Some(vector) => row.fold(0.0, |sum, position| {
                targets.get(position + AHEAD).inspect(|&&later| prefetch(vector, later as usize));
                sum + weight(position) * vector[targets[position] as usize]
            }),
        };
        cells[vertex].store(sum.to_bits());
    })?;
    Ok(values)
}
