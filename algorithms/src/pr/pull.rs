//! Gauss-Seidel rounds: each vertex sums the latest shares of its in-neighbours, in place.
//!
//! A vertex that read a share before it changed is off by that change, so the error after a round
//! is at most the damping times the round's own change, however the threads interleaved.

use tiergraph_alloc::{AtomicArray, Word};
use tiergraph_graph::{Graph, Offsets, VertexId};
use tiergraph_runtime::{Runtime, Sum};

use super::balance::{Balance, UNKNOWN_RESIDUAL};
use super::{Outcome, Pr, Shares};
use crate::Result;

/// With fewer vertices, shares in double precision fit the cache as well as single ones.
const CACHED_VERTICES: usize = 1 << 16;
/// How many edges ahead a share is prefetched.
const AHEAD: usize = 64;

/// The precision in which shares are kept. Sums are always in double precision.
pub(super) trait Share: Word + Into<f64> {
    /// The relative error of rounding to this type.
    const ROUNDING: f64;

    fn round(value: f64) -> Self;
    fn erase(shares: AtomicArray<Self>) -> Shares;
}

impl Share for f32 {
    const ROUNDING: f64 = Self::EPSILON as f64 / 2.0;

    fn round(value: f64) -> Self {
        value as Self
    }

    fn erase(shares: AtomicArray<Self>) -> Shares {
        Shares::Single(shares.into())
    }
}

impl Share for f64 {
    const ROUNDING: f64 = Self::EPSILON / 2.0;

    fn round(value: f64) -> Self {
        value
    }

    fn erase(shares: AtomicArray<Self>) -> Shares {
        Shares::Double(shares.into())
    }
}

/// The shares of vertices whose ranks are `rank(out-degree)`.
pub(super) fn first_shares<S: Share>(
    rt: &Runtime,
    degrees: &Offsets,
    rank: impl Fn(usize) -> f64 + Sync,
) -> Result<(AtomicArray<S>, Balance)> {
    let vertices = degrees.as_slice().len() - 1;
    let share = AtomicArray::from(rt.memory().zeroed::<S>(vertices)?);
    let balance = rt.reduce("start", 0..vertices, Sum, |block| {
        block.fold(Balance::default(), |balance, vertex| {
            let degree = degrees.degree(vertex as VertexId);
            let own = S::round(rank(degree) / degree.max(1) as f64);
            share[vertex].store(own);
            balance + Balance::of(own.into() * degree.max(1) as f64, degree, 0.0)
        })
    })?;
    Ok((share, balance))
}

pub(super) fn ranks(rt: &Runtime, graph: &Graph, options: &Pr) -> Result<Outcome> {
    if graph.vertex_count() > CACHED_VERTICES && options.tolerance > 16.0 * f32::ROUNDING {
        iterate::<f32>(rt, graph, options)
    } else {
        iterate::<f64>(rt, graph, options)
    }
}

fn iterate<S: Share>(rt: &Runtime, graph: &Graph, options: &Pr) -> Result<Outcome> {
    let (incoming, degrees, vertices) =
        (graph.incoming(rt)?, graph.out_offsets(rt)?, graph.vertex_count());
    let damping = options.damping;
    let (share, mut balance) = first_shares::<S>(rt, degrees, |_| 1.0 / vertices as f64)?;
    let (mut rounds, mut residual) = (0, UNKNOWN_RESIDUAL);
    while residual >= options.tolerance && rounds < options.max_rounds {
        let base = balance.base(damping, vertices);
        balance = rt.reduce("pull", incoming.blocks(), Sum, |block| {
            let (share, sources) = (share.cells(), incoming.targets());
            block.fold(Balance::default(), |balance, vertex| {
                let mut received = 0.0;
                for position in incoming.offsets().edges(vertex as VertexId) {
                    tiergraph_alloc::prefetch(
                        share,
                        sources.get(position + AHEAD).map_or(0, |&it| it as usize),
                    );
                    received += share[sources[position] as usize].load().into();
                }
                let degree = degrees.degree(vertex as VertexId);
                let ways = degree.max(1) as f64;
                let (old, new) =
                    (share[vertex].load().into(), S::round((base + damping * received) / ways));
                share[vertex].store(new);
                balance
                    + Balance::of(
                        new.into() * ways,
                        degree,
                        damping * (new.into() - old).abs() * degree as f64,
                    )
            })
        })?;
        (rounds, residual) = (rounds + 1, balance.residual(base, damping, vertices) + S::ROUNDING);
    }
    Ok(Outcome { shares: S::erase(share), total: balance.total, rounds, residual })
}
