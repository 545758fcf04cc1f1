//! Rounds that follow the outgoing edges of the frontier.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use tiergraph_alloc::LargeVec;
use tiergraph_runtime::{Blocks, Runtime, Sum};
use tiergraph_worklists::{Bitmap, Frontier, PerWorker};

use super::EdgeMap;
use crate::{Csr, Error, Result, VertexId};

/// Vertices in a block of a sparse frontier: enough to fill the prefetching stages.
const SPARSE_GRAIN: usize = 128;
/// Vertices in a block of a dense frontier, most of which are not active.
const DENSE_GRAIN: usize = 4096;
/// A longer list of edges is cut into tiles of this size, which all workers share.
const TILE: usize = 1 << 13;

impl EdgeMap<'_> {
    pub(super) fn push_visit(
        &mut self,
        name: &'static str,
        reached: impl Fn(VertexId) + Sync,
    ) -> Result<()> {
        let (targets, visited) = (self.outgoing.targets(), &self.visited);
        let lists = self.previous.refill_sparse(self.rt);
        let claim = |found: &mut LargeVec<VertexId>, _, edges: Range<usize>| {
            targets[edges]
                .iter()
                .filter(|&&it| visited.insert(it))
                .try_for_each(|&it| found.push(it))
        };
        // `reached` runs after a whole block, where no atomic claim waits for its cache misses.
        let report = |found: &[VertexId]| found.iter().for_each(|&vertex| reached(vertex));
        spread(self.rt, name, self.outgoing, &self.frontier, lists, claim, report)
    }

    pub(super) fn push_update(
        &mut self,
        name: &'static str,
        update: impl Fn(VertexId, VertexId, usize) -> bool + Sync,
    ) -> Result<()> {
        let (rt, outgoing, frontier) = (self.rt, self.outgoing, &self.frontier);
        let updated = |source: VertexId, edges: Range<usize>| {
            let update = &update;
            let edges = outgoing.targets()[edges.clone()].iter().copied().zip(edges);
            edges.filter(move |&(target, at)| update(source, target, at)).map(|edge| edge.0)
        };
        if frontier.bitmap().is_some() {
            return self.previous.refill_dense(rt, |next| {
                let mut unused = rt.try_per_worker(|| LargeVec::new(&rt.memory()))?;
                let mark = |_: &mut LargeVec<VertexId>, source, edges| {
                    updated(source, edges).for_each(|target| _ = next.insert(target));
                    Ok(())
                };
                spread(rt, name, outgoing, frontier, &mut unused, mark, |_| ())?;
                Ok(rt.reduce("frontier size", 0..next.words().len(), Sum, |words| {
                    next.count(words)
                })?)
            });
        }
        let queued = match &mut self.queued {
            Some(queued) => &*queued,
            none => none.insert(Bitmap::new(&rt.memory(), outgoing.vertex_count())?),
        };
        let enqueue = |found: &mut LargeVec<VertexId>, source, edges| {
            updated(source, edges).filter(|&it| queued.insert(it)).try_for_each(|it| found.push(it))
        };
        spread(rt, name, outgoing, frontier, self.previous.refill_sparse(rt), enqueue, |_| ())?;
        let next = &self.previous;
        Ok(rt.do_blocks("unmark", 0..next.len(), |block| {
            next.slices(block).flatten().for_each(|&it| queued.words()[it as usize / 64].store(0));
        })?)
    }
}

/// Calls `follow` with the worker's list, each active vertex, and the positions of its edges or
/// of a tile of them. After each block, `report` gets what was added to the list.
fn spread(
    rt: &Runtime,
    name: &'static str,
    outgoing: &Csr,
    frontier: &Frontier,
    lists: &mut PerWorker<LargeVec<VertexId>>,
    follow: impl Fn(&mut LargeVec<VertexId>, VertexId, Range<usize>) -> tiergraph_alloc::Result<()>
    + Sync,
    report: impl Fn(&[VertexId]) + Sync,
) -> Result<()> {
    let tiles = Mutex::new(Vec::new());
    let expand = |list: &mut LargeVec<VertexId>, vertices: &[VertexId]| -> Result<()> {
        let (before, mut outcome) = (list.len(), Ok(()));
        outgoing.scan_with(
            vertices,
            |&vertex| vertex,
            &[] as &[()],
            |_, _| (),
            |&source, edges| {
                if edges.len() > TILE {
                    let tile = |start: usize| (source, start..edges.end.min(start + TILE));
                    let mut tiles = tiles.lock().unwrap_or_else(PoisonError::into_inner);
                    tiles.extend(edges.clone().step_by(TILE).map(tile));
                } else if let Err(error) = follow(list, source, edges) {
                    outcome = Err(error);
                }
            },
        );
        report(&list[before..]);
        Ok(outcome?)
    };
    match frontier.bitmap() {
        Some(active) => {
            let blocks = Blocks::grain(0..outgoing.vertex_count(), DENSE_GRAIN);
            rt.try_blocks_with(name, blocks, lists, |list, block| {
                expand(list, &active.present(block).collect::<Vec<VertexId>>())
            })?;
        }
        None => {
            let blocks = Blocks::grain(0..frontier.len(), SPARSE_GRAIN);
            rt.try_blocks_with(name, blocks, lists, |list, block| {
                frontier.slices(block).try_for_each(|vertices| expand(list, vertices))
            })?;
        }
    }
    let tiles = tiles.into_inner().unwrap_or_else(PoisonError::into_inner);
    if !tiles.is_empty() {
        rt.try_map_with("hub tiles", tiles, lists, |list, (source, edges)| {
            let before = list.len();
            follow(list, source, edges).map(|()| report(&list[before..])).map_err(Error::from)
        })?;
    }
    Ok(())
}
