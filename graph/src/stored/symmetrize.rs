//! Reading a directed stored graph as an undirected one, which need not fit in memory.

use bytemuck::pod_read_unaligned;
use tiergraph_runtime::Runtime;

use super::lists::whole_number;
use super::sections::PIECE;
use super::{Kind, StoredFile};
use crate::build::{BATCH, Edge, Edges, Keys, Number};
use crate::scratch::{SpillArray, SpillIds, Workspace, Writer};
use crate::unsorted::UnsortedGraph;
use crate::weights::is_weight;
use crate::{Origin, Result, Stats, VertexId, WeightType};

impl StoredFile {
    /// The same edges and their reverses. Of two opposite edges, the lighter stays.
    pub(crate) fn symmetrized(self, rt: &Runtime, workspace: &Workspace) -> Result<UnsortedGraph> {
        let &Stats { vertices, arcs, weights: kind, .. } = self.stats();
        let ids = SpillIds::of(workspace, &self.ids(rt)?)?;
        let (sources, width) = (self.sources(workspace)?, self.header.id_bytes as usize);
        let targets =
            self.copy_section(workspace, Kind::OutTargets, width, |it| it < vertices as u64)?;
        let copy = |kind: WeightType| {
            self.copy_section(workspace, Kind::Weights, kind.bytes(), |bits| {
                is_weight(kind.value(bits))
            })
        };
        let weights = kind.map(copy).transpose()?;
        let keys = Keys::holding(kind);
        let batch = Box::new(move |number: usize, batch: &mut Vec<Edge>| {
            let (start, end) = (number * BATCH, arcs.min((number + 1) * BATCH));
            let (sources, targets) =
                (sources.view(start..end)?, targets.view(start * width..end * width)?);
            let edge = |(&source, target)| Edge {
                source,
                target: whole_number(target) as VertexId,
                key: 0,
            };
            batch.extend(sources.iter().zip(targets.chunks_exact(width)).map(edge));
            if let Some((weights, kind)) = weights.as_ref().zip(kind) {
                let weights = weights.view(start * kind.bytes()..end * kind.bytes())?;
                for (edge, bits) in
                    batch.iter_mut().zip(weights.chunks_exact(kind.bytes()).map(whole_number))
                {
                    edge.key = if kind.is_integer() {
                        bits
                    } else {
                        keys.encode(Number::Real(kind.value(bits)))
                    };
                }
            }
            Ok(())
        });
        let origin = Origin { may_lack_entries: false, ..self.origin() };
        let edges = Edges {
            undirected: true,
            ..Edges::new(vertices, arcs, keys, arcs.div_ceil(BATCH), batch)
        };
        Ok(UnsortedGraph {
            input_bytes: self.bytes_read(),
            sources: vec![self.path],
            ..UnsortedGraph::new(edges, ids, origin)
        })
    }

    /// The source of each edge.
    fn sources(&self, workspace: &Workspace) -> Result<SpillArray<VertexId>> {
        let (arcs, kind) = (self.stats().arcs, Kind::OutOffsets);
        let (mut sources, mut begun) = (Writer::new(workspace, arcs, PIECE)?, 0_usize);
        self.summed(kind, |piece| {
            piece.chunks_exact(8).map(pod_read_unaligned::<u64>).try_for_each(|start| {
                let most = if begun == 0 { 0 } else { arcs };
                let is_in_order = (sources.len()..=most).contains(&(start as usize));
                self.require(is_in_order, kind, "is out of order")?;
                let source = [begun.saturating_sub(1) as VertexId];
                begun += 1;
                (sources.len()..start as usize).try_for_each(|_| sources.extend(&source))
            })
        })?;
        self.require(sources.len() == arcs, kind, "is out of order")?;
        sources.finish()
    }

    /// The bytes of a section that has a number of `width` for each edge.
    fn copy_section(
        &self,
        workspace: &Workspace,
        kind: Kind,
        width: usize,
        is_valid: impl Fn(u64) -> bool,
    ) -> Result<SpillArray<u8>> {
        let mut array = SpillArray::with_capacity(workspace, self.stats().arcs * width)?;
        self.summed(kind, |piece| {
            let is_valid = piece.chunks_exact(width).map(whole_number).all(&is_valid);
            self.require(is_valid, kind, "holds impossible values")
                .and_then(|()| array.append(piece))
        })?;
        Ok(array)
    }
}
