//! The dependencies of one source, on a graph of many narrow levels.
//!
//! There, each array that a vertex touches costs it a miss in the cache and the TLB. So the
//! search itself counts the paths and records the edges that they take, and the backward pass reads
//! those in order and touches one array. A vertex's place in it holds first its count, then its
//! share (see [`super::brandes`]), and last its dependency.

use tiergraph_alloc::{Atomic, LargeArray, LargeVec, Memory, prefetch};
use tiergraph_graph::{Csr, Graph, Simd, VertexId, vectorized};
use tiergraph_runtime::{Blocks, Runtime};
use tiergraph_worklists::{Bitmap, BitmapView, Frontier, PerWorker};

use super::path_count::{PathCount, TOO_MANY_PATHS, Wide};
use super::stack::{PARENTS, Run, RunStack};
use crate::Result;

pub(super) fn dependencies(
    rt: &Runtime,
    graph: &Graph,
    source: VertexId,
) -> Result<LargeArray<f64>> {
    let values = rt.atomic_array(graph.vertex_count(), 0_u64)?;
    let own_node = rt.memory().for_worker();
    let mut stacks = rt.try_per_worker(|| RunStack::new(&own_node))?;
    count_paths(rt, graph.outgoing(rt)?, source, values.cells(), &mut stacks)?;

    let workers = stacks.into_values().map(|stack| Backward::new(stack, &own_node));
    let (mut workers, simd) = (workers.collect::<Result<PerWorker<_>>>()?, Simd::detect());
    while let Some(level) = workers.iter().filter_map(|it| it.stack.level()).max() {
        let here = workers.iter_mut().filter(|it| it.stack.level() == Some(level));
        rt.try_map("sum back", here, |it| vectorized!(simd, it.accumulate(level, values.cells())))?;
    }
    let waiting = workers.iter_mut().flat_map(|it| &mut it.waiting);
    rt.map("last scores", waiting, |scores| scores.write(values.cells()))?;
    values[source].store(0);
    Ok(LargeArray::from(values).cast())
}

/// Counts the paths to each vertex, level by level.
fn count_paths(
    rt: &Runtime,
    edges: &Csr,
    source: VertexId,
    paths: &[Atomic<u64>],
    stacks: &mut PerWorker<RunStack>,
) -> Result<()> {
    let (above, simd) = (Bitmap::new(&rt.memory(), paths.len())?, Simd::detect());
    let (mut here, mut next) = (Frontier::new(rt, paths.len())?, Frontier::new(rt, paths.len())?);
    let mut successors = rt.per_worker(Successors::default);
    paths[source as usize].store(Wide::one().to_bits());
    here.push(source)?;
    let mut step = Step { edges, paths, above: above.view(), level: 0 };
    while !here.is_empty() {
        let blocks = Blocks::items(here.len(), PARENTS);
        rt.do_blocks("mark level", blocks.clone(), |block| {
            here.slices(block).flatten().for_each(|&vertex| _ = step.above.insert(vertex));
        })?;
        let lists = next.refill_sparse(rt).iter_mut();
        let mut own = lists.zip(stacks.iter_mut()).zip(successors.iter_mut()).collect();
        rt.try_blocks_with(
            "count paths",
            blocks,
            &mut own,
            |((list, stack), successors), block| {
                here.slices(block).flat_map(|slice| slice.chunks(PARENTS)).try_for_each(|parents| {
                    vectorized!(simd, step.expand(parents, successors, list))?;
                    let Successors { children, owners } = successors;
                    stack.push(step.level, &Run { parents, children, owners })
                })
            },
        )?;
        std::mem::swap(&mut here, &mut next);
        step.level += 1;
    }
    Ok(())
}

/// The edges of the run that a worker is at.
#[derive(Default)]
struct Successors {
    children: Vec<VertexId>,
    owners: Vec<u8>,
}

/// One level of the forward pass.
struct Step<'a> {
    edges: &'a Csr,
    paths: &'a [Atomic<u64>],
    /// The vertices of this level and of those before.
    above: BitmapView<'a>,
    level: usize,
}

