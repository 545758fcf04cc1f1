//! The dependencies of one source (Brandes, "A Faster Algorithm for Betweenness Centrality").
//!
//! Going down the levels, a vertex's count of paths is the sum over its parents. Coming back, its
//! *share* is `1 / paths` plus the sum of its children's shares, and its dependency is `paths`
//! times that sum. So both passes are one operation: summing a value over the adjacent level.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use tiergraph_alloc::{AtomicArray, LargeArray};
use tiergraph_graph::{Csr, Graph, Simd, VertexId};
use tiergraph_runtime::{Blocks, Runtime, Sum};
use tiergraph_worklists::Bitmap;

use super::levels::Levels;
use super::path_count::{PathCount, Wide};
use crate::{Error, Result};

/// With more levels than this, counts are likely to outgrow `f64`.
const DEEP: usize = 1500;
/// Vertices of a level in one block.
const GRAIN: usize = 128;
/// A level pushes its values if the next has this many times its edges, since a push is atomic.
const PUSH_COST: usize = 6;

pub(super) fn dependencies(
    rt: &Runtime,
    graph: &Graph,
    source: VertexId,
) -> Result<LargeArray<f64>> {
    let levels = Levels::from(rt, graph, source)?;
    if levels.iter().len() < DEEP
        && let Some(scores) = attempt::<f64>(rt, graph, &levels)?
    {
        return Ok(scores);
    }
    attempt::<Wide>(rt, graph, &levels)?
        .ok_or(Error::Overflow("there are over 2^8000000 shortest paths to one vertex"))
}

/// The dependencies, unless some count is too large for `C`.
fn attempt<C: PathCount>(
    rt: &Runtime,
    graph: &Graph,
    levels: &Levels,
) -> Result<Option<LargeArray<f64>>> {
    let (outgoing, incoming, vertices) =
        (graph.outgoing(rt)?, graph.incoming(rt)?, graph.vertex_count());
    let (paths, overflowed) = (rt.atomic_array(vertices, 0_u64)?, AtomicBool::new(false));
    let Some(&[source]) = levels.iter().next() else { return Ok(None) };
    paths[source].store(C::one().to_bits());
    let down = Pass { rt, values: &paths, push_along: outgoing, pull_along: incoming };
    down.run(levels.iter(), |_, count: C| {
        if !count.is_safe() {
            overflowed.store(true, Relaxed);
        }
        if count.is_safe() { count } else { C::one() }
    })?;
    if overflowed.into_inner() {
        return Ok(None);
    }

    // Each count is needed once more, and its place then takes the dependency.
    let shares = rt.atomic_array(vertices, 0_u64)?;
    let up = Pass { rt, values: &shares, push_along: incoming, pull_along: outgoing };
    up.run([&[][..]].into_iter().chain(levels.iter().skip(1).rev()), |vertex, below: C| {
        let count = C::from_bits(paths[vertex].load());
        paths[vertex].store(count.times(below).to_bits());
        count.reciprocal().plus(below)
    })?;
    paths[source].store(0);
    Ok(Some(LargeArray::from(paths).cast()))
}

/// One sweep over the levels.
struct Pass<'a> {
    rt: &'a Runtime,
    values: &'a AtomicArray<u64>,
    /// The edges from a level to the next one in the sweep.
    push_along: &'a Csr,
    /// The edges from a level to the one before.
    pull_along: &'a Csr,
}

impl Pass<'_> {
    /// Gives each vertex after the first level the value `finish(vertex, sum)`, where the sum is
    /// over its neighbours in the level before. Those are just its neighbours that are done, since
    /// no edge of a search skips a level.
    fn run<'l, C: PathCount>(
        &self,
        mut levels: impl Iterator<Item = &'l [VertexId]>,
        finish: impl Fn(VertexId, C) -> C + Sync,
    ) -> Result<()> {
        let Self { rt, values, .. } = *self;
        let mut done = Bitmap::new(&rt.memory(), values.cells().len())?;
        let mut before = levels.next().unwrap_or_default();
        for level in levels {
            rt.do_all("mark level", 0..before.len(), |index| _ = done.insert(before[index]))?;
            let settle =
                |vertex: VertexId, sum: C| values[vertex].store(finish(vertex, sum).to_bits());
            if self.should_push(before, level)? {
                self.push::<C>(before, &done)?;
                rt.do_all("finish level", 0..level.len(), |index| {
                    settle(level[index], C::from_bits(values[level[index]].load()));
                })?;
            } else {
                self.pull(level, done.words_mut(), settle)?;
            }
            before = level;
        }
        Ok(())
    }

    fn should_push(&self, before: &[VertexId], level: &[VertexId]) -> Result<bool> {
        // Levels of a like size have a like number of edges, or few enough not to matter.
        if level.len() < 2 * before.len() {
            return Ok(false);
        }
        let edges = |edges: &Csr, level: &[VertexId]| {
            self.rt.reduce("level edges", 0..level.len(), Sum, |block| {
                level[block].iter().map(|&vertex| edges.degree(vertex)).sum::<usize>()
            })
        };
        Ok(edges(self.push_along, before)? * PUSH_COST < edges(self.pull_along, level)?)
    }

    fn push<C: PathCount>(&self, before: &[VertexId], done: &Bitmap) -> Result<()> {
        let (values, edges) = (self.values, self.push_along);
        self.rt.do_blocks("push sums", Blocks::grain(0..before.len(), GRAIN), |block| {
            edges.scan(&before[block], |vertex, neighbors| {
                let own = C::from_bits(values[vertex].load());
                neighbors.iter().for_each(|&other| values.prefetch(other as usize));
                for &other in neighbors.iter().filter(|&&other| !done.contains(other)) {
                    values[other].update(|sum| Some(C::from_bits(sum).plus(own).to_bits()));
                }
            });
        })?;
        Ok(())
    }

    fn pull<C: PathCount>(
        &self,
        level: &[VertexId],
        done: &[u64],
        settle: impl Fn(VertexId, C) + Sync,
    ) -> Result<()> {
        let (values, edges, simd) = (self.values, self.pull_along, Simd::detect());
        let mut scratch = self.rt.per_worker(|| (Vec::new(), Vec::new()));
        self.rt.do_blocks_with(
            "pull sums",
            Blocks::grain(0..level.len(), GRAIN),
            &mut scratch,
            |(found, ends), block| {
                simd.run(
                    #[inline(always)]
                    || {
                        // First all the neighbours that count are listed, and then their values are read
                        // in one run, where the misses overlap.
                        let mut count = 0;
                        ends.clear();
                        for neighbors in edges.prefetching(&level[block.clone()]) {
                            if found.len() < count + neighbors.len() {
                                found.resize(2 * (count + neighbors.len()), 0);
                            }
                            count += simd.members(neighbors, done, &mut found[count..]).len();
                            ends.push(count);
                        }
                        let (found, mut start) = (&found[..count], 0);
                        for (&vertex, &end) in level[block].iter().zip(ends.iter()) {
                            let mut sum = C::from_bits(0);
                            for index in start..end {
                                values.prefetch(found.get(index + 32).map_or(0, |&it| it as usize));
                                sum = sum.plus(C::from_bits(values[found[index]].load()));
                            }
                            settle(vertex, sum);
                            start = end;
                        }
                    },
                );
            },
        )?;
        Ok(())
    }
}
