//! Asynchronous peeling: a vertex that falls below k takes one from each neighbour's degree.
//!
//! While much of the graph falls at once, it is cheaper for the survivors to count one another
//! in a bitmap than to be told of each loss.

use tiergraph_alloc::AtomicArray;
use tiergraph_graph::{Csr, Simd, VertexId};
use tiergraph_runtime::{Runtime, Sum};
use tiergraph_worklists::{Bitmap, Schedule, Unordered, Worklist};

use crate::Result;
use crate::narrow::{Integers, Unsigned};

/// How many tests of a bitmap cost as much as one atomic change of a degree.
const TESTS_PER_UPDATE: usize = 12;

/// For each vertex of the k-core its degree there, and for every other a number below `k`.
pub(super) fn degrees_left<D: Unsigned>(rt: &Runtime, edges: &Csr, k: u64) -> Result<Integers> {
    let (vertices, simd) = (edges.vertex_count(), Simd::detect());
    let degree = AtomicArray::<D>::from(rt.memory().zeroed(vertices)?);
    // The vertices that `degree` counts, unless that is all; and those of them that reach k.
    let mut counted: Option<Bitmap> = None;
    let mut kept = loop {
        let kept = Bitmap::new(&rt.memory(), vertices)?;
        let members = counted.as_mut().map(|set| &*set.words_mut());
        let (staying, falling) = rt.reduce("count", edges.blocks(), (Sum, Sum), |block| {
            let (degree, mut work) = (degree.cells(), [0, 0]);
            for word in block.start / 64..block.end.div_ceil(64) {
                let all = u64::MAX >> (64 * word + 64).saturating_sub(vertices);
                let mut stay = 0;
                for vertex in tiergraph_worklists::Ones::new(
                    64 * word as VertexId,
                    members.map_or(all, |set| set[word]),
                ) {
                    let all = edges.degree(vertex);
                    let left = members
                        .map_or(all, |set| simd.count_members(edges.neighbors(vertex), set))
                        as u64;
                    degree[vertex as usize].store(D::narrow(left));
                    stay |= u64::from(left >= k) << (vertex % 64);
                    work = [work[0] + all, work[1] + if left < k { all } else { 0 }];
                }
                kept.words()[word].store(stay);
            }
            (work[0] - work[1], work[1])
        })?;
        if falling * TESTS_PER_UPDATE <= staying + vertices {
            break kept;
        }
        counted = Some(kept);
    };

    let mut fallen = Worklist::new(rt, Schedule::lifo());
    let kept = &*kept.words_mut();
    rt.do_blocks_with("find fallen", 0..kept.len(), fallen.lanes(), |lane, words| {
        for word in words {
            let all = u64::MAX >> (64 * word + 64).saturating_sub(vertices);
            let gone = counted.as_ref().map_or(all, |set| set.words()[word].load()) & !kept[word];
            tiergraph_worklists::Ones::new(64 * word as VertexId, gone)
                .for_each(|vertex| lane.push(vertex));
        }
    })?;
    cascade(rt, edges, &degree, k, &mut fallen)?;
    Ok(D::erase(degree))
}

/// Removes the `fallen` vertices, and each that this takes below `k`, whose degree then stays
/// at `k - 1`.
pub(super) fn cascade<D: Unsigned>(
    rt: &Runtime,
    edges: &Csr,
    degree: &AtomicArray<D>,
    k: u64,
    fallen: &mut Worklist<VertexId, Unordered>,
) -> Result<()> {
    rt.drain("peel", fallen, |vertices, work| {
        let degree = degree.cells();
        edges.scan(vertices, |_, neighbors| {
            for &other in neighbors {
                let before = degree[other as usize]
                    .update(|left| (left.into() >= k).then(|| D::narrow(left.into() - 1)));
                if before.map(D::into) == Some(k) {
                    work.push(other);
                }
            }
        });
    })?;
    Ok(())
}
