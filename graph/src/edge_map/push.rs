//! Rounds that follow the outgoing edges of the frontier.

use tiergraph_alloc::{LargeArray, LargeVec};
use tiergraph_runtime::Sum;
use tiergraph_worklists::{Bitmap, ConvertFrontier, Ones};

use super::distribute::{Follow, Row, distribute};
use super::state::State;
use crate::{Csr, Error, Result, VertexId};

/// Sets the bit of each target in the worker's own bitmap: no test, and no atomic.
struct Mark<'a>(&'a [VertexId]);

impl Follow for Mark<'_> {
    type Output = LargeArray<u64>;

    #[inline(always)]
    fn follow(&self, rows: impl Iterator<Item = Row>, marks: &mut LargeArray<u64>) -> Result<()> {
        let marks = &mut marks[..];
        for (_, edges) in rows {
            self.0[edges]
                .iter()
                .for_each(|&target| marks[target as usize / 64] |= 1 << (target % 64));
        }
        Ok(())
    }
}

/// Claims each target that was never visited.
struct Visit<'a, R> {
    edges: &'a Csr,
    visited: &'a Bitmap,
    reached: R,
}

impl<R: Fn(VertexId) + Sync> Follow for Visit<'_, R> {
    type Output = LargeVec<VertexId>;

    #[inline(always)]
    fn follow(&self, rows: impl Iterator<Item = Row>, list: &mut LargeVec<VertexId>) -> Result<()> {
        let (visited, mut outcome) = (self.visited.view(), Ok(()));
        self.edges.filter_edges(
            rows,
            |_, target, _| (!visited.contains(target), target),
            #[inline(always)]
            |candidates: &mut [VertexId]| {
                let mut count = 0;
                for index in 0..candidates.len() {
                    candidates[count] = candidates[index];
                    count += usize::from(visited.insert(candidates[index]));
                }
                let claimed = &candidates[..count];
                // In a loop of its own, no atomic claim waits for the cache misses of `reached`.
                claimed.iter().for_each(|&vertex| (self.reached)(vertex));
                if outcome.is_ok() {
                    outcome = list.extend_from_slice(claimed);
                }
            },
        );
        Ok(outcome?)
    }
}

/// Passes each edge to `update`.
struct Update<'a, U> {
    targets: &'a [VertexId],
    update: U,
    /// The vertices that are in the next frontier already.
    next: &'a Bitmap,
    /// Whether that frontier is a list, and not just the bitmap.
    is_sparse: bool,
}

impl<U: Fn(VertexId, VertexId, usize) -> bool + Sync> Follow for Update<'_, U> {
    type Output = LargeVec<VertexId>;

    #[inline(always)]
    fn follow(&self, rows: impl Iterator<Item = Row>, list: &mut LargeVec<VertexId>) -> Result<()> {
        for (source, edges) in rows {
            for (&target, position) in self.targets[edges.clone()].iter().zip(edges) {
                if (self.update)(source, target, position)
                    && self.next.insert(target)
                    && self.is_sparse
                {
                    list.push(target)?;
                }
            }
        }
        Ok(())
    }
}

impl State<'_> {
    pub(super) fn push_visit(
        &mut self,
        name: &'static str,
        reached: impl Fn(VertexId) + Sync,
    ) -> Result<()> {
        let visit = Visit { edges: self.outgoing, visited: &self.visited, reached };
        distribute(
            self.rt,
            name,
            self.outgoing,
            &self.frontier,
            self.previous.refill_sparse(self.rt),
            &visit,
        )
    }

    /// As [`Self::push_visit`], for a round with so many edges that it pays for each worker to
    /// have a bitmap. Returns the edges of the vertices that were reached.
    pub(super) fn mark_visit(
        &mut self,
        name: &'static str,
        reached: impl Fn(VertexId) + Sync,
    ) -> Result<usize> {
        let (rt, outgoing, visited, mut edges) = (self.rt, self.outgoing, self.visited.words(), 0);
        let own_node = rt.memory().for_worker();
        let mut marks = rt.try_per_worker(|| own_node.zeroed(visited.len()))?;
        distribute(rt, name, outgoing, &self.frontier, &mut marks, &Mark(outgoing.targets()))?;
        self.previous.refill_dense(rt, |next| {
            let found = rt.reduce("merge marks", 0..visited.len(), (Sum, Sum), |words| {
                let mut found = (0, 0);
                for word in words {
                    let (marked, before) =
                        (marks.iter().fold(0, |all, own| all | own[word]), visited[word].load());
                    visited[word].store(before | marked);
                    next.words()[word].store(marked & !before);
                    for vertex in Ones::new(64 * word as VertexId, marked & !before) {
                        reached(vertex);
                        found = (found.0 + 1, found.1 + outgoing.degree(vertex));
                    }
                }
                found
            })?;
            edges = found.1;
            Ok::<usize, Error>(found.0)
        })?;
        Ok(edges)
    }

    pub(super) fn push_update(
        &mut self,
        name: &'static str,
        update: impl Fn(VertexId, VertexId, usize) -> bool + Sync,
    ) -> Result<()> {
        let (rt, outgoing, frontier, targets) =
            (self.rt, self.outgoing, &self.frontier, self.outgoing.targets());
        if frontier.bitmap().is_some() {
            return self.previous.refill_dense(rt, |next| {
                let mut unused = rt.try_per_worker(|| LargeVec::new(&rt.memory().for_worker()))?;
                distribute(
                    rt,
                    name,
                    outgoing,
                    frontier,
                    &mut unused,
                    &Update { targets, update, next, is_sparse: false },
                )?;
                Ok(rt.reduce("frontier size", 0..next.words().len(), Sum, |words| {
                    next.count_in_words(words)
                })?)
            });
        }
        let queued = match &mut self.queued {
            Some(queued) => &*queued,
            none => none.insert(Bitmap::new(&rt.memory(), outgoing.vertex_count())?),
        };
        let update = Update { targets, update, next: queued, is_sparse: true };
        distribute(rt, name, outgoing, frontier, self.previous.refill_sparse(rt), &update)?;
        let next = &self.previous;
        Ok(rt.do_blocks("unmark", 0..next.len(), |block| {
            next.slices(block).flatten().for_each(|&it| queued.words()[it as usize / 64].store(0));
        })?)
    }
}
