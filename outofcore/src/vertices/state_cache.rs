//! The states that sparse rounds have changed lately, which stay in memory over those on storage.
//!
//! Touching a state in a file costs a page fault. A narrow frontier comes back to
//! the same few vertices round after round, so it pays that once for each line of them.

use tiergraph_alloc::{LargeArray, Memory, Pod};
use tiergraph_graph::Result;

use super::slice::{VertexSlice, items, items_mut};
use super::window::Window;

/// The vertices of a line, which are those of one word of a bitmap.
const LINE: usize = 64;

/// The lines of one interval. When it is full, all go back at once.
pub(crate) struct StateCache {
    /// A hash table of one more than the number of each line, or 0.
    keys: LargeArray<usize>,
    /// Where the line of each key is.
    places: LargeArray<u32>,
    lines: LargeArray<u8>,
    state_bytes: usize,
    len: usize,
}

impl StateCache {
    /// One in about `bytes`.
    pub(crate) fn new(memory: &Memory, bytes: usize, state_bytes: usize) -> Result<Self> {
        let (memory, count) = (memory.for_worker(), bytes / (LINE * state_bytes + 24));
        let (keys, places) = (memory.zeroed(2 * count)?, memory.zeroed(2 * count)?);
        let lines = memory.unspecified(count * LINE * state_bytes)?;
        Ok(Self { keys, places, lines, state_bytes, len: 0 })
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

    /// What it holds, as the type that it was filled with.
    #[inline(always)]
    pub(crate) fn typed<S: Pod>(&self) -> CachedStates<'_, S> {
        CachedStates { cache: self, lines: items(&self.lines, self.len * LINE) }
    }

    /// The states of `line`, which are taken from `stored` unless they are here or there is no
    /// room.
    #[inline]
    pub(crate) fn line<'a, S: Pod>(&'a mut self, line: usize, stored: &'a mut [S]) -> &'a mut [S] {
        let Some(slot) = (!self.keys.is_empty()).then(|| self.slot(line)) else { return stored };
        if self.keys[slot] == 0 {
            if self.is_full() {
                return stored;
            }
            (self.keys[slot], self.places[slot]) = (line + 1, self.len as u32);
            self.line_at(self.len, stored.len()).copy_from_slice(stored);
            self.len += 1;
        }
        self.line_at(self.places[slot] as usize, stored.len())
    }

    #[inline]
    fn line_at<S: Pod>(&mut self, place: usize, len: usize) -> &mut [S] {
        items_mut(&mut self.lines[place * LINE * size_of::<S>()..], len)
    }

    pub(crate) fn is_full(&self) -> bool {
        2 * self.len == self.keys.len()
    }

    /// Writes all lines back to `states`, and forgets them.
    pub(crate) fn flush(&mut self, states: &mut VertexSlice<'_>, window: &mut Window<'_>) {
        if std::mem::take(&mut self.len) == 0 {
            return;
        }
        let entries = self.keys.iter().zip(self.places.iter()).filter(|it| *it.0 != 0);
        let mut entries: Vec<_> =
            entries.map(|(key, &at)| ((key - 1) * LINE, at as usize)).collect();
        entries.sort_unstable();
        for (first, place) in entries {
            let mut line =
                states.part(window.move_to(first..states.vertices().end.min(first + LINE)));
            let line = line.bytes_mut();
            line.copy_from_slice(&self.lines[place * LINE * self.state_bytes..][..line.len()]);
        }
        self.keys.fill(0);
    }
}

pub(crate) struct CachedStates<'a, S> {
    cache: &'a StateCache,
    lines: &'a [S],
}

impl<'a, S> CachedStates<'a, S> {
    /// The state of `vertex`, if it is here.
    #[inline(always)]
    pub(crate) fn get(&self, vertex: usize) -> Option<&'a S> {
        let Self { cache, lines } = *self;
        if lines.is_empty() {
            return None;
        }
        let slot = cache.slot(vertex / LINE);
        (cache.keys[slot] != 0).then(|| &lines[cache.places[slot] as usize * LINE + vertex % LINE])
    }
}
