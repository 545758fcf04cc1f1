//! What the variants share.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use tiergraph_alloc::AtomicArray;
use tiergraph_graph::{Csr, Graph, VertexId, Weight};
use tiergraph_runtime::Runtime;

use super::length::Length;
use super::options::Variant;

/// One search, before the types of its weights and distances are known.
pub(super) struct Search<'a> {
    pub(super) rt: &'a Runtime,
    pub(super) graph: &'a Graph,
    pub(super) edges: &'a Csr,
    pub(super) source: VertexId,
    pub(super) variant: Variant,
    pub(super) delta: f64,
    pub(super) typical_weight: f64,
}

/// The distances so far, which the variants lower.
pub(super) struct Tentative<D: Length> {
    pub(super) distance: AtomicArray<D>,
    /// Some path was too long for `D`, and was ignored.
    pub(super) overflowed: AtomicBool,
}

impl<D: Length> Tentative<D> {
    /// Notes whether a path of `length` overflows along an edge of one of `weights`. With narrow
    /// weights and a length that is far from the limit, none needs a look.
    #[inline(always)]
    pub(super) fn watch<W: Weight>(&self, length: D, weights: &[W]) {
        let overflows = |weight: &W| length.plus(*weight) == D::UNREACHED;
        if overflows(&W::MAX) && weights.iter().any(overflows) && !self.overflowed.load(Relaxed) {
            self.overflowed.store(true, Relaxed);
        }
    }
}
