//! The states that sparse rounds have changed lately, which stay in memory over those on storage.
//!
//! Touching a state in a file costs a page fault. A front that creeps through a graph comes back to
//! the same few vertices round after round, so it pays that once for each line of them.

use std::ops::Range;

use tiergraph_alloc::{LargeArray, Memory, Pod};
use tiergraph_graph::Result;

use super::Window;

/// The vertices of a line, which are those of one word of a bitmap.
const LINE: usize = 64;

/// The lines of one interval. When it is full, all go back at once.
pub(crate) struct Recent<S> {
    /// A hash table of one more than the number of each line, or 0.
    keys: LargeArray<usize>,
    /// Where the line of each key is.
    places: LargeArray<u32>,
    lines: LargeArray<S>,
    len: usize,
}

impl<S: Pod> Recent<S> {
    /// One in about `bytes`.
    pub(super) fn new(memory: &Memory, bytes: usize) -> Result<Self> {
        let (memory, count) = (memory.for_worker(), bytes / (LINE * size_of::<S>() + 24));
        let (keys, places) = (memory.zeroed(2 * count)?, memory.zeroed(2 * count)?);
        Ok(Self { keys, places, lines: memory.unspecified(count * LINE)?, len: 0 })
    }

    /// The slot of the table that has `line`, or that would.
    #[inline]
    fn slot(&self, line: usize) -> usize {
        let hash = (line as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut slot = ((u128::from(hash) * self.keys.len() as u128) >> 64) as usize;
        while ![0, line + 1].contains(&self.keys[slot]) {
            slot = if slot + 1 == self.keys.len() { 0 } else { slot + 1 };
        }
        slot
    }

    /// The state of `vertex`, if it is here.
    #[inline(always)]
    pub(crate) fn get(&self, vertex: usize) -> Option<&S> {
        let slot =
            (self.len > 0).then(|| self.slot(vertex / LINE)).filter(|&it| self.keys[it] != 0)?;
        Some(&self.lines[self.places[slot] as usize * LINE + vertex % LINE])
    }

    /// The states of `line`, which are taken from `stored` unless they are here or there is no room.
    #[inline]
    pub(crate) fn line<'a>(&'a mut self, line: usize, stored: &'a mut [S]) -> &'a mut [S] {
        let Some(slot) = (!self.keys.is_empty()).then(|| self.slot(line)) else { return stored };
        if self.keys[slot] == 0 {
            if self.is_full() {
                return stored;
            }
            (self.keys[slot], self.places[slot]) = (line + 1, self.len as u32);
            self.lines[self.len * LINE..][..stored.len()].copy_from_slice(stored);
            self.len += 1;
        }
        &mut self.lines[self.places[slot] as usize * LINE..][..stored.len()]
    }

    pub(super) fn is_full(&self) -> bool {
        2 * self.len == self.keys.len()
    }

    /// Writes all lines back to the `states` of `vertices`, and forgets them.
    pub(super) fn flush(
        &mut self,
        states: &mut [S],
        vertices: &Range<usize>,
        window: &mut Window<'_>,
    ) {
        if std::mem::take(&mut self.len) == 0 {
            return;
        }
        let entries = self.keys.iter().zip(self.places.iter()).filter(|it| *it.0 != 0);
        let mut entries: Vec<_> =
            entries.map(|(key, &at)| ((key - 1) * LINE, at as usize)).collect();
        entries.sort_unstable();
        for (first, place) in entries {
            let line = window.reach(first..vertices.end.min(first + LINE));
            states[first - vertices.start..][..line.len()]
                .copy_from_slice(&self.lines[place * LINE..][..line.len()]);
        }
        self.keys.fill(0);
    }
}
