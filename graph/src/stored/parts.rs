//! The edges of a stored graph, each part validated as it is read, and against those before it.

use std::num::Wrapping;

use tiergraph_alloc::{FrozenArray, Memory, Placing, Windowing};
use tiergraph_runtime::{Runtime, Sum};

use super::sections::piece_starts;
use super::validators::{PossibleWeights, Rising, SortedLists, StoredVertex};
use super::{EdgeHash, Kind, Side, StoredFile};
use crate::{Csr, Offsets, Result, Stats, VertexId, Weight, WeightType, Weights, vectorized};

impl StoredFile {
    pub(crate) fn offsets(&self, rt: &Runtime, side: Side) -> Result<Offsets> {
        let ([kind, _], &Stats { vertices, max_degree, hub, .. }) = (side.kinds(), self.stats());
        let most = if side == Side::Out { max_degree } else { vertices - 1 } as u64;
        self.guard(|| {
            let (starts, _) = self.edge_array(rt, kind, |_| self.rising(most))?;
            self.check_starts(&rt.memory(), kind, &starts, most, self.header.arcs)?;
            let offsets = Offsets::new(starts);
            let has_hub = side == Side::In || offsets.degree(hub) == max_degree;
            self.require(has_hub, kind, "does not go with the header").map(|()| offsets)
        })
    }

    pub(super) fn rising(&self, most: u64) -> Rising {
        Rising { most, simd: self.simd }
    }

    /// Checks that `starts`, which rise by up to `most` within each piece, do so from 0 to `end`.
    pub(super) fn check_starts(
        &self,
        memory: &Memory,
        kind: Kind,
        starts: &[u64],
        most: u64,
        end: u64,
    ) -> Result<()> {
        let rises = |first: usize| self.rising(most).allows(starts[first - 1], starts[first]);
        let all_rise = piece_starts(starts).inspect(|_| memory.evict_windows()).all(rises);
        let ends_well = starts[0] == 0 && starts.last() == Some(&end);
        self.require(all_rise && ends_well, kind, "is out of order")
    }

    /// The edges of `side`. `out_offsets` are those of the outgoing edges.
    pub(crate) fn edges(&self, rt: &Runtime, side: Side, out_offsets: &Offsets) -> Result<Csr> {
        let offsets = if side == Side::Out { out_offsets.clone() } else { self.offsets(rt, side)? };
        let [_, kind] = side.kinds();
        self.guard(|| {
            let (targets, hash) = match self.header.id_bytes {
                own if own as usize == size_of::<VertexId>() => self.targets(rt, side, &offsets),
                4 => self.converted::<u32>(rt, side, &offsets),
                _ => self.converted::<u64>(rt, side, &offsets),
            }?;
            self.hashes[side as usize].get_or_init(|| hash);
            let agree = match self.hashes.each_ref().map(|hash| hash.get()) {
                _ if !self.stats().directed => hash == 0,
                [Some(out), Some(into)] => out == into,
                [None, _] => self.have_degrees(rt, &targets, out_offsets)?,
                [_, None] => true,
            };
            self.require(agree, kind, "has an edge that the other direction lacks")?;
            Ok(Csr::new(offsets, targets))
        })
    }

    fn targets<V: StoredVertex>(
        &self,
        rt: &Runtime,
        side: Side,
        offsets: &Offsets,
    ) -> Result<(FrozenArray<V>, EdgeHash)> {
        let (starts, [_, kind], hasher) = (offsets.as_slice(), side.kinds(), self.hasher.of(side));
        let validator = |first: usize| SortedLists::new(starts, first, hasher, self.simd);
        let (targets, hash) = self.edge_array(rt, kind, validator)?;
        let is_list_start = |first: usize| starts.binary_search(&(first as u64)).is_ok();
        let rises = piece_starts(&targets)
            .all(|first| targets[first - 1] < targets[first] || is_list_start(first));
        self.require(rises, kind, "is out of order").map(|()| (targets, hash))
    }

    /// The targets that a build with the other width of vertex stored.
    fn converted<V: StoredVertex>(
        &self,
        rt: &Runtime,
        side: Side,
        offsets: &Offsets,
    ) -> Result<(FrozenArray<VertexId>, EdgeHash)> {
        let (stored, hash) = self.targets::<V>(rt, side, offsets)?;
        let memory = rt.memory().for_edges(self.stats().vertices);
        Ok((rt.array_in(&memory, stored.len(), |at| stored[at].into() as VertexId)?.into(), hash))
    }

    /// Whether each vertex is among the `sources` of the incoming edges as often as `offsets` say.
    fn have_degrees(&self, rt: &Runtime, sources: &[VertexId], offsets: &Offsets) -> Result<bool> {
        let hash = |vertex: VertexId| self.hasher.hash_vertex(vertex.into());
        let found = rt.reduce("check", 0..sources.len(), Sum, |block| {
            vectorized!(self.simd, sources[block].iter().map(|&it| hash(it)).sum::<Wrapping<u64>>())
        })?;
        let expected = rt.reduce("check", 0..self.stats().vertices, Sum, |block| {
            let share = |vertex: VertexId| hash(vertex) * Wrapping(offsets.degree(vertex) as u64);
            block.map(|vertex| share(vertex as VertexId)).sum::<Wrapping<u64>>()
        })?;
        Ok(found == expected)
    }

    /// The weights, if there are any. Those of `undirected` edges must be the same both ways.
    pub(crate) fn weights(
        &self,
        rt: &Runtime,
        undirected: Option<&Csr>,
    ) -> Result<Option<Weights>> {
        let read = |kind: WeightType| match kind {
            WeightType::U8 => self.weights_as(rt, undirected).map(Weights::U8),
            WeightType::U16 => self.weights_as(rt, undirected).map(Weights::U16),
            WeightType::U32 => self.weights_as(rt, undirected).map(Weights::U32),
            WeightType::U64 => self.weights_as(rt, undirected).map(Weights::U64),
            WeightType::F32 => self.weights_as(rt, undirected).map(Weights::F32),
            WeightType::F64 => self.weights_as(rt, undirected).map(Weights::F64),
        };
        self.guard(|| self.stats().weights.map(read).transpose())
    }

    fn weights_as<W: Weight>(&self, rt: &Runtime, edges: Option<&Csr>) -> Result<FrozenArray<W>> {
        let validator = |first: usize| PossibleWeights::new(edges, first, self.hasher, self.simd);
        let (weights, hash) = self.edge_array(rt, Kind::Weights, validator)?;
        let fault = "differs between the two directions of an edge";
        self.require(hash == 0, Kind::Weights, fault).map(|()| weights)
    }
}
