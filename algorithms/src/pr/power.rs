//! Synchronous rounds from equal ranks, for results that must match other systems round by round.

use tiergraph_alloc::AtomicArray;
use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::{Runtime, Sum};

use super::ranks::{Outcome, Shares};
use super::totals::{Totals, UNKNOWN_RESIDUAL};
use crate::Result;

pub(super) fn ranks(rt: &Runtime, graph: &Graph, damping: f64, rounds: u32) -> Result<Outcome> {
    let (incoming, degrees, vertices) =
        (graph.incoming(rt)?, graph.out_offsets(rt)?, graph.vertex_count());
    let (degree, first) =
        (|vertex: usize| degrees.degree(vertex as VertexId), 1.0 / vertices as f64);
    let mut share =
        AtomicArray::from(rt.array_from(vertices, |vertex| first / degree(vertex).max(1) as f64)?);
    let mut totals = rt.reduce("start", 0..vertices, Sum, |block| {
        block.fold(Totals::default(), |totals, vertex| {
            totals + Totals::of(first, degree(vertex), 0.0)
        })
    })?;
    let mut next: AtomicArray<f64> = rt.atomic_array(vertices, 0.0)?;
    for _ in 0..rounds {
        let (base, old) = (totals.base(damping, vertices), &*share.as_mut_slice());
        totals = rt.reduce("pull", incoming.blocks(), Sum, |block| {
            block.fold(Totals::default(), |totals, vertex| {
                let received: f64 =
                    incoming.neighbors(vertex as VertexId).iter().map(|&it| old[it as usize]).sum();
                let (rank, degree) = (base + damping * received, degree(vertex));
                let fanout = degree.max(1) as f64;
                next[vertex].store(rank / fanout);
                totals + Totals::of(rank, degree, (rank - old[vertex] * fanout).abs())
            })
        })?;
        std::mem::swap(&mut share, &mut next);
    }
    let residual = if rounds == 0 { UNKNOWN_RESIDUAL } else { damping * totals.error };
    Ok(Outcome { shares: Shares::Double(share.into()), total: totals.total, rounds, residual })
}
