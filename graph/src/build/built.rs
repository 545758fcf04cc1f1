//! The steps of building, in order, and what they give.

use tiergraph_alloc::{LargeArray, Placing};
use tiergraph_runtime::Runtime;

use super::edges::Edges;
use super::entry::Entry;
use super::keys::Keys;
use super::presorted::Presorted;
use super::sort_key::Key;
use super::{bins, sort};
use crate::{Csr, Result, WeightType, Weights};

pub(crate) struct Built {
    pub(crate) edges: Csr,
    pub(crate) weights: Option<Weights>,
    /// What was to be kept of the loops and repeats, in order.
    pub(crate) entries: LargeArray<Entry>,
    pub(crate) loops_dropped: u64,
    pub(crate) repeats_merged: u64,
}

impl Edges<'_> {
    /// Drops self loops, merges repeats, and sorts.
    pub(crate) fn build(self, rt: &Runtime) -> Result<Built> {
        match self.keys {
            Keys::Absent => self.build_with::<u8>(rt),
            Keys::Integers { at_most } => match WeightType::holding(at_most) {
                WeightType::U8 => self.build_with::<u8>(rt),
                WeightType::U64 => self.build_with::<u64>(rt),
                _ => self.build_with::<u32>(rt),
            },
            Keys::Reals => self.build_with::<u64>(rt),
        }
    }

    fn build_with<K: Key>(self, rt: &Runtime) -> Result<Built> {
        let (keys, keep, copies) = (self.keys, self.keep, self.copies());
        let (merging, memory) = (self.merging(), rt.memory().for_edges(self.vertices));
        if let Some(presorted) = Presorted::find(rt, &self)? {
            let (edges, sorted_keys) = presorted.copy::<K>(rt, &self)?;
            drop(self);
            let (weights, entries) = (keys.narrowest(rt, &memory, sorted_keys)?, memory.zeroed(0)?);
            return Ok(Built {
                edges,
                weights,
                entries,
                loops_dropped: presorted.loops,
                repeats_merged: 0,
            });
        }
        let bins = bins::scatter::<K>(rt, self)?;
        let loops_dropped = bins.loops;
        let scattered = bins.targets.len() - keep.sorted_loops(loops_dropped);
        let (edges, sorted_keys, entries) = sort::sort(rt, bins, merging)?;
        let repeats_merged = ((scattered - edges.targets().len()) / copies) as u64;
        let weights = keys.narrowest(rt, &memory, sorted_keys)?;
        Ok(Built { edges, weights, entries, loops_dropped, repeats_merged })
    }
}
