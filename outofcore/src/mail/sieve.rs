//! The first reduction, before anything is sorted or logged: a table of recent messages, in which a
//! further one for the same vertex is combined at once. It catches those for hubs, and those for
//! vertices near the sender.

use std::hint::select_unpredictable;
use std::mem;

use tiergraph_alloc::{LargeArray, Memory, prefetch};
use tiergraph_graph::{Result, VertexId};

use super::Letter;
use crate::VertexProgram;
use crate::batch::CAPACITY;

/// The target of an empty slot.
const NOBODY: VertexId = VertexId::MAX;
/// A slot is fetched this many messages ahead.
const AHEAD: usize = 32;
/// Emptying the table takes a pass over it, so it is used only once a round has had this fraction
/// as many messages as it has slots.
const WARM_UP_DIVISOR: usize = 8;

pub(crate) struct Sieve<P: VertexProgram> {
    table: LargeArray<Letter<P::Message>>,
    /// The letters that go on.
    passed: LargeArray<Letter<P::Message>>,
    places: Box<[u32; CAPACITY]>,
    /// The messages since it was emptied.
    seen: usize,
}

impl<P: VertexProgram> Sieve<P> {
    const EMPTY: Letter<P::Message> = Letter { target: NOBODY, message: P::NO_MESSAGE };

    /// One whose table takes `bytes`.
    pub(crate) fn new(memory: &Memory, bytes: usize) -> Result<Self> {
        let memory = memory.for_worker();
        let table = memory.unspecified((bytes / size_of_val(&Self::EMPTY)).max(2))?;
        Ok(Self {
            table,
            passed: memory.unspecified(CAPACITY)?,
            places: bytemuck::zeroed_box(),
            seen: 0,
        })
    }

    /// Whether the table is in use.
    pub(crate) fn is_warm(&self) -> bool {
        self.seen > self.table.len() / WARM_UP_DIVISOR
    }

    /// Takes `message(index)` for each of the `targets` of a batch, and returns the letters that it
    /// does not keep.
    #[inline]
    pub(crate) fn sift(
        &mut self,
        targets: &[VertexId],
        message: impl Fn(usize) -> P::Message,
    ) -> &[Letter<P::Message>] {
        for ((letter, &target), index) in self.passed.iter_mut().zip(targets).zip(0..) {
            *letter = Letter { target, message: message(index) };
        }
        let len = if self.is_warm() { self.catch(targets) } else { self.count(targets.len()) };
        &self.passed[..len]
    }

    /// Lets `letters` pass.
    fn count(&mut self, letters: usize) -> usize {
        self.seen += letters;
        self.is_warm().then(|| self.table.fill(Self::EMPTY));
        letters
    }

    /// Puts the letters for `targets` in the table, and leaves those that they displace instead.
    #[inline(never)]
    fn catch(&mut self, targets: &[VertexId]) -> usize {
        let (table, letters, mut len) = (&mut *self.table, &mut self.passed[..CAPACITY], 0);
        let (places, spare) = (&mut *self.places, table.len() - 1);
        for (place, &target) in places.iter_mut().zip(targets) {
            // Fibonacci hashing, which spreads consecutive vertices most evenly.
            *place = (((target as u32).wrapping_mul(0x9e37_79b9) as u64 * spare as u32 as u64)
                >> 32) as u32;
        }
        places[..AHEAD].iter().for_each(|&place| prefetch(table, place as usize));
        for index in 0..targets.len().min(CAPACITY) {
            prefetch(table, places[(index + AHEAD) % CAPACITY] as usize);
            let (letter, place) = (letters[index], places[index] as usize);
            let before = mem::replace(&mut table[place], letter);
            // Whether they meet is hard to predict, so a sum that is not wanted goes to the last slot.
            let is_same = before.target == letter.target;
            table[select_unpredictable(is_same, place, spare)].message =
                P::combine(before.message, letter.message);
            letters[len % CAPACITY] = before;
            len += usize::from(!is_same & (before.target != NOBODY));
        }
        len
    }

    /// Gives `take` the letters that it has kept.
    pub(crate) fn empty(
        &mut self,
        mut take: impl FnMut(&[Letter<P::Message>]) -> Result<()>,
    ) -> Result<()> {
        let kept = if self.is_warm() { &*self.table } else { &[] };
        self.seen = 0;
        kept.chunks(CAPACITY).try_for_each(|slots| {
            let mut len = 0;
            for slot in slots {
                self.passed[len] = *slot;
                len += usize::from(slot.target != NOBODY);
            }
            take(&self.passed[..len])
        })
    }
}
