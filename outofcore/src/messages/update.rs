//! A message with its target, which is how messages are sorted and logged.

use bytemuck::{Pod, Zeroable};
use tiergraph_graph::VertexId;

/// Several must fit in a page.
pub(crate) const LARGEST_MESSAGE: usize = 1024;

/// A message and the vertex that it is for.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(crate) struct Update<M> {
    pub(crate) target: VertexId,
    pub(crate) message: M,
}
