//! Arrays of state, which lie where the engine keeps that.

use tiergraph_alloc::{LargeArray, Pod};
use tiergraph_graph::{Result, VertexId};

use super::Engine;
use crate::Along;
use crate::batch::Side;

impl Engine<'_> {
    /// An array with `element(vertex)` for each vertex, where this engine keeps state.
    pub fn array<T: Pod + Send>(
        &self,
        element: impl Fn(VertexId) -> T + Sync,
    ) -> Result<LargeArray<T>> {
        Ok(self.rt.array_in(&self.state, self.graph.vertex_count(), |vertex| {
            element(vertex as VertexId)
        })?)
    }

    /// As [`Engine::array`], of `element(vertex, degree)`. The degree along both directions is the
    /// sum of the two.
    pub fn array_by_degree<T: Pod>(
        &self,
        along: Along,
        mut element: impl FnMut(VertexId, usize) -> T,
    ) -> Result<LargeArray<T>> {
        /// Between two sheddings of state that lies in files.
        const STEP: usize = 1 << 14;
        let mut array = self.state.unspecified(self.graph.vertex_count())?;
        let mut degree = self.degrees(Side::of(self.graph.stats(), along, false).along)?;
        for (part, start) in array.chunks_mut(STEP).zip((0..).step_by(STEP)) {
            for (slot, vertex) in part.iter_mut().zip(start..) {
                *slot = element(vertex as VertexId, degree(vertex as VertexId)?);
            }
            self.state.shed();
        }
        Ok(array)
    }

    /// The function that gives the degree of each vertex in turn.
    fn degrees(&self, along: Along) -> Result<impl FnMut(VertexId) -> Result<usize>> {
        let (mut stored, mut resident) = (Vec::new(), Vec::new());
        match &self.store {
            Some(store) => stored = store.layouts.source.degrees(along)?,
            None => {
                resident.extend(
                    (along != Along::Incoming)
                        .then(|| self.graph.out_offsets(self.rt))
                        .transpose()?,
                );
                resident.extend(
                    (along != Along::Outgoing)
                        .then(|| self.graph.incoming(self.rt))
                        .transpose()?
                        .map(|it| it.offsets()),
                );
            }
        }
        Ok(move |vertex| {
            let known = resident.iter().map(|offsets| offsets.degree(vertex)).sum();
            stored.iter_mut().try_fold(known, |sum: usize, degrees| Ok(sum + degrees.next()?))
        })
    }
}
