//! Clustering in a directed graph. Each triangle is listed once, without direction, and gives each
//! of its vertices one arc, or two if the opposite side is mutual.

use tiergraph_alloc::LargeArray;
use tiergraph_graph::{Graph, Simd, VertexId, assemble_csr, vectorized};
use tiergraph_runtime::Runtime;

use super::clustering::coefficient;
use crate::Result;
use crate::tc::{ByDegree, Order, count_each_common};

pub(super) fn coefficients(rt: &Runtime, graph: &Graph) -> Result<LargeArray<f64>> {
    let (merged, simd) = (graph.undirected(rt)?, Simd::detect());
    let (edges, outgoing, incoming) = (&*merged, graph.outgoing(rt)?, graph.incoming(rt)?);
    let order = ByDegree::new(rt, edges)?;
    let mutual = |vertex: VertexId| {
        let (order, into) = (&order, incoming.neighbors(vertex));
        let earlier =
            outgoing.neighbors(vertex).iter().filter(move |&&it| order.precedes(it, vertex));
        earlier.filter(|it| into.binary_search(it).is_ok()).map(|&it| order.rank(it))
    };
    // The ranks of the earlier neighbours that have an edge each way.
    let mutual = assemble_csr(
        rt,
        edges.vertex_count(),
        |it| mutual(it).count(),
        |vertex, list| {
            list.iter_mut().zip(mutual(vertex)).for_each(|(slot, rank)| *slot = rank);
            list.sort_unstable();
        },
    )?;
    let arcs = rt.atomic_array(edges.vertex_count(), 0_u64)?;
    let add = |rank: VertexId, count: u64| _ = (count > 0).then(|| arcs[rank].add(count));
    let mut counts = rt.per_worker(|| [Vec::new(), Vec::new()]);
    rt.do_blocks_with("list triangles", edges.blocks(), &mut counts, |counts, block| {
        for middle in block.map(|vertex| vertex as VertexId) {
            let (firsts, rank, mut own) = (order.earlier(middle), order.rank(middle), 0);
            for shared in counts.iter_mut() {
                shared.clear();
                shared.resize(firsts.len(), 0);
            }
            for &last in edges.neighbors(middle).iter().filter(|&&it| order.precedes(middle, it)) {
                let (list, both_ways) = (order.earlier(last), mutual.neighbors(last));
                let shared = &mut counts[usize::from(both_ways.binary_search(&rank).is_ok())];
                vectorized!(simd, {
                    let found = count_each_common(firsts, list, shared);
                    own += found + simd.count_common(firsts, both_ways) as u64;
                    add(
                        order.rank(last),
                        found + simd.count_common(mutual.neighbors(middle), list) as u64,
                    );
                });
            }
            add(rank, own);
            for (index, &first) in firsts.iter().enumerate() {
                add(first, counts[0][index] + 2 * counts[1][index]);
            }
        }
    })?;
    Ok(rt.array_from(edges.vertex_count(), |vertex| {
        coefficient(arcs[order.rank(vertex as VertexId)].load(), edges.degree(vertex as VertexId))
    })?)
}
