//! Each triangle is counted at its middle vertex: for each later neighbour, the earlier
//! neighbours that the two share. Only the head of the later one's list is read, up to the
//! middle's own rank.

use std::ops::Range;

use tiergraph_alloc::{AtomicArray, LargeArray};
use tiergraph_graph::{Csr, Simd, VertexId};
use tiergraph_runtime::Runtime;

use super::Triangles;
use super::order::{Order, by_vertex};
use crate::Result;

/// A longer list of earlier neighbours is marked in a bitmap and probed, and a shorter one is
/// compared directly, a vector at a time.
const WORTH_MARKING: usize = 16;
/// Pairs that are gathered before they are intersected, so that prefetching runs far ahead.
const BATCH: usize = 1024;

/// One worker's count, and its memory.
struct Counter {
    triangles: u64,
    /// A bit for each rank; all zero between middles.
    marks: LargeArray<u64>,
    /// The later neighbours of some middles, end to end.
    later: Vec<VertexId>,
}

/// A middle vertex, whose later neighbours end at `end` of [`Counter::later`].
struct Middle<'a> {
    earlier: &'a [VertexId],
    end: usize,
}

pub(super) fn triangles(
    rt: &Runtime,
    edges: &Csr,
    order: &impl Order,
    simd: Simd,
    per_vertex: bool,
) -> Result<Triangles> {
    let (memory, vertices) =
        (rt.memory().preferring(tiergraph_alloc::Placement::Inherit), edges.vertex_count());
    if per_vertex {
        return at_each_vertex(rt, edges, order);
    }
    let counter = |marks| Counter { triangles: 0, marks, later: Vec::new() };
    let mut counters = rt.try_per_worker(|| memory.zeroed(vertices.div_ceil(64)).map(counter))?;
    rt.do_blocks_with("intersect", edges.blocks(), &mut counters, |counter, block| {
        simd.run(
            #[inline(always)]
            || counter.count(order, simd, block),
        );
    })?;
    Ok(Triangles {
        total: counters.iter().map(|counter| counter.triangles).sum(),
        per_vertex: None,
    })
}

impl Counter {
    #[inline(always)]
    fn count(&mut self, order: &impl Order, simd: Simd, mut block: Range<usize>) {
        let mut middles = Vec::new();
        while !block.is_empty() {
            self.later.clear();
            middles.clear();
            while self.later.len() < BATCH
                && let Some(vertex) = block.next()
            {
                let start = self.later.len();
                let earlier = order.split(vertex as VertexId, &mut self.later);
                if earlier.is_empty() || self.later.len() == start {
                    self.later.truncate(start);
                } else {
                    middles.push(Middle { earlier, end: self.later.len() });
                }
            }
            self.intersect(order.lists(), simd, &middles);
        }
    }

    #[inline(always)]
    fn intersect(&mut self, lists: &Csr, simd: Simd, middles: &[Middle<'_>]) {
        let (mut ahead, mut start, mut found) = (lists.prefetching(&self.later), 0, 0);
        for &Middle { earlier, end } in middles {
            let later = ahead.by_ref().take(end - std::mem::replace(&mut start, end));
            if earlier.len() <= WORTH_MARKING {
                for list in later {
                    found += simd.count_common(list, earlier);
                }
                continue;
            }
            let marks = &mut self.marks[..=earlier[earlier.len() - 1] as usize / 64];
            earlier.iter().for_each(|&rank| marks[rank as usize / 64] |= 1 << (rank % 64));
            for list in later {
                found += simd.count_members(list, marks);
            }
            earlier.iter().for_each(|&rank| marks[rank as usize / 64] = 0);
        }
        self.triangles += found as u64;
    }
}

/// Lists each triangle, to credit its three vertices.
fn at_each_vertex(rt: &Runtime, edges: &Csr, order: &impl Order) -> Result<Triangles> {
    let by_rank: AtomicArray<u64> = rt.atomic_array(edges.vertex_count(), 0)?;
    let mut scratch = rt.per_worker(|| (0, Vec::new(), Vec::new()));
    rt.do_blocks_with(
        "list triangles",
        edges.blocks(),
        &mut scratch,
        |(total, later, shared), block| {
            for middle in block.map(|vertex| vertex as VertexId) {
                later.clear();
                let earlier = order.split(middle, later);
                shared.clear();
                shared.resize(earlier.len(), 0_u64);
                let credit =
                    |rank: VertexId, count: u64| _ = (count > 0).then(|| by_rank[rank].add(count));
                for &last in later.iter() {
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
        },
    )?;
    let total = scratch.iter().map(|worker| worker.0).sum();
    Ok(Triangles { total, per_vertex: Some(by_vertex(rt, order, &by_rank)?) })
}
