//! The edges in memory, as batches.

use std::ops::Range;

use tiergraph_graph::{Csr, Graph, Result, Undirected, VertexId, Weight, Weights, with_weights};
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use crate::Along;
use crate::batch::{Batch, DUE, Side, Sink};
use crate::set::Active;

pub(crate) struct Resident<'a> {
    rt: &'a Runtime,
    edges: Lists<'a>,
    weights: Option<&'a Weights>,
    batches: PerWorker<Batch>,
}

enum Lists<'a> {
    One(&'a Csr),
    Both(Undirected<'a>),
}

/// The stored form of `weight`, with zeros above.
pub(crate) fn bits_of<W: Weight>(weight: &W) -> u64 {
    let mut bytes = [0; 8];
    bytes[..size_of::<W>()].copy_from_slice(bytemuck::bytes_of(weight));
    u64::from_le_bytes(bytes)
}

impl<'a> Resident<'a> {
    pub(crate) fn new(rt: &'a Runtime, graph: &'a Graph, side: Side) -> Result<Self> {
        let edges = match side.along {
            Along::Outgoing => Lists::One(graph.outgoing(rt)?),
            Along::Incoming => Lists::One(graph.incoming(rt)?),
            Along::Both => Lists::Both(graph.undirected(rt)?),
        };
        let weights = if side.weights.is_some() { graph.weights(rt)? } else { None };
        Ok(Self {
            rt,
            edges,
            weights,
            batches: rt.per_worker(|| Batch { kind: side.weights, ..Batch::new() }),
        })
    }

    /// Gives the edges of the `active` vertices to the workers' `sinks`.
    pub(crate) fn round(
        &mut self,
        active: Active<'_>,
        sinks: &mut PerWorker<&mut Sink<'_>>,
    ) -> Result<()> {
        let edges: &Csr = match &self.edges {
            Lists::One(edges) => edges,
            Lists::Both(edges) => edges,
        };
        let (weights, mut workers) =
            (self.weights, self.batches.iter_mut().zip(sinks.iter_mut()).collect());
        Ok(self.rt.do_blocks_with(
            "scatter",
            edges.blocks(),
            &mut workers,
            |(batch, sink), block| {
                active.for_each(block, |source| {
                    let all = edges.offsets().edges(source as VertexId);
                    for start in all.clone().step_by(DUE) {
                        add(
                            batch,
                            source as VertexId,
                            edges,
                            weights,
                            start..all.end.min(start + DUE),
                        );
                        batch.pass_on(DUE, **sink);
                    }
                });
                batch.pass_on(1, **sink);
            },
        )?)
    }
}

fn add(
    batch: &mut Batch,
    source: VertexId,
    edges: &Csr,
    weights: Option<&Weights>,
    positions: Range<usize>,
) {
    let room = batch.len..batch.len + positions.len();
    batch.len = room.end;
    batch.sources[room.clone()].fill(source);
    batch.targets[room.clone()].copy_from_slice(&edges.targets()[positions.clone()]);
    if let Some(weights) = weights {
        with_weights!(weights, |all| {
            batch.weights[room]
                .iter_mut()
                .zip(&all[positions])
                .for_each(|(bits, it)| *bits = bits_of(it));
        });
    }
}
