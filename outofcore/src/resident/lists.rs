//! The edges in memory, as batches.

use std::ops::Range;

use tiergraph_graph::{Csr, Graph, Result, Undirected, VertexId, Weights, with_weights};
use tiergraph_runtime::Runtime;

use crate::Along;
use crate::edges::{Batch, DUE, Selection, Sink, bits_of};
use crate::vertices::Active;

/// The edges of one selection.
pub(super) struct Lists<'a> {
    edges: Csrs<'a>,
    weights: Option<&'a Weights>,
}

enum Csrs<'a> {
    One(&'a Csr),
    /// The incoming edges, and the outgoing ones that have their weights.
    Transposed(&'a Csr, &'a Csr),
    Merged(Undirected<'a>),
    Two([&'a Csr; 2]),
}

impl<'a> Lists<'a> {
    pub(super) fn new(rt: &'a Runtime, graph: &'a Graph, selection: Selection) -> Result<Self> {
        let edges = match selection.along {
            _ if selection.is_transposed() => {
                Csrs::Transposed(graph.incoming(rt)?, graph.outgoing(rt)?)
            }
            Along::Outgoing => Csrs::One(graph.outgoing(rt)?),
            Along::Incoming => Csrs::One(graph.incoming(rt)?),
            Along::Both => Csrs::Merged(graph.undirected(rt)?),
            Along::Each => Csrs::Two([graph.outgoing(rt)?, graph.incoming(rt)?]),
        };
        Ok(Self {
            edges,
            weights: if selection.weights.is_some() { graph.weights(rt)? } else { None },
        })
    }

    pub(super) fn main(&self) -> &Csr {
        match &self.edges {
            Csrs::One(edges) | Csrs::Transposed(edges, _) | Csrs::Two([edges, _]) => edges,
            Csrs::Merged(edges) => edges,
        }
    }

    /// Gives `sink` the edges of those `sources` that are `active`, in order of source.
    pub(super) fn read(
        &self,
        sources: Range<usize>,
        active: Active<'_>,
        batch: &mut Batch,
        sink: &mut Sink<'_>,
    ) {
        let second = if let Csrs::Two([_, edges]) = self.edges { Some(edges) } else { None };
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
        let (span, targets) =
            (batch.len..batch.len + positions.len(), &edges.targets()[positions.clone()]);
        batch.len = span.end;
        batch.sources[span.clone()].fill(source);
        batch.targets[span.clone()].copy_from_slice(targets);
        let Some(weights) = self.weights else { return };
        with_weights!(weights, |all| {
            let places = batch.weights[span].iter_mut();
            let Csrs::Transposed(_, outgoing) = self.edges else {
                return places.zip(&all[positions]).for_each(|(bits, it)| *bits = bits_of(it));
            };
            for (bits, &from) in places.zip(targets) {
                let index = outgoing.neighbors(from).partition_point(|&to| to < source);
                *bits = all.get(outgoing.offsets().edges(from).start + index).map_or(0, bits_of);
            }
        });
    }
}
