//! Where the messages for some consecutive vertices are combined, within the cache.

use std::mem;
use std::ops::Range;

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_graph::Result;

use super::Allowance;
use crate::VertexProgram;
use crate::set::{GROUP, Set, places};

pub(crate) struct Tray<P: VertexProgram> {
    /// The vertices that it is laid out for.
    pub(crate) vertices: Range<usize>,
    /// Both count from the first of those.
    pub(crate) slots: LargeArray<P::Message>,
    pub(crate) arrived: Set,
}

impl<P: VertexProgram> Tray<P> {
    /// The memory of one that is `1 << shift` wide.
    pub(super) fn bytes(shift: u32) -> usize {
        (size_of::<P::Message>() << shift) + (1 << shift) / 8
    }

    /// The width of the widest in `bytes`, as a power of two.
    pub(super) fn shift(allowance: Allowance, bytes: usize) -> u32 {
        let groups = (bytes / Self::bytes(GROUP.ilog2())).max(1);
        let useful = allowance.vertices.next_power_of_two().ilog2().min(allowance.window_shift);
        (groups * GROUP).ilog2().min(useful.max(GROUP.ilog2()))
    }

    pub(super) fn new(memory: &Memory, shift: u32) -> Result<Self> {
        let memory = memory.for_worker();
        let mut slots = memory.unspecified(1 << shift)?;
        slots.fill(P::NO_MESSAGE);
        Ok(Self { vertices: 0..0, slots, arrived: Set::new(&memory, 1 << shift)? })
    }

    /// Lays it out for `vertex`, and for those of `bounds` around it.
    pub(crate) fn turn_to(&mut self, vertex: usize, bounds: &Range<usize>) {
        let start = vertex & !(self.slots.len() - 1);
        self.vertices = start.max(bounds.start)..bounds.end.min(start + self.slots.len());
    }

    /// Takes messages for its vertices, and notes which have had one if that `is_noted`.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        messages: impl Iterator<Item = (usize, P::Message)>,
        is_noted: bool,
    ) {
        let (slots, start, mut arrived) =
            (&mut *self.slots, self.vertices.start, self.arrived.writer());
        for (target, message) in messages {
            let slot = &mut slots[target - start];
            *slot = P::combine(*slot, message);
            is_noted.then(|| arrived(target - start));
        }
    }

    /// Empties it into `take`, in order.
    #[inline]
    pub(super) fn drain(&mut self, mut take: impl FnMut(usize, P::Message)) {
        let (slots, start) = (&mut *self.slots, self.vertices.start);
        self.arrived.drain(&(0..self.vertices.len()), |word, bits| {
            for index in places(word, bits) {
                take(start + index, mem::replace(&mut slots[index], P::NO_MESSAGE));
            }
        });
    }
}
