//! Filtering edges into batches, without a branch on each.
//!
//! A loop over a short list mispredicts its end, a test of each neighbour mispredicts its outcome,
//! and either discards the cache misses that were in flight. So the filter takes edges four at a
//! time, writes an item for each, and moves on only past those that are kept. What is then done
//! with those is a flat loop that can prefetch.

use std::ops::Range;

use crate::{Csr, VertexId};

/// Edges taken at a time. Most vertices of a road network have no more.
const GROUP: usize = 4;
/// Items in a batch: a power of two, and few enough for the first-level cache.
const BATCH: usize = 512;

impl Csr {
    /// Makes an item of each edge that passes a test, with no branch on the test, and passes the
    /// items to `consume` in order, in batches of up to a few hundred. A batch may be empty.
    ///
    /// Each of `rows` is any value and the positions of some edges, as [`Csr::scan`] gives them.
    /// `select(value, target, position)` returns whether to keep the edge, and its item. It must
    /// have no effect, since it is also called for up to three edges after each row, whose results
    /// are dropped. What `consume` changes is seen only by later calls, so it must test again.
    ///
    /// # Panics
    ///
    /// If a row has a position past the last edge.
    ///
    /// ```
    /// # use tiergraph_graph::{Graph, VertexId};
    /// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
    /// let path = Graph::from_edges(&rt, 3, false, &[(0, 1, 1.0), (1, 2, 1.0)])?;
    /// let (edges, mut rising) = (path.outgoing(&rt)?, Vec::new());
    /// edges.filter_edges(
    ///     edges.scan(&[0, 1, 2]),
    ///     |&source, target, _| (source < target, (source, target)),
    ///     |batch| rising.extend_from_slice(batch),
    /// );
    /// assert_eq!(rising, [(0, 1), (1, 2)]);
    /// # Ok::<(), tiergraph_graph::Error>(())
    /// ```
    #[inline(always)]
    pub fn filter_edges<R: Copy, T: Copy + Default>(
        &self,
        rows: impl IntoIterator<Item = (R, Range<usize>)>,
        select: impl Fn(R, VertexId, usize) -> (bool, T),
        mut consume: impl FnMut(&mut [T]),
    ) {
        let (targets, mut items, mut len) = (self.targets(), [T::default(); BATCH], 0);
        for (row, Range { start: mut first, end }) in rows {
            while first < end {
                if len > BATCH - GROUP {
                    consume(&mut items[..std::mem::take(&mut len)]);
                }
                if let Some(&group) = targets[first..].first_chunk::<GROUP>() {
                    for (lane, target) in group.into_iter().enumerate() {
                        let (is_kept, item) = select(row, target, first + lane);
                        items[len % BATCH] = item;
                        len += usize::from(is_kept & (first + lane < end));
                    }
                } else {
                    // The last edges of the graph have none to follow them.
                    for (position, &target) in (first..).zip(&targets[first..end]) {
                        let (is_kept, item) = select(row, target, position);
                        items[len % BATCH] = item;
                        len += usize::from(is_kept);
                    }
                }
                first += GROUP;
            }
        }
        consume(&mut items[..len]);
    }
}
