//! Adjacency that is derived from other adjacency.

use std::num::Wrapping;

use tiergraph_runtime::{Runtime, Sum};

use super::{Built, Edge, Edges, Keys, Number};
use crate::random::mix;
use crate::{Csr, Offsets, Result, VertexId, Weight, Weights, with_weights};

/// Edges in a batch, which stays in the second-level cache.
const BATCH: usize = 1 << 14;

/// The edges of rows that `offsets` delimits, where `edge(source, position)` gives each.
fn from_rows<'a>(
    offsets: &'a Offsets,
    keys: Keys,
    edge: impl Fn(VertexId, usize) -> Edge + Sync + 'a,
) -> Edges<'a> {
    let vertices = offsets.as_slice().len() - 1;
    let arcs = offsets.as_slice()[vertices] as usize;
    let batch = Box::new(move |number: usize, batch: &mut Vec<Edge>| {
        for (source, positions) in offsets.within(number * BATCH..arcs.min((number + 1) * BATCH)) {
            batch.extend(positions.map(|position| edge(source, position)));
        }
        Ok(())
    });
    Edges { vertices, count: arcs, mirrored: false, keys, batches: arcs.div_ceil(BATCH), batch }
}

pub(crate) fn from_triples(
    rt: &Runtime,
    vertices: usize,
    mirrored: bool,
    triples: &[(VertexId, VertexId, f64)],
) -> Result<Built> {
    let keys =
        if triples.iter().all(|triple| triple.2 == 1.0) { Keys::Absent } else { Keys::Reals };
    let edge = move |&(source, target, weight)| Edge {
        source,
        target,
        key: keys.encode(Number::new(weight)),
    };
    let batch = Box::new(move |number: usize, batch: &mut Vec<Edge>| {
        batch.extend(triples[number * BATCH..].iter().take(BATCH).map(edge));
        Ok(())
    });
    let count = triples.len();
    Edges { vertices, count, mirrored, keys, batches: count.div_ceil(BATCH), batch }.build(rt)
}

/// The edges with their weights, each between the ends that `ends(source, target)` gives.
fn moved<'a>(
    edges: &'a Csr,
    weights: Option<&'a Weights>,
    ends: impl Fn(VertexId, VertexId) -> (VertexId, VertexId) + Sync + 'a,
) -> Edges<'a> {
    let keys = Keys::holding(weights.map(Weights::weight_type));
    from_rows(edges.offsets(), keys, move |source, position| {
        let (source, target) = ends(source, edges.targets()[position]);
        Edge { source, target, key: keys.encode(number(weights, position)) }
    })
}

/// The same edges, reversed.
pub(crate) fn transpose(rt: &Runtime, edges: &Csr, weights: Option<&Weights>) -> Result<Built> {
    moved(edges, weights, |source, target| (target, source)).build(rt)
}

/// The same edges, with vertex `v` now numbered `place[v]`.
pub(crate) fn renumber(
    rt: &Runtime,
    edges: &Csr,
    weights: Option<&Weights>,
    place: &[VertexId],
) -> Result<Built> {
    moved(edges, weights, |source, target| (place[source as usize], place[target as usize]))
        .build(rt)
}

#[inline]
fn number(weights: Option<&Weights>, position: usize) -> Number {
    match weights {
        None => Number::Integer(1),
        Some(weights) if weights.weight_type().is_integer() => {
            Number::Integer(with_weights!(weights, |array| array[position].to_u64()))
        }
        Some(weights) => Number::Real(weights.get(position)),
    }
}

/// For each vertex, its neighbours in either of `a` and `b`.
pub(crate) fn union(rt: &Runtime, a: &Csr, b: &Csr) -> Result<Csr> {
    let simd = crate::Simd::detect();
    let degree = |v| a.degree(v) + b.degree(v) - simd.count_common(a.neighbors(v), b.neighbors(v));
    Csr::assemble(rt, a.vertex_count(), degree, |vertex, merged| {
        let (a, b, mut i, mut j) = (a.neighbors(vertex), b.neighbors(vertex), 0, 0);
        for slot in merged {
            let (x, y) = (*a.get(i).unwrap_or(&VertexId::MAX), *b.get(j).unwrap_or(&VertexId::MAX));
            *slot = x.min(y);
            (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
        }
    })
}

/// The part of one edge in the hash of a set of edges, which is the sum of these.
#[inline]
pub(crate) fn edge_hash(source: u64, target: u64, weight: Number) -> Wrapping<u64> {
    let key = match weight {
        Number::Integer(value) => value,
        real => real.real_key(),
    };
    Wrapping(mix(mix(mix(source) ^ target) ^ key))
}

/// Hashes of the set of edges and of the set of their reverses. Equal sets have equal hashes,
/// and unequal ones almost never do.
pub(crate) fn fingerprints(
    rt: &Runtime,
    edges: &Csr,
    weights: Option<&Weights>,
) -> Result<(u64, u64)> {
    let (forward, backward) =
        rt.reduce("fingerprint", 0..edges.targets().len(), (Sum, Sum), |block| {
            let mut sums = (Wrapping(0), Wrapping(0));
            for (source, positions) in edges.offsets().within(block) {
                for position in positions {
                    let (from, to) = (source.into(), edges.targets()[position].into());
                    let weight = number(weights, position);
                    sums.0 += edge_hash(from, to, weight);
                    sums.1 += edge_hash(to, from, weight);
                }
            }
            sums
        })?;
    Ok((forward.0, backward.0))
}
