//! Asynchronous delta-stepping: edges are relaxed in rough order of distance, with no rounds
//! (Meyer and Sanders, "Delta-stepping: a parallel single source shortest path algorithm").

use tiergraph_graph::{VertexId, Weight};
use tiergraph_worklists::{Schedule, Worklist};

use super::length::Length;
use super::search::{Search, Tentative};
use crate::Result;

#[derive(Clone, Copy)]
struct Visit<D> {
    vertex: VertexId,
    distance: D,
}

pub(super) fn relax<W: Weight, D: Length>(
    search: &Search<'_>,
    weights: &[W],
    state: &Tentative<D>,
) -> Result<()> {
    let (&Search { rt, edges, source, .. }, bucket) = (search, D::bucket(search.delta));
    let by_distance = Schedule::by_priority(move |visit: &Visit<D>| bucket(visit.distance));
    let mut worklist = Worklist::new(rt, by_distance);
    worklist.lanes()[0].push(Visit { vertex: source, distance: D::ZERO });
    rt.drain("relax", &mut worklist, |visits, work| {
        let (distance, targets) = (state.distance.cells(), edges.targets());
        // A visit is stale if a shorter path was found after it was queued.
        let visits =
            retain(visits, |visit| visit.distance <= distance[visit.vertex as usize].load());
        let prefetch = |_: &Visit<D>, out: std::ops::Range<usize>| {
            targets[out]
                .iter()
                .take(16)
                .for_each(|&next: &VertexId| state.distance.prefetch(next as usize))
        };
        edges.scan_with(
            visits,
            |visit| visit.vertex,
            weights,
            prefetch,
            |visit, out| {
                for (&next, &weight) in targets[out.clone()].iter().zip(&weights[out]) {
                    let through = state.extend(visit.distance, weight);
                    if distance[next as usize].lower(through) {
                        work.push(Visit { vertex: next, distance: through });
                    }
                }
            },
        );
    })?;
    Ok(())
}

/// Moves the items to `keep` to the front, with no branch to hold up the cache misses of the test.
#[inline]
fn retain<T: Copy>(items: &mut [T], keep: impl Fn(&T) -> bool) -> &[T] {
    let mut kept = 0;
    for index in 0..items.len() {
        items[kept] = items[index];
        kept += usize::from(keep(&items[index]));
    }
    &items[..kept]
}
