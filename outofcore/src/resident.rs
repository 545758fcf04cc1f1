//! The edges in memory, as batches.

use std::ops::Range;

use tiergraph_alloc::Pod;
use tiergraph_graph::{Csr, Graph, Result, Undirected, VertexId, Weights, with_weights};
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use crate::Along;
use crate::batch::{Batch, DUE, Side, Sink};
use crate::set::Active;

pub(crate) struct Resident<'a> {
    rt: &'a Runtime,
    lists: Lists<'a>,
    batches: PerWorker<Batch>,
}

/// The edges of one side.
pub(crate) struct Lists<'a> {
    edges: Sides<'a>,
    weights: Option<&'a Weights>,
}

enum Sides<'a> {
    One(&'a Csr),
    /// The incoming edges, and the outgoing ones that have their weights.
    Transposed(&'a Csr, &'a Csr),
    Merged(Undirected<'a>),
    Two([&'a Csr; 2]),
}

/// The stored form of `weight`, with zeros above.
pub(crate) fn bits_of<W: Pod>(weight: &W) -> u64 {
    let mut bytes = [0; 8];
    bytes[..size_of::<W>()].copy_from_slice(bytemuck::bytes_of(weight));
    u64::from_le_bytes(bytes)
}

impl<'a> Resident<'a> {
    pub(crate) fn new(rt: &'a Runtime, graph: &'a Graph, side: Side) -> Result<Self> {
        Ok(Self { rt, lists: Lists::new(rt, graph, side)?, batches: rt.per_worker(Batch::new) })
    }

    /// Gives the edges of the `active` vertices to the workers' `sinks`.
    pub(crate) fn round(
        &mut self,
        active: Active<'_>,
        sinks: &mut PerWorker<&mut Sink<'_>>,
    ) -> Result<()> {
        let (lists, mut workers) =
            (&self.lists, self.batches.iter_mut().zip(sinks.iter_mut()).collect());
        let read = |(batch, sink): &mut (&mut Batch, &mut &mut Sink<'_>), block| {
            lists.read(block, active, batch, **sink);
        };
        Ok(self.rt.do_blocks_with("scatter", lists.main().blocks(), &mut workers, read)?)
    }
}

impl<'a> Lists<'a> {
    pub(crate) fn new(rt: &'a Runtime, graph: &'a Graph, side: Side) -> Result<Self> {
        let edges = match side.along {
            _ if side.is_transposed() => {
                Sides::Transposed(graph.incoming(rt)?, graph.outgoing(rt)?)
            }
            Along::Outgoing => Sides::One(graph.outgoing(rt)?),
            Along::Incoming => Sides::One(graph.incoming(rt)?),
            Along::Both => Sides::Merged(graph.undirected(rt)?),
            Along::Each => Sides::Two([graph.outgoing(rt)?, graph.incoming(rt)?]),
        };
        Ok(Self { edges, weights: if side.weights.is_some() { graph.weights(rt)? } else { None } })
    }

    fn main(&self) -> &Csr {
        match &self.edges {
            Sides::One(edges) | Sides::Transposed(edges, _) | Sides::Two([edges, _]) => edges,
            Sides::Merged(edges) => edges,
        }
    }

    /// Gives `sink` the edges of those `sources` that are `active`, in order of source.
    pub(crate) fn read(
        &self,
        sources: Range<usize>,
        active: Active<'_>,
        batch: &mut Batch,
        sink: &mut Sink<'_>,
    ) {
        let second = if let Sides::Two([_, edges]) = self.edges { Some(edges) } else { None };
        batch.kind = self.weights.map(Weights::weight_type);
        active.for_each(sources, |source| {
            for edges in [self.main()].into_iter().chain(second) {
                let all = edges.offsets().edges(source as VertexId);
                for start in all.clone().step_by(DUE) {
                    self.add(batch, source as VertexId, edges, start..all.end.min(start + DUE));
                    batch.pass_on(DUE, sink);
                }
            }
        });
        batch.pass_on(1, sink);
    }

    fn add(&self, batch: &mut Batch, source: VertexId, edges: &Csr, positions: Range<usize>) {
        let (room, targets) =
            (batch.len..batch.len + positions.len(), &edges.targets()[positions.clone()]);
        batch.len = room.end;
        batch.sources[room.clone()].fill(source);
        batch.targets[room.clone()].copy_from_slice(targets);
        let Some(weights) = self.weights else { return };
        with_weights!(weights, |all| {
            let places = batch.weights[room].iter_mut();
            let Sides::Transposed(_, outgoing) = self.edges else {
                return places.zip(&all[positions]).for_each(|(bits, it)| *bits = bits_of(it));
            };
            for (bits, &from) in places.zip(targets) {
                let index = outgoing.neighbors(from).partition_point(|&to| to < source);
                *bits = all.get(outgoing.offsets().edges(from).start + index).map_or(0, bits_of);
            }
        });
    }
}
