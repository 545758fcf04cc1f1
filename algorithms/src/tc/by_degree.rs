//! In order of degree, each triangle is counted at its middle vertex: for each later neighbour,
//! the earlier neighbours that the two share. Only the head of the later one's list is read, up to
//! the middle's own rank.

use tiergraph_graph::{Csr, Simd, VertexId, vectorized};
use tiergraph_runtime::Runtime;

use super::order::{ByDegree, Order};
use super::triangles::Triangles;
use crate::Result;

/// A longer list of earlier neighbours is marked in a bitmap and probed, and a shorter one is
/// held in vector registers.
const WORTH_MARKING: usize = 32;

/// A middle vertex, as its earlier neighbours, and one of its later neighbours.
type Pair<'a> = (&'a [VertexId], VertexId);

pub(super) fn triangles(
    rt: &Runtime,
    edges: &Csr,
    order: &ByDegree,
    simd: Simd,
) -> Result<Triangles> {
    let (own_node, words) = (rt.memory().for_worker(), edges.vertex_count().div_ceil(64));
    let mut workers = rt.try_per_worker(|| own_node.zeroed(words).map(|marks| (0, marks)))?;
    rt.do_blocks_with("intersect", edges.blocks(), &mut workers, |(total, marks), block| {
        vectorized!(simd, {
            let mut marks = Marks { bits: marks, marked: &[] };
            let rows = block
                .map(|vertex| vertex as VertexId)
                .map(|middle| ((middle, order.earlier(middle)), edges.offsets().edges(middle)));
            edges.filter_edges(
                rows,
                |(middle, earlier), other, _| {
                    (order.precedes(middle, other) & !earlier.is_empty(), (earlier, other))
                },
                |pairs| *total += vectorized!(simd, count(order.lists(), pairs, &mut marks, simd)),
            );
            marks.mark(&[]);
        });
    })?;
    Ok(Triangles { total: workers.iter().map(|worker| worker.0).sum(), per_vertex: None })
}

#[inline(always)]
fn count<'a>(lists: &Csr, pairs: &[Pair<'a>], marks: &mut Marks<'a, '_>, simd: Simd) -> u64 {
    let mut found = 0;
    for (&(earlier, _), list) in lists.scan_with(pairs, |pair| pair.1, &[] as &[()]) {
        let list = &lists.targets()[list];
        found += match earlier.len() {
            ..=WORTH_MARKING => simd.count_common(list, earlier),
            _ => simd.count_members(list, marks.mark(earlier)),
        };
    }
    found as u64
}

/// A bit for each rank, set for those of one list.
struct Marks<'a, 'b> {
    bits: &'b mut [u64],
    marked: &'a [VertexId],
}

impl<'a> Marks<'a, '_> {
    /// Marks `ranks` in place of the last ones, and returns the bits up to the greatest.
    #[inline(always)]
    fn mark(&mut self, ranks: &'a [VertexId]) -> &[u64] {
        if !std::ptr::eq(self.marked, ranks) {
            self.marked.iter().for_each(|&rank| self.bits[rank as usize / 64] = 0);
            ranks.iter().for_each(|&rank| self.bits[rank as usize / 64] |= 1 << (rank % 64));
            self.marked = ranks;
        }
        &self.bits[..ranks.last().map_or(0, |&last| last as usize / 64 + 1)]
    }
}
