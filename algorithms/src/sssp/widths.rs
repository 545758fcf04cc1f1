//! Running a variant with distances of the narrowest type that holds them.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use tiergraph_graph::{VertexId, Weight};
use tiergraph_runtime::Min;

use super::errors::{TOO_FAR, negative_weight};
use super::length::Length;
use super::options::Variant;
use super::search::{Search, Tentative};
use super::{delta_stepping, dense};
use crate::Result;
use crate::distances::Lengths;

impl Search<'_> {
    /// Tries each integer type that holds the likely `reach`, until one holds every path.
    pub(super) fn narrowest<W: Weight>(&self, weights: &[W], reach: f64) -> Result<Lengths> {
        if reach < u16::MAX.into()
            && let Some(lengths) = self.attempt::<W, u16>(weights)?
        {
            return Ok(lengths);
        }
        if reach < u32::MAX.into()
            && let Some(lengths) = self.attempt::<W, u32>(weights)?
        {
            return Ok(lengths);
        }
        self.widest::<W, u64>(weights)
    }

    pub(super) fn widest<W: Weight, D: Length>(&self, weights: &[W]) -> Result<Lengths> {
        if !W::TYPE.is_integer() {
            self.refuse_negative(weights)?;
        }
        self.attempt::<W, D>(weights)?.ok_or(TOO_FAR)
    }

    /// The distances, unless one of them is too large for `D`.
    fn attempt<W: Weight, D: Length>(&self, weights: &[W]) -> Result<Option<Lengths>> {
        let Self { rt, edges, source, .. } = *self;
        let distance = rt.atomic_array(edges.vertex_count(), D::UNREACHED)?;
        distance[source].store(D::ZERO);
        let state = Tentative { distance, overflowed: AtomicBool::new(false) };
        match self.variant {
            Variant::Dense => dense::relax(self, weights, &state)?,
            _ => delta_stepping::relax(self, weights, &state)?,
        }
        // A path that was ignored matters only if nothing else reached its end.
        let is_reached = |vertex: VertexId| state.distance[vertex].load() < D::UNREACHED;
        let is_cut_off = |&from: &VertexId| {
            is_reached(from) && !edges.neighbors(from).iter().copied().all(is_reached)
        };
        let first_cut = || {
            rt.reduce("overflow", edges.blocks(), Min, |block| {
                block.map(|it| it as VertexId).find(is_cut_off)
            })
        };
        let is_whole = !state.overflowed.load(Relaxed) || first_cut()?.is_none();
        Ok(is_whole.then(|| D::erase(state.distance)))
    }

    fn refuse_negative<W: Weight>(&self, weights: &[W]) -> Result<()> {
        let first = self.rt.reduce("negative weights", 0..weights.len(), Min, |mut block| {
            block.find(|&position| weights[position].to_f64() < 0.0)
        })?;
        let Some(position) = first else { return Ok(()) };
        let ends = [self.edges.offsets().owner(position), self.edges.targets()[position]];
        Err(negative_weight(self.rt, self.graph, ends, weights[position].to_f64()))
    }
}
