//! Rounds in which each vertex looks along its incoming edges for the frontier.

use tiergraph_alloc::prefetch;
use tiergraph_runtime::{Blocks, Sum};

use super::EdgeMap;
use crate::{Csr, Error, Result, VertexId};

/// Vertices in a block. A search stops at the first parent, so cost does not follow degree.
const GRAIN: usize = 4096;
/// How many candidates ahead the first neighbours are prefetched.
const AHEAD: usize = 24;

impl EdgeMap<'_> {
    /// Returns the incoming edges of the vertices that were reached.
    pub(super) fn pull_visit(
        &mut self,
        name: &'static str,
        incoming: &Csr,
        reached: impl Fn(VertexId) + Sync,
    ) -> Result<usize> {
        let (rt, visited, mut edges) = (self.rt, &self.visited, 0);
        let Some(active) = self.frontier.bitmap() else { return Ok(0) };
        self.previous.refill_dense(rt, |next| {
            let blocks = Blocks::grain(0..incoming.vertex_count(), GRAIN);
            let found = rt.reduce(name, blocks, (Sum, Sum), |block| {
                let (mut candidates, mut count) = (vec![0; block.len()], 0);
                visited.absent(block).for_each(|vertex| {
                    candidates[count] = vertex;
                    count += usize::from(incoming.degree(vertex) > 0);
                });
                let (candidates, mut found) = (&candidates[..count], (0, 0));
                for (index, &vertex) in candidates.iter().enumerate() {
                    if let Some(&later) = candidates.get(index + AHEAD) {
                        prefetch(incoming.targets(), incoming.offsets().edges(later).start);
                    }
                    let sources = incoming.neighbors(vertex);
                    if sources.iter().any(|&source| active.contains(source)) {
                        visited.insert_owned(vertex);
                        next.insert_owned(vertex);
                        reached(vertex);
                        found = (found.0 + 1, found.1 + sources.len());
                    }
                }
                found
            })?;
            edges = found.1;
            Ok::<usize, Error>(found.0)
        })?;
        Ok(edges)
    }

    pub(super) fn pull_update(
        &mut self,
        name: &'static str,
        incoming: &Csr,
        update: impl Fn(VertexId, VertexId) -> bool + Sync,
    ) -> Result<()> {
        let Some(active) = self.frontier.bitmap() else { return Ok(()) };
        let is_updated = |&target: &VertexId| {
            let sources = incoming.neighbors(target).iter().filter(|&&it| active.contains(it));
            sources.fold(false, |changed, &source| update(source, target) | changed)
        };
        self.previous.refill_dense(self.rt, |next| {
            Ok(self.rt.reduce(name, incoming.blocks(), Sum, |block| {
                let updated = block.map(|vertex| vertex as VertexId).filter(is_updated);
                updated.inspect(|&vertex| next.insert_owned(vertex)).count()
            })?)
        })
    }
}
