//! Synchronous rounds between two arrays of labels. Once few labels change, only the neighbours of
//! those are looked at again.

use std::cmp::Reverse;
use std::mem;

use tiergraph_alloc::{Atomic, LargeArray, LargeVec, prefetch};
use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::Runtime;

use super::labels::{commonest, majority};
use crate::both_ways::BothWays;
use crate::{Error, Result};

/// Marking the neighbours of changed vertices pays if those have less than this fraction of the
/// edges.
const FEW_DIVISOR: usize = 4;
/// Up to this many labels are sorted, and more are counted in a table.
const SHORT: usize = 16;
/// A label is fetched this many edges ahead.
const AHEAD: usize = 32;

pub(super) fn propagate(
    rt: &Runtime,
    graph: &Graph,
    mut labels: LargeArray<VertexId>,
    rounds: u32,
) -> Result<LargeArray<VertexId>> {
    let (edges, memory) = (BothWays::new(rt, graph)?, rt.memory());
    let mut next = rt.array_from(labels.len(), |vertex| labels[vertex])?;
    let (is_stale, mut is_sparse) = (rt.atomic_array(labels.len(), 0_u8)?, false);
    let counter = || {
        Ok::<_, Error>(Counter {
            labels: LargeVec::new(&memory.for_worker())?,
            table: LargeVec::new(&memory.for_worker())?,
            changed: 0,
        })
    };
    let mut counters = rt.try_per_worker(counter)?;
    for round in 1..=rounds {
        let (old, new) = (&*labels, Atomic::from_mut_slice(&mut next));
        rt.try_blocks_with(
            "count labels",
            edges.outgoing.blocks(),
            &mut counters,
            |counter, block| {
                for vertex in block {
                    let is_active = !is_sparse || (is_stale[vertex].load() == 1);
                    let found = if is_active {
                        counter.commonest(edges, vertex as VertexId, old)?
                    } else {
                        None
                    };
                    let label = found.unwrap_or(old[vertex]);
                    counter.changed +=
                        if label == old[vertex] { 0 } else { edges.degree(vertex as VertexId) };
                    new[vertex].store(label);
                    is_stale[vertex].store(0);
                }
                Ok::<(), Error>(())
            },
        )?;
        mem::swap(&mut labels, &mut next);
        let changed: usize =
            counters.iter_mut().map(|counter| mem::take(&mut counter.changed)).sum();
        is_sparse = changed < graph.stats().edges() * 2 / FEW_DIVISOR;
        if changed == 0 || round == rounds {
            break;
        }
        if is_sparse {
            rt.do_all("mark neighbors", edges.outgoing.blocks(), |vertex| {
                if labels[vertex] != next[vertex] {
                    edges
                        .lists(vertex as VertexId)
                        .into_iter()
                        .flatten()
                        .for_each(|&it| is_stale[it].store(1));
                }
            })?;
        }
    }
    Ok(labels)
}

struct Counter {
    labels: LargeVec<VertexId>,
    /// Labels with their counts. A slot is empty if its count is 0.
    table: LargeVec<[VertexId; 2]>,
    /// The edges of the vertices that it has changed.
    changed: usize,
}

impl Counter {
    /// The label that most neighbours of `vertex` have in `all`, if it has any.
    #[inline]
    fn commonest(
        &mut self,
        edges: BothWays<'_>,
        vertex: VertexId,
        all: &[VertexId],
    ) -> Result<Option<VertexId>> {
        self.labels.clear();
        for side in edges.sides() {
            let (own, targets) = (side.offsets().edges(vertex), side.targets());
            for (label, position) in self.labels.grow(own.len())?.iter_mut().zip(own) {
                targets.get(position + AHEAD).inspect(|&&later| prefetch(all, later as usize));
                *label = all[targets[position] as usize];
            }
        }
        match self.labels.len() {
            0 => Ok(None),
            1..=SHORT => Ok(Some(commonest(&mut self.labels))),
            _ => majority(&self.labels).map_or_else(|| self.count(), Ok).map(Some),
        }
    }

    fn count(&mut self) -> Result<VertexId> {
        let bits = (3 * self.labels.len()).next_power_of_two().ilog2();
        self.table.clear();
        let (table, mut best) = (self.table.grow(1 << bits)?, (0, Reverse(0)));
        table.fill([0; 2]);
        for &label in self.labels.iter() {
            let mut slot =
                (u64::from(label).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as usize;
            while (table[slot][1] != 0) & (table[slot][0] != label) {
                slot = (slot + 1) % (1 << bits);
            }
            table[slot] = [label, table[slot][1] + 1];
            best = best.max((table[slot][1], Reverse(label)));
        }
        Ok(best.1.0)
    }
}
