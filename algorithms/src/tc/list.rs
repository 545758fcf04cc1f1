//! The triangles at each vertex, for which each must be listed and not just counted.

use tiergraph_alloc::AtomicArray;
use tiergraph_graph::{Csr, VertexId};
use tiergraph_runtime::Runtime;

use super::Triangles;
use super::order::{Order, by_vertex};
use crate::Result;

pub(super) fn triangles(rt: &Runtime, edges: &Csr, order: &impl Order) -> Result<Triangles> {
    let by_rank: AtomicArray<u64> = rt.atomic_array(edges.vertex_count(), 0)?;
    let mut scratch = rt.per_worker(|| (0, Vec::new()));
    rt.do_blocks_with("list triangles", edges.blocks(), &mut scratch, |(total, shared), block| {
        for middle in block.map(|vertex| vertex as VertexId) {
            let earlier = order.earlier(middle);
            shared.clear();
            shared.resize(earlier.len(), 0_u64);
            let credit =
                |rank: VertexId, count: u64| _ = (count > 0).then(|| by_rank[rank].add(count));
            for &last in
                edges.neighbors(middle).iter().filter(|&&other| order.precedes(middle, other))
            {
                let (list, mut i, mut j, mut count) = (order.lists().neighbors(last), 0, 0, 0);
                while let (Some(a), Some(b)) = (earlier.get(i), list.get(j)) {
                    shared[i] += u64::from(a == b);
                    count += u64::from(a == b);
                    (i, j) = (i + usize::from(a <= b), j + usize::from(b <= a));
                }
                credit(order.rank(last), count);
            }
            earlier.iter().zip(shared.iter()).for_each(|(&first, &count)| credit(first, count));
            credit(order.rank(middle), shared.iter().sum());
            *total += shared.iter().sum::<u64>();
        }
    })?;
    let total = scratch.iter().map(|worker| worker.0).sum();
    Ok(Triangles { total, per_vertex: Some(by_vertex(rt, order, &by_rank)?) })
}
