//! Edges that come in order, as those of a matrix and of many files do, and so need only be copied.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use tiergraph_alloc::{LargeArray, Placing};
use tiergraph_runtime::Runtime;

use super::assemble::split;
use super::edges::{Edge, Edges, Keep};
use super::keys::Keys;
use super::sort_key::Key;
use crate::{Csr, Offsets, Result, VertexId};

/// A batch whose edges rise strictly.
#[derive(Clone, Copy)]
struct Run {
    batch: usize,
    len: usize,
    first: (VertexId, VertexId),
    last: (VertexId, VertexId),
}

/// The batches that have any edges, each of which follows the one before.
pub(super) struct Presorted {
    runs: Vec<Run>,
    pub(super) loops: u64,
}

fn ends(edge: &Edge) -> (VertexId, VertexId) {
    (edge.source, edge.target)
}

impl Presorted {
    /// There is none unless `edges` are directed, in order and distinct. It stops at the first that is not.
    pub(super) fn find(rt: &Runtime, edges: &Edges<'_>) -> Result<Option<Self>> {
        let is_unsorted = AtomicBool::new(edges.undirected);
        let batches = (0..edges.batches).take_while(|_| !is_unsorted.load(Relaxed));
        let found =
            rt.try_map_with("check order", batches, &mut rt.per_worker(Vec::new), |own, batch| {
                if is_unsorted.load(Relaxed) {
                    return Ok((None, 0));
                }
                let loops = edges.fetch(batch, own)?;
                let rises = own.windows(2).fold(true, |all, it| all & is_before(&it[0], &it[1]));
                if !rises || (loops > 0 && edges.keep == Keep::RepeatsAndLoops) {
                    is_unsorted.store(true, Relaxed);
                }
                let run = |(first, last)| Run {
                    batch,
                    len: own.len(),
                    first: ends(first),
                    last: ends(last),
                };
                Result::<_>::Ok((own.first().zip(own.last()).map(run), loops))
            })?;
        let runs = Vec::from_iter(found.iter().filter_map(|it| it.0));
        let is_sorted = !is_unsorted.into_inner() && runs.is_sorted_by(|a, b| a.last < b.first);
        Ok(is_sorted.then(|| Self { runs, loops: found.iter().map(|it| it.1).sum() }))
    }

    /// The same `edges`, and their keys.
    pub(super) fn copy<K: Key>(
        &self,
        rt: &Runtime,
        edges: &Edges<'_>,
    ) -> Result<(Csr, LargeArray<K>)> {
        let (memory, lens) =
            (rt.memory().for_edges(edges.vertices), self.runs.iter().map(|it| it.len));
        let total: usize = lens.clone().sum();
        let mut offsets = rt.array_in(&memory, edges.vertices + 1, |_| total as u64)?;
        let mut targets = memory.unspecified(total)?;
        let mut keys = memory.unspecified(if edges.keys == Keys::Absent { 0 } else { total })?;
        // A run sets the offsets of the vertices after the last source of the one before, up to its own last.
        let starts = self.runs.iter().scan((0, 0), |next, run| {
            Some(std::mem::replace(next, (run.last.0 as usize + 1, next.1 + run.len as u64)))
        });
        let rows = self
            .runs
            .iter()
            .zip(starts.clone())
            .map(|(run, start)| run.last.0 as usize + 1 - start.0);
        let lists = split(&mut targets, lens.clone()).zip(split(&mut keys, lens));
        let parts = self.runs.iter().zip(starts).zip(split(&mut offsets, rows)).zip(lists);
        rt.try_map_with("copy edges", parts, &mut rt.per_worker(Vec::new), |own, part| {
            let (((run, (first_vertex, position)), offsets), (targets, keys)) = part;
            edges.fetch(run.batch, own)?;
            targets.iter_mut().zip(&*own).for_each(|(slot, edge)| *slot = edge.target);
            keys.iter_mut().zip(&*own).for_each(|(slot, edge)| *slot = K::narrow(edge.key));
            set_offsets(offsets, own, first_vertex, position);
            Result::<_>::Ok(())
        })?;
        Ok((Csr::new(Offsets::new(offsets), targets), keys))
    }
}

#[inline]
fn is_before(a: &Edge, b: &Edge) -> bool {
    (a.source < b.source) | ((a.source == b.source) & (a.target < b.target))
}

/// Sets the `offsets` of the vertices from `first_vertex` to the last source of `edges`, which start at
/// `position`. It has no branch on where a list ends.
fn set_offsets(offsets: &mut [u64], edges: &[Edge], first_vertex: usize, position: u64) {
    let own = edges.partition_point(|edge| (edge.source as usize) < first_vertex);
    for (at, edge) in edges.iter().enumerate().skip(own).rev() {
        offsets[edge.source as usize - first_vertex] = position + at as u64;
    }
    offsets.iter_mut().rev().fold(u64::MAX, |next, offset| {
        *offset = next.min(*offset);
        *offset
    });
}
