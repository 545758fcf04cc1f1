//! All core numbers: the vertices of least degree are peeled, again and again (Dasari, Desh and
//! Zubair, "ParK: An efficient algorithm for k-core decomposition on multicore processors").
//!
//! A vertex is looked at once for each core that it is in, which is at most its degree.

use tiergraph_alloc::{AtomicArray, LargeVec};
use tiergraph_graph::{Csr, VertexId};
use tiergraph_runtime::{NarrowArray, Runtime, Unsigned};
use tiergraph_worklists::{PerWorker, Schedule, Worklist};

use super::peel::peel;
use crate::{Error, Result};

pub(super) fn core_numbers<D: Unsigned>(rt: &Runtime, edges: &Csr) -> Result<NarrowArray> {
    let vertices = edges.vertex_count();
    let degree = AtomicArray::from(
        rt.array_from(vertices, |it| D::wrapping_from(edges.degree(it as VertexId) as u64))?,
    );
    let left = |vertex: VertexId| -> u64 { degree[vertex].load().into() };
    let mut remaining = rt.try_per_worker(|| LargeVec::new(&rt.memory().for_worker()))?;
    rt.try_blocks_with("list", 0..vertices, &mut remaining, |list, block| {
        block.map(|it| it as VertexId).try_for_each(|vertex| list.push(vertex)).map_err(Error::from)
    })?;
    let mut removed = Worklist::new(rt, Schedule::lifo());
    for core in 0.. {
        let mut lanes: PerWorker<_> =
            remaining.iter_mut().zip(removed.lanes().iter_mut()).collect();
        rt.on_each("find removed", &mut lanes, |_, (list, lane)| {
            let mut kept = 0;
            for index in 0..list.len() {
                let vertex = list[index];
                if left(vertex) == core {
                    lane.push(vertex);
                }
                list[kept] = vertex;
                kept += usize::from(left(vertex) > core);
            }
            list.truncate(kept);
            Ok::<(), Error>(())
        })?;
        if remaining.iter().all(|list| list.is_empty()) {
            break;
        }
        peel(rt, edges, &degree, core + 1, &mut removed)?;
    }
    Ok(degree.into())
}
