//! Where the messages for some consecutive vertices are combined, within the cache.

use std::mem;
use std::ops::Range;

use tiergraph_alloc::{LargeArray, Memory, Pod};
use tiergraph_graph::{Result, VertexId};

use super::{Allowance, Combiner, Letter};
use crate::set::{GROUP, Set, places};

pub(crate) struct Tray<M: Pod> {
    /// The vertices that it is laid out for.
    pub(crate) vertices: Range<usize>,
    /// Both count from the first of those.
    pub(crate) slots: LargeArray<M>,
    pub(crate) arrived: Set,
    combiner: Combiner<M>,
}

impl<M: Pod> Tray<M> {
    /// The memory of one that is `1 << shift` wide.
    pub(super) fn bytes(shift: u32) -> usize {
        (size_of::<M>() << shift) + (1 << shift) / 8
    }

    /// The width of the widest in `bytes`, as a power of two.
    pub(super) fn shift(allowance: Allowance, bytes: usize) -> u32 {
        let groups = (bytes / Self::bytes(GROUP.ilog2())).max(1);
        let useful = allowance.vertices.next_power_of_two().ilog2().min(allowance.window_shift);
        (groups * GROUP).ilog2().min(useful.max(GROUP.ilog2()))
    }

    pub(super) fn new(memory: &Memory, shift: u32, combiner: Combiner<M>) -> Result<Self> {
        let memory = memory.for_worker();
        let mut slots = memory.unspecified(1 << shift)?;
        slots.fill(combiner.none);
        Ok(Self { vertices: 0..0, slots, arrived: Set::new(&memory, 1 << shift)?, combiner })
    }

    /// Lays it out for `vertex`, and for those of `bounds` around it.
    pub(crate) fn turn_to(&mut self, vertex: usize, bounds: &Range<usize>) {
        let start = vertex & !(self.slots.len() - 1);
        self.vertices = start.max(bounds.start)..bounds.end.min(start + self.slots.len());
    }

    /// Takes `letters` for its vertices, and notes which have had one if that `is_noted`.
    pub(super) fn fill(&mut self, letters: &[Letter<M>], is_noted: bool) {
        (self.combiner.fill)(self, letters, is_noted);
    }

    #[inline(always)]
    pub(super) fn fill_with(
        &mut self,
        letters: &[Letter<M>],
        is_noted: bool,
        combine: fn(M, M) -> M,
    ) {
        let (slots, start, mut arrived) =
            (&mut *self.slots, self.vertices.start, self.arrived.writer());
        for &Letter { target, message } in letters {
            let slot = &mut slots[target as usize - start];
            *slot = combine(*slot, message);
            is_noted.then(|| arrived(target as usize - start));
        }
    }

    /// Empties it into `take`, in order, with `room` for the letters of a word.
    pub(super) fn drain(&mut self, room: &mut [Letter<M>], mut take: impl FnMut(&[Letter<M>])) {
        let (slots, start, none, mut len) =
            (&mut *self.slots, self.vertices.start, self.combiner.none, 0);
        self.arrived.drain(&(0..self.vertices.len()), |word, bits| {
            if len + 64 > room.len() {
                take(&room[..mem::take(&mut len)]);
            }
            for (letter, index) in room[len..].iter_mut().zip(places(word, bits)) {
                let message = mem::replace(&mut slots[index], none);
                *letter = Letter { target: (start + index) as VertexId, message };
            }
            len += bits.count_ones() as usize;
        });
        take(&room[..len]);
    }
}
