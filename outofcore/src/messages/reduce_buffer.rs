//! Where the messages for some consecutive vertices are combined, within the cache.

use std::mem;
use std::ops::Range;

use tiergraph_alloc::{LargeArray, Memory, Pod};
use tiergraph_graph::{Result, VertexId};

use super::budget::MessageBudget;
use super::slots::Slots;
use super::update::Update;
use crate::VertexProgram;
use crate::vertices::{GROUP, Set, VertexSlice, ones};

/// All of a program that an [`UpdateStore`](super::UpdateStore) needs.
#[derive(Clone, Copy)]
pub(crate) struct Combiner<M: Pod> {
    none: M,
    pub(crate) wakes_all: bool,
    fill: fn(&mut ReduceBuffer<M>, &[Update<M>], bool),
}

impl<M: Pod> Combiner<M> {
    pub(crate) fn of<P: VertexProgram<Message = M>>() -> Self {
        Self {
            none: P::NO_MESSAGE,
            wakes_all: P::WAKES_ALL,
            fill: |buffer, updates, marks_arrivals| {
                buffer.fill_with(updates, marks_arrivals, P::combine)
            },
        }
    }
}

pub(crate) struct ReduceBuffer<M: Pod> {
    /// The vertices that it is for at present.
    pub(crate) vertices: Range<usize>,
    /// Both count from the first of those.
    pub(crate) slots: LargeArray<M>,
    arrived: Set,
    combiner: Combiner<M>,
}

impl<M: Pod> ReduceBuffer<M> {
    /// The memory of one that is `1 << shift` wide.
    pub(crate) fn bytes(shift: u32) -> usize {
        (size_of::<M>() << shift) + (1 << shift) / 8
    }

    /// The width of the widest in `bytes`, as a power of two.
    pub(crate) fn shift(budget: MessageBudget, bytes: usize) -> u32 {
        let groups = (bytes / Self::bytes(GROUP.ilog2())).max(1);
        let useful = budget.vertices.next_power_of_two().ilog2().min(budget.window_shift);
        (groups * GROUP).ilog2().min(useful.max(GROUP.ilog2()))
    }

    pub(crate) fn new(memory: &Memory, shift: u32, combiner: Combiner<M>) -> Result<Self> {
        let memory = memory.for_worker();
        let mut slots = memory.unspecified(1 << shift)?;
        slots.fill(combiner.none);
        Ok(Self { vertices: 0..0, slots, arrived: Set::new(&memory, 1 << shift)?, combiner })
    }

    /// Moves it to `vertex` and those of `bounds` around it.
    pub(crate) fn move_to(&mut self, vertex: usize, bounds: &Range<usize>) {
        let start = vertex & !(self.slots.len() - 1);
        self.vertices = start.max(bounds.start)..bounds.end.min(start + self.slots.len());
    }

    /// What it holds, for the vertices to receive.
    pub(crate) fn as_slots(&mut self) -> Slots<'_> {
        let Range { start, end } = self.vertices;
        let messages = VertexSlice::new(start, &mut self.slots[..end - start]);
        Slots { messages, arrived: &self.arrived, origin: start }
    }

    /// Takes `updates` for its vertices, and notes which have had one if it `marks_arrivals`.
    pub(crate) fn fill(&mut self, updates: &[Update<M>], marks_arrivals: bool) {
        (self.combiner.fill)(self, updates, marks_arrivals);
    }

    #[inline(always)]
    fn fill_with(&mut self, updates: &[Update<M>], marks_arrivals: bool, combine: fn(M, M) -> M) {
        let (slots, start, mut arrived) =
            (&mut *self.slots, self.vertices.start, self.arrived.writer());
        for &Update { target, message } in updates {
            let slot = &mut slots[target as usize - start];
            *slot = combine(*slot, message);
            marks_arrivals.then(|| arrived(target as usize - start));
        }
    }

    /// Empties it into `take`, in order, with `scratch` for the updates of a word.
    pub(crate) fn drain(&mut self, scratch: &mut [Update<M>], mut take: impl FnMut(&[Update<M>])) {
        let (slots, start, none, mut len) =
            (&mut *self.slots, self.vertices.start, self.combiner.none, 0);
        self.arrived.drain(&(0..self.vertices.len()), |word, bits| {
            if len + 64 > scratch.len() {
                take(&scratch[..mem::take(&mut len)]);
            }
            for (update, index) in scratch[len..].iter_mut().zip(ones(word, bits)) {
                let message = mem::replace(&mut slots[index], none);
                *update = Update { target: (start + index) as VertexId, message };
            }
            len += bits.count_ones() as usize;
        });
        take(&scratch[..len]);
    }
}
