//! Prefetching in stages through a list of vertices.
//!
//! Reaching a vertex's neighbours takes two dependent cache misses: its offsets, then its
//! targets. Each stage runs some vertices ahead of the next, so that the misses overlap.

use std::ops::Range;

use tiergraph_alloc::prefetch;

use crate::{Csr, VertexId};

/// Vertices between two stages: about as many misses as a core can have in flight.
const STAGE: usize = 12;

/// Starts to fetch up to four cache lines of `items[range]`. The hardware follows a longer list.
#[inline(always)]
fn prefetch_head<T>(items: &[T], range: &Range<usize>) {
    let (line, last) = (64 / size_of::<T>().max(1), range.end.wrapping_sub(1));
    prefetch(items, range.start);
    prefetch(items, last.min(range.start + line));
    if range.len() > line {
        prefetch(items, last.min(range.start + 2 * line));
        prefetch(items, last.min(range.start + 3 * line));
    }
}

impl Csr {
    /// Each of `vertices` with the positions of its edges, whose targets were prefetched.
    #[inline(always)]
    pub fn scan<'a>(
        &'a self,
        vertices: &'a [VertexId],
    ) -> impl Iterator<Item = (&'a VertexId, Range<usize>)> {
        self.scan_with(vertices, |&vertex| vertex, &[] as &[()])
    }

    /// As [`Csr::scan`], for `items` that each name a vertex. What `edge_data` holds for the
    /// edges, such as their weights, is prefetched too.
    #[inline(always)]
    pub fn scan_with<'a, T, D>(
        &'a self,
        items: &'a [T],
        vertex_of: impl Fn(&T) -> VertexId,
        edge_data: &'a [D],
    ) -> impl Iterator<Item = (&'a T, Range<usize>)> {
        let (offsets, targets) = (self.offsets().as_slice(), self.targets());
        let scan = Scan { offsets, targets, edge_data, rest: items, vertex_of };
        items.iter().take(2 * STAGE).for_each(|item| scan.fetch_offsets(item));
        items.iter().take(STAGE).for_each(|item| scan.fetch_edges(item));
        scan
    }
}

struct Scan<'a, T, D, F> {
    offsets: &'a [u64],
    targets: &'a [VertexId],
    edge_data: &'a [D],
    rest: &'a [T],
    vertex_of: F,
}

impl<T, D, F: Fn(&T) -> VertexId> Scan<'_, T, D, F> {
    #[inline(always)]
    fn edges(&self, item: &T) -> Range<usize> {
        let vertex = (self.vertex_of)(item) as usize;
        let end = self.offsets[vertex + 1];
        self.offsets[vertex] as usize..end as usize
    }

    #[inline(always)]
    fn fetch_offsets(&self, item: &T) {
        let vertex = (self.vertex_of)(item) as usize;
        prefetch(self.offsets, vertex);
        prefetch(self.offsets, vertex + 1);
    }

    #[inline(always)]
    fn fetch_edges(&self, item: &T) {
        let edges = self.edges(item);
        prefetch_head(self.targets, &edges);
        if size_of::<D>() > 0 {
            prefetch_head(self.edge_data, &edges);
        }
    }
}

impl<'a, T, D, F: Fn(&T) -> VertexId> Iterator for Scan<'a, T, D, F> {
    type Item = (&'a T, Range<usize>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(far) = self.rest.get(2 * STAGE) {
            self.fetch_offsets(far);
        }
        if let Some(near) = self.rest.get(STAGE) {
            self.fetch_edges(near);
        }
        let item = self.rest.split_off_first()?;
        Some((item, self.edges(item)))
    }
}