impl Step<'_> {
    /// Adds the counts of `parents` to their children's. The first to add lists the child.
    #[inline(always)]
    fn expand(
        &self,
        parents: &[VertexId],
        successors: &mut Successors,
        next: &mut LargeVec<VertexId>,
    ) -> Result<()> {
        let (&Self { edges, paths, above, .. }, Successors { children, owners }) =
            (self, successors);
        children.clear();
        owners.clear();
        let rows = edges.scan(parents).enumerate().map(
            #[inline(always)]
            |(owner, (&parent, around))| {
                prefetch(paths, parent as usize);
                (owner as u8, around)
            },
        );
        edges.filter_edges(
            rows,
            |owner, child, _| (!above.contains(child), (owner, child)),
            |batch| {
                owners.extend(batch.iter().map(|edge| edge.0));
                children.extend(batch.iter().map(|edge| edge.1));
            },
        );

        children.iter().for_each(|&child| prefetch(paths, child as usize));
        let counts = gather(paths, parents);
        if !counts.iter().fold(true, |so_far, count| so_far & count.is_safe()) {
            return Err(TOO_MANY_PATHS);
        }
        let (before, mut found) = (next.len(), 0);
        let slots = next.grow(children.len())?;
        for (&child, &owner) in children.iter().zip(owners.iter()) {
            let add = |sum| Some(Wide::from_bits(sum).plus(counts[usize::from(owner)]).to_bits());
            slots[found] = child;
            found += usize::from(paths[child as usize].update(add) == Some(0));
        }
        next.truncate(before + found);
        Ok(())
    }
}

/// The counts of a run's parents. The loop is so short that its cache misses overlap.
#[inline(always)]
fn gather(paths: &[Atomic<u64>], parents: &[VertexId]) -> [Wide; PARENTS] {
    let mut counts = [Wide::from_bits(0); PARENTS];
    for (count, &parent) in counts.iter_mut().zip(parents) {
        *count = Wide::from_bits(paths[parent as usize].load());
    }
    counts
}

/// What one worker holds in the backward pass.
struct Backward {
    stack: RunStack,
    /// The scores of an even and an odd level, whose shares may still be needed.
    waiting: [Scores; 2],
}

struct Scores {
    vertices: LargeVec<VertexId>,
    scores: LargeVec<f64>,
}

impl Scores {
    fn write(&mut self, values: &[Atomic<u64>]) {
        for (&vertex, score) in self.vertices.iter().zip(self.scores.iter()) {
            values[vertex as usize].store(score.to_bits());
        }
        self.vertices.clear();
        self.scores.clear();
    }
}

impl Backward {
    fn new(stack: RunStack, memory: &Memory) -> Result<Self> {
        let scores = || -> Result<Scores> {
            Ok(Scores { vertices: LargeVec::new(memory)?, scores: LargeVec::new(memory)? })
        };
        Ok(Self { stack, waiting: [scores()?, scores()?] })
    }

    /// Turns the counts of the worker's vertices in `level` into shares.
    #[inline(always)]
    fn accumulate(&mut self, level: usize, values: &[Atomic<u64>]) -> Result<()> {
        // These lie two levels down or more, and their shares are not read again.
        let waiting = &mut self.waiting[level % 2];
        waiting.write(values);
        while let Some(Run { parents, children, owners }) = self.stack.pop(level) {
            let (mut counts, mut scores) = (gather(values, parents), [0.0; PARENTS]);
            for (&child, &owner) in children.iter().zip(owners) {
                let share = Wide::from_bits(values[child as usize].load());
                scores[usize::from(owner)] += counts[usize::from(owner)].times(share);
            }
            let scores = &scores[..parents.len()];
            for (count, score) in counts.iter_mut().zip(scores) {
                *count = count.dividing(1.0 + score);
            }
            for (&parent, share) in parents.iter().zip(&counts) {
                values[parent as usize].store(share.to_bits());
            }
            waiting.vertices.extend_from_slice(parents)?;
            waiting.scores.extend_from_slice(scores)?;
        }
        Ok(())
    }
}
