//! From edges in any order to sorted, simple adjacency.
//!
//! Scattering edges straight to their vertices would miss the cache on each. So they go first to
//! a few hundred bins of consecutive sources, and each bin is then sorted inside the cache.

mod assemble;
mod bins;
mod derived;
mod keys;
mod sort;

use tiergraph_runtime::Runtime;

pub(crate) use self::assemble::{prefix_sums, split};
pub(crate) use self::derived::{renumber, transpose, union};
pub(crate) use self::keys::{EXACT_INTEGERS, Keys, Number};
use self::sort::Key;
use crate::{Csr, Result, VertexId, WeightType, Weights};

/// Edges in a batch, which stays in the second-level cache.
pub(crate) const BATCH: usize = 1 << 14;

/// An edge on its way into a graph.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) source: VertexId,
    pub(crate) target: VertexId,
    /// The weight, as [`Keys`] says.
    pub(crate) key: u64,
}

/// Appends the edges of the batch with the given number.
pub(crate) type Batch<'a> = Box<dyn Fn(usize, &mut Vec<Edge>) -> Result<()> + Sync + 'a>;

/// Edges in batches of similar size. Each batch is asked for twice, and must be the same.
pub(crate) struct Edges<'a> {
    pub(crate) vertices: usize,
    /// About how many there are.
    pub(crate) count: usize,
    /// Each edge also goes the other way.
    pub(crate) mirrored: bool,
    pub(crate) keys: Keys,
    pub(crate) batches: usize,
    pub(crate) batch: Batch<'a>,
}

pub(crate) struct Built {
    pub(crate) edges: Csr,
    pub(crate) weights: Option<Weights>,
    pub(crate) loops_dropped: u64,
    pub(crate) repeats_merged: u64,
}

/// Wide ids stop short of what would overflow in counts of bytes.
pub(crate) const MOST_VERTICES: u64 =
    if VertexId::BITS == 32 { u32::MAX as u64 } else { (1 << 48) - 1 };

/// Says why a graph cannot have `count` vertices, if it cannot.
pub(crate) fn check_vertex_count(count: u64) -> Result<usize, String> {
    let remedy = if VertexId::BITS == 32 { "; build with the feature wide-ids" } else { "" };
    match count {
        0 => Err("the graph is empty: it has no vertices".to_owned()),
        1..=MOST_VERTICES => Ok(count as usize),
        _ => Err(format!("{count} vertices are more than the limit of {MOST_VERTICES}{remedy}")),
    }
}

impl Edges<'_> {
    /// Replaces `batch` with the edges of batch `number`, and says how many self loops it left out.
    pub(crate) fn fetch(&self, number: usize, batch: &mut Vec<Edge>) -> Result<u64> {
        batch.clear();
        (self.batch)(number, batch)?;
        let given = batch.len();
        batch.retain(|edge| edge.source != edge.target);
        Ok((given - batch.len()) as u64)
    }

    /// The number of stored edges that each one makes.
    pub(crate) fn copies(&self) -> usize {
        1 + usize::from(self.mirrored)
    }

    /// Drops self loops, merges repeats (the least weight stays), and sorts.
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
        let (keys, copies) = (self.keys, self.copies());
        let bins = bins::scatter::<K>(rt, self)?;
        let (scattered, loops_dropped) = (bins.targets.len(), bins.loops);
        let (edges, sorted_keys) = sort::sort(rt, bins)?;
        let repeats_merged = ((scattered - edges.targets().len()) / copies) as u64;
        let weights =
            keys.narrowest(rt, &rt.memory().for_edges(edges.vertex_count()), sorted_keys)?;
        Ok(Built { edges, weights, loops_dropped, repeats_merged })
    }
}
