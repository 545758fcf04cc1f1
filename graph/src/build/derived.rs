//! Adjacency that is derived from other adjacency.

use tiergraph_runtime::Runtime;

use super::assemble::assemble_csr;
use super::{BATCH, Built, Edge, Edges, Keys, Number};
use crate::{Csr, Result, VertexId, Weight, Weights, with_weights};

/// The edges with their weights, each between the ends that `ends(source, target)` gives.
fn moved<'a>(
    edges: &'a Csr,
    weights: Option<&'a Weights>,
    ends: impl Fn(VertexId, VertexId) -> (VertexId, VertexId) + Sync + 'a,
) -> Edges<'a> {
    let (keys, arcs) = (Keys::holding(weights.map(Weights::weight_type)), edges.targets().len());
    let batch = Box::new(move |number: usize, batch: &mut Vec<Edge>| {
        let (all, before) = (number * BATCH..arcs.min((number + 1) * BATCH), batch.len());
        for (source, positions) in edges.offsets().within(all.clone()) {
            batch.extend(edges.targets()[positions].iter().map(|&target| {
                let (source, target) = ends(source, target);
                Edge { source, target, key: 0 }
            }));
        }
        if let Some(weights) = weights {
            let placed = batch[before..].iter_mut().zip(all);
            placed.for_each(|(edge, position)| edge.key = keys.encode(weight(weights, position)));
        }
        Ok(())
    });
    Edges::new(edges.vertex_count(), arcs, keys, arcs.div_ceil(BATCH), batch)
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
fn weight(weights: &Weights, position: usize) -> Number {
    match weights.weight_type().is_integer() {
        true => Number::Integer(with_weights!(weights, |array| array[position].to_u64())),
        false => Number::Real(weights.get(position)),
    }
}

/// For each vertex, its neighbours in either of `a` and `b`.
pub(crate) fn union(rt: &Runtime, a: &Csr, b: &Csr) -> Result<Csr> {
    let simd = crate::Simd::detect();
    let degree = |v| a.degree(v) + b.degree(v) - simd.count_common(a.neighbors(v), b.neighbors(v));
    assemble_csr(rt, a.vertex_count(), degree, |vertex, merged| {
        let (a, b, mut i, mut j) = (a.neighbors(vertex), b.neighbors(vertex), 0, 0);
        for slot in merged {
            let (x, y) = (*a.get(i).unwrap_or(&VertexId::MAX), *b.get(j).unwrap_or(&VertexId::MAX));
            *slot = x.min(y);
            (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
        }
    })
}
