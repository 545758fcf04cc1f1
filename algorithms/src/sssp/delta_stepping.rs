//! Asynchronous delta-stepping: edges are relaxed in rough order of distance, with no rounds
//! (Meyer and Sanders, "Delta-stepping: a parallel single source shortest path algorithm").
//!
//! Where there is a [`Horizon`], the search first ignores every path that passes it. The few
//! vertices that are left beyond it then look along their own edges, and the search goes on.

use tiergraph_graph::{Sieve, VertexId, Weight, retain};
use tiergraph_worklists::{Schedule, Worklist};

use super::horizon::Horizon;
use super::length::Length;
use super::search::{Search, Tentative};
use crate::Result;

/// Visits in a chunk. Prefetching starts afresh with each, so they are large.
const CHUNK: u32 = 1024;

#[derive(Clone, Copy, Default)]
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
    let (distance, targets) = (state.distance.cells(), edges.targets());
    let by_distance = Schedule::by_priority(move |visit: &Visit<D>| bucket(visit.distance));
    let at = |visit: &Visit<D>| visit.vertex as usize;
    let mut worklist = Worklist::new(rt, by_distance.chunk(CHUNK));
    let drain = |worklist: &mut Worklist<Visit<D>, _>, horizon: &Horizon<D>| {
        rt.drain("relax", worklist, |visits, work| {
            let limit = horizon.limit();
            // A visit is stale if a shorter path was found after it was queued.
            let visits = retain(visits, distance, at, |visit, best| {
                (visit.distance <= best.load()) & (visit.distance < limit)
            });
            let mut offers = Sieve::new(targets, |offers: &mut [Visit<D>]| {
                for &mut offer in
                    retain(offers, distance, at, |offer, best| offer.distance < best.load())
                {
                    if distance[at(&offer)].lower(offer.distance) {
                        work.push(offer);
                    }
                }
            });
            for (visit, out) in edges.scan_with(visits, |visit| visit.vertex, weights) {
                horizon.observe(&out, visit.distance);
                state.watch(visit.distance, &weights[out.clone()]);
                let through = |position: usize| visit.distance.plus(weights[position]);
                offers.sift(
                    out,
                    |_, at| through(at) < limit,
                    |vertex, at| Visit { vertex, distance: through(at) },
                );
            }
            offers.finish();
        })
    };

    let horizon = Horizon::for_search(search);
    worklist.lanes()[0].push(Visit { vertex: source, distance: D::ZERO });
    drain(&mut worklist, &horizon)?;
    let limit = horizon.limit();
    if limit < D::UNREACHED {
        rt.do_blocks_with("cross horizon", edges.blocks(), worklist.lanes(), |work, block| {
            let is_beyond = |&vertex: &VertexId| {
                distance[vertex as usize].load() >= limit && edges.degree(vertex) > 0
            };
            let beyond: Vec<VertexId> =
                block.map(|vertex| vertex as VertexId).filter(is_beyond).collect();
            for (&vertex, around) in edges.scan_with(&beyond, |&vertex| vertex, weights) {
                targets[around.clone()]
                    .iter()
                    .for_each(|&other| state.distance.prefetch(other as usize));
                let offers = targets[around.clone()].iter().zip(&weights[around]);
                let offers =
                    offers.map(|(&other, &weight)| distance[other as usize].load().plus(weight));
                let least =
                    offers.fold(distance[vertex as usize].load(), |a, b| if b < a { b } else { a });
                if least < D::UNREACHED {
                    distance[vertex as usize].store(least);
                    work.push(Visit { vertex, distance: least });
                }
            }
        })?;
        drain(&mut worklist, &Horizon::none())?;
    }
    Ok(())
}
