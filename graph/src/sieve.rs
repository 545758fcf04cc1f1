//! Filtering edges into batches, without a branch on each.
//!
//! A loop over a short list mispredicts its end, a test of each neighbour mispredicts its outcome,
//! and either throws away the cache misses that were in flight. So the sieve takes edges four at
//! a time, writes each one, and moves on only past those that pass. What is then done with the
//! survivors is a flat loop that can prefetch.

use std::ops::Range;

use tiergraph_alloc::prefetch;

use crate::VertexId;

/// Edges taken at a time. Most vertices of a road network have no more.
const GROUP: usize = 4;
/// How many items ahead [`retain`] prefetches.
const AHEAD: usize = 32;
/// Items in a batch: a power of two, and few enough for the first-level cache.
const BATCH: usize = 512;

/// Collects an item for each edge that passes a test, and hands them on in batches.
#[derive(Debug)]
pub struct Sieve<'a, T, F> {
    targets: &'a [VertexId],
    flush: F,
    len: usize,
    items: [T; BATCH],
}

impl<'a, T: Copy + Default, F: FnMut(&mut [T])> Sieve<'a, T, F> {
    /// A sieve for the edges whose far ends are `targets`. Each batch goes to `flush`.
    #[inline(always)]
    pub fn new(targets: &'a [VertexId], flush: F) -> Self {
        Self { targets, flush, len: 0, items: [T::default(); BATCH] }
    }

    /// Adds `item(target, position)` for each edge at `positions` that `keep` accepts. Neither
    /// may have an effect, because they also see up to three edges that follow.
    #[inline(always)]
    pub fn sift(
        &mut self,
        positions: Range<usize>,
        keep: impl Fn(VertexId, usize) -> bool,
        item: impl Fn(VertexId, usize) -> T,
    ) {
        let (mut first, mut len) = (positions.start, self.len);
        while first < positions.end {
            if len > BATCH - GROUP {
                (self.flush)(&mut self.items[..std::mem::take(&mut len)]);
            }
            let rest = &self.targets[first..];
            if let Some(&group) = rest.first_chunk::<GROUP>() {
                for (lane, target) in group.into_iter().enumerate() {
                    let is_kept = keep(target, first + lane) & (first + lane < positions.end);
                    self.items[len % BATCH] = item(target, first + lane);
                    len += usize::from(is_kept);
                }
            } else {
                // The last edges of the graph have none to follow them.
                for (position, &target) in (first..positions.end).zip(rest) {
                    self.items[len % BATCH] = item(target, position);
                    len += usize::from(keep(target, position));
                }
            }
            first += GROUP;
        }
        self.len = len;
    }

    /// Hands on the last batch.
    #[inline(always)]
    pub fn finish(&mut self) {
        (self.flush)(&mut self.items[..std::mem::take(&mut self.len)]);
    }
}

/// Moves the `items` to `keep` to the front, with no branch on the test, and returns them. The
/// test gets an item and the element of `state` at its index, which was prefetched.
#[inline(always)]
pub fn retain<'a, T: Copy, S>(
    items: &'a mut [T],
    state: &[S],
    index_of: impl Fn(&T) -> usize,
    mut keep: impl FnMut(&T, &S) -> bool,
) -> &'a mut [T] {
    items.iter().take(AHEAD).for_each(|item| prefetch(state, index_of(item)));
    let mut kept = 0;
    for index in 0..items.len() {
        if let Some(later) = items.get(index + AHEAD) {
            prefetch(state, index_of(later));
        }
        let item = items[index];
        items[kept] = item;
        kept += usize::from(keep(&item, &state[index_of(&item)]));
    }
    &mut items[..kept]
}
