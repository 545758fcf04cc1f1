//! Residual push (Whang et al., "Scalable Data-Driven PageRank: Algorithms, System Issues, and
//! Lessons Learned").
//!
//! A vertex's residual is what its equation is off by. It adds that to its rank and passes the
//! damped part on. Only vertices with a residual that matters are active in a round.

use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::{Runtime, Sum};

use super::options::Pr;
use super::ranks::{Outcome, Shares};
use super::totals::{Totals, UNKNOWN_RESIDUAL};
use crate::Result;

/// A vertex is active if its residual for each edge is above this fraction of the mean.
const ACTIVE: f64 = 0.1;

pub(super) fn ranks(rt: &Runtime, graph: &Graph, options: &Pr) -> Result<Outcome> {
    let (edges, vertices, damping) = (graph.outgoing(rt)?, graph.vertex_count(), options.damping);
    let (share, residual_of) = (rt.atomic_array(vertices, 0.0)?, rt.atomic_array(vertices, 0.0)?);
    let fanout = |vertex: usize| edges.degree(vertex as VertexId).max(1) as f64;
    let push = |vertex: usize, amount: f64| {
        let each = amount / fanout(vertex);
        share[vertex].store(share[vertex].load() + each);
        edges
            .neighbors(vertex as VertexId)
            .iter()
            .for_each(|&next| residual_of[next].add(damping * each));
    };
    let mut base = 0.0;
    // Moves to the base that keeps the sum of the ranks, and measures the residuals against it.
    let mut rebase = || -> Result<Totals> {
        let totals = rt.reduce("totals", 0..vertices, Sum, |block| {
            let own = |it: usize| {
                Totals::of(share[it].load() * fanout(it), edges.degree(it as VertexId), 0.0)
            };
            block.map(own).fold(Totals::default(), |a, b| a + b)
        })?;
        let rise = totals.base(damping, vertices)
            - std::mem::replace(&mut base, totals.base(damping, vertices));
        let error = rt.reduce("residuals", 0..vertices, Sum, |block| {
            let cells = &residual_of.cells()[block];
            cells
                .iter()
                .inspect(|it| it.store(it.load() + rise))
                .map(|it| f64::abs(it.load()))
                .sum()
        })?;
        Ok(Totals { error, ..totals })
    };

    let start = 1.0 / vertices as f64;
    rt.do_all("start", edges.blocks(), |vertex| {
        residual_of[vertex].add(-start);
        push(vertex, start);
    })?;
    let (mut totals, mut rounds) = (rebase()?, 0);
    while totals.error / totals.total >= options.tolerance && rounds < options.max_rounds {
        let threshold = ACTIVE * totals.error / (edges.targets().len() + vertices) as f64;
        rt.do_all("push", edges.blocks(), |vertex| {
            if f64::abs(residual_of[vertex].load()) > threshold * fanout(vertex) {
                push(vertex, residual_of[vertex].swap(0.0));
            }
        })?;
        (totals, rounds) = (rebase()?, rounds + 1);
    }
    let residual = UNKNOWN_RESIDUAL.min(totals.error / totals.total);
    Ok(Outcome { shares: Shares::Double(share.into()), total: totals.total, rounds, residual })
}
