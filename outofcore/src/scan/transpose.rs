//! The incoming edges with their weights, which only the outgoing ones are stored with.

use std::path::PathBuf;

use bytemuck::{Pod, Zeroable};
use tiergraph_graph::{Result, VertexId, sort_externally};
use tiergraph_runtime::Runtime;

use super::Scan;
use crate::batch::{Batch, CAPACITY};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
struct Reversed {
    target: VertexId,
    source: VertexId,
    weight: u64,
}

/// Gives `take` the reverses of the `outgoing` edges, in order, by the external sort of import.
pub(super) fn transpose(
    rt: &Runtime,
    mut outgoing: Scan,
    folders: &[PathBuf],
    take: &mut dyn FnMut(&Batch) -> Result<()>,
) -> Result<()> {
    let mut batch = Batch::new();
    let produce = |edges: &mut Vec<Reversed>| {
        let reverse = |(source, target, weight)| Reversed { target, source, weight };
        edges.extend(outgoing.advance()?.into_iter().flat_map(Batch::edges).map(reverse));
        Ok(())
    };
    let sorted = |edges: &[Reversed]| {
        edges.chunks(CAPACITY).try_for_each(|edges| {
            batch.len = 0;
            edges.iter().for_each(|edge| batch.push(edge.target, edge.source, edge.weight));
            take(&batch)
        })
    };
    sort_externally(rt, rt.memory().room() as usize, folders, produce, sorted).map(drop)
}
