//! Where the messages of a round are combined.

use std::sync::{Mutex, PoisonError};

use tiergraph_alloc::{Atomic, Word, prefetch};
use tiergraph_graph::VertexId;
use tiergraph_worklists::PerWorker;

use crate::VertexProgram;
use crate::set::Set;

/// A slot is fetched this many messages ahead, which covers a miss to DRAM.
const AHEAD: usize = 24;

/// One slot for each vertex, in intervals that one worker writes at a time.
pub(super) struct Inbox<'a, P: VertexProgram> {
    /// Each lock has its own cache line, as if it were a worker's.
    intervals: PerWorker<Mutex<&'a mut [P::Message]>>,
    pub(super) shift: u32,
    /// The vertices that have been sent something, unless the program wakes all.
    pub(super) arrived: &'a Set,
}

impl<'a, P: VertexProgram> Inbox<'a, P> {
    pub(super) fn new(slots: &'a mut [P::Message], shift: u32, arrived: &'a Set) -> Self {
        Self { intervals: slots.chunks_mut(1 << shift).map(Mutex::new).collect(), shift, arrived }
    }

    /// Gives `message(index)` to each of `targets`, which lie in one interval.
    #[inline]
    pub(super) fn deliver(&self, targets: &[VertexId], message: impl Fn(usize) -> P::Message) {
        let Some(interval) = targets.first().map(|&target| target as usize >> self.shift) else {
            return;
        };
        let mut guard = self.intervals[interval].lock().unwrap_or_else(PoisonError::into_inner);
        let (slots, start, arrived) = (&mut **guard, interval << self.shift, self.arrived);
        for (index, &target) in targets.iter().enumerate() {
            if size_of::<P::Message>() > 0 {
                prefetch(slots, targets[(index + AHEAD).min(targets.len() - 1)] as usize - start);
            }
            let slot = &mut slots[target as usize - start];
            *slot = P::combine(*slot, message(index));
            if !P::WAKES_ALL && !arrived.contains(target) {
                arrived.insert(target as usize / 64, 1 << (target % 64));
            }
        }
    }
}

/// The slots as words that all workers write at once.
pub(super) enum Words<'a> {
    Empty,
    U8(&'a [Atomic<u8>]),
    U16(&'a [Atomic<u16>]),
    U32(&'a [Atomic<u32>]),
    U64(&'a [Atomic<u64>]),
}

impl<'a> Words<'a> {
    /// Whether a message is a word, or nothing.
    pub(super) fn can_hold<P: VertexProgram>() -> bool {
        matches!(size_of::<P::Message>(), 0 | 1 | 2 | 4 | 8)
    }

    /// The `slots` must start on a cache line, and [`Words::can_hold`] them.
    pub(super) fn new<P: VertexProgram>(slots: &'a mut [P::Message]) -> Self {
        match size_of::<P::Message>() {
            0 => Self::Empty,
            1 => Self::U8(Atomic::from_mut_slice(bytemuck::cast_slice_mut(slots))),
            2 => Self::U16(Atomic::from_mut_slice(bytemuck::cast_slice_mut(slots))),
            4 => Self::U32(Atomic::from_mut_slice(bytemuck::cast_slice_mut(slots))),
            _ => Self::U64(Atomic::from_mut_slice(bytemuck::cast_slice_mut(slots))),
        }
    }

    /// Gives `message(index)` to each of `targets`.
    pub(super) fn deliver<P: VertexProgram>(
        &self,
        arrived: &Set,
        targets: &[VertexId],
        message: impl Fn(usize) -> P::Message,
    ) {
        match self {
            Self::Empty => {}
            Self::U8(words) => swap_in::<P, _>(words, targets, message),
            Self::U16(words) => swap_in::<P, _>(words, targets, message),
            Self::U32(words) => swap_in::<P, _>(words, targets, message),
            Self::U64(words) => swap_in::<P, _>(words, targets, message),
        }
        if !P::WAKES_ALL {
            targets.iter().for_each(|&target| arrived.insert_shared(target));
        }
    }
}

#[inline]
fn swap_in<P: VertexProgram, W: Word>(
    words: &[Atomic<W>],
    targets: &[VertexId],
    message: impl Fn(usize) -> P::Message,
) {
    // The other widths are compiled too, and this leaves nothing of them.
    if size_of::<W>() != size_of::<P::Message>() {
        return;
    }
    for (index, &target) in targets.iter().enumerate() {
        prefetch(words, targets[(index + AHEAD).min(targets.len() - 1)] as usize);
        words[target as usize].update(|old| {
            let new: W = bytemuck::cast(P::combine(bytemuck::cast(old), message(index)));
            (new != old).then_some(new)
        });
    }
}
