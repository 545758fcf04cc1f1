//! Prefetching in stages through a list of vertices.
//!
//! Reaching a vertex's neighbours takes two dependent cache misses, and their state a third.
//! Each stage runs some vertices ahead of the next, so that the misses overlap.

use std::ops::Range;

use tiergraph_alloc::prefetch;

use crate::{Csr, VertexId};

/// Vertices between two stages: about as many misses as a core can have in flight.
const STAGE: usize = 8;
/// Cache lines fetched ahead for one list. The hardware follows a longer one by itself.
const LINES: usize = 4;

/// Starts to fetch the head of `items[range]`.
#[inline(always)]
pub(crate) fn prefetch_head<T>(items: &[T], range: &Range<usize>) {
    let line = 64 / size_of::<T>().max(1);
    prefetch(items, range.start);
    let last = range.end.saturating_sub(1).min(range.start + (LINES - 1) * line);
    let mut position = last;
    while position > range.start {
        prefetch(items, position);
        position = position.saturating_sub(line);
    }
}

/// The iterator of [`Csr::prefetching`].
struct Prefetching<'a, 'v> {
    offsets: &'a [u64],
    targets: &'a [VertexId],
    rest: &'v [VertexId],
}

impl Prefetching<'_, '_> {
    #[inline(always)]
    fn edges(&self, vertex: VertexId) -> Range<usize> {
        self.offsets[vertex as usize] as usize..self.offsets[vertex as usize + 1] as usize
    }
}

impl<'a> Iterator for Prefetching<'a, '_> {
    type Item = &'a [VertexId];

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(&far) = self.rest.get(2 * STAGE) {
            prefetch(self.offsets, far as usize);
        }
        if let Some(&near) = self.rest.get(STAGE) {
            prefetch_head(self.targets, &self.edges(near));
        }
        let &vertex = self.rest.split_off_first()?;
        Some(&self.targets[self.edges(vertex)])
    }
}

impl Csr {
    /// The neighbours of each of `vertices` in turn, which were prefetched.
    #[inline(always)]
    pub fn prefetching(&self, vertices: &[VertexId]) -> impl Iterator<Item = &[VertexId]> {
        let ahead = Prefetching {
            offsets: self.offsets().as_slice(),
            targets: self.targets(),
            rest: vertices,
        };
        vertices
            .iter()
            .take(2 * STAGE)
            .for_each(|&vertex| prefetch(ahead.offsets, vertex as usize));
        vertices
            .iter()
            .take(STAGE)
            .for_each(|&vertex| prefetch_head(ahead.targets, &ahead.edges(vertex)));
        ahead
    }

    /// Calls `operator` with each of `vertices` and its neighbours, which were prefetched.
    #[inline]
    pub fn scan(&self, vertices: &[VertexId], mut operator: impl FnMut(VertexId, &[VertexId])) {
        let (targets, nothing) = (self.targets(), &[] as &[()]);
        self.scan_with(
            vertices,
            |&vertex| vertex,
            nothing,
            |_, _| (),
            |&vertex, edges| {
                operator(vertex, &targets[edges]);
            },
        );
    }

    /// Calls `operator` with each of `items` and the positions of its vertex's edges, whose
    /// targets and `edge_data` (such as weights) were prefetched.
    ///
    /// Some items earlier, once those have arrived, `prepare` gets the same arguments, and may
    /// prefetch the state that `operator` will need.
    #[inline]
    pub fn scan_with<T, D>(
        &self,
        items: &[T],
        vertex_of: impl Fn(&T) -> VertexId,
        edge_data: &[D],
        mut prepare: impl FnMut(&T, Range<usize>),
        mut operator: impl FnMut(&T, Range<usize>),
    ) {
        let (offsets, targets) = (self.offsets().as_slice(), self.targets());
        let edges = |item: &T| {
            let vertex = vertex_of(item) as usize;
            offsets[vertex] as usize..offsets[vertex + 1] as usize
        };
        let gap = STAGE.min(items.len());
        for step in 0..items.len() + 3 * gap {
            let behind = |stages: usize| items.get(step.wrapping_sub(stages * gap));
            if let Some(item) = behind(0) {
                prefetch(offsets, vertex_of(item) as usize);
            }
            if let Some(edges) = behind(1).map(edges) {
                prefetch_head(targets, &edges);
                if size_of::<D>() > 0 {
                    prefetch_head(edge_data, &edges);
                }
            }
            if let Some(item) = behind(2) {
                prepare(item, edges(item));
            }
            if let Some(item) = behind(3) {
                operator(item, edges(item));
            }
        }
    }
}
