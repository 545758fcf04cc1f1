//! The first reduction, before anything is sorted or logged: a table of recent messages, in which a
//! further one for the same vertex is combined at once. It catches those for hubs, and those for
//! vertices near the sender.

use std::hint::select_unpredictable;

use tiergraph_alloc::{LargeArray, Memory, prefetch};
use tiergraph_graph::{Result, VertexId};

use super::Letter;
use crate::VertexProgram;
use crate::batch::CAPACITY;

/// The target of an empty slot.
const NOBODY: VertexId = VertexId::MAX;
/// A slot is fetched this many messages ahead.
const AHEAD: usize = 16;
/// Emptying the table takes a pass over it, so it is used only once a round has had this fraction
/// as many messages as it has slots.
const WARM_UP_DIVISOR: usize = 8;

pub(crate) struct Sieve<P: VertexProgram> {
    table: LargeArray<Letter<P::Message>>,
    /// The letters that go on.
    passed: LargeArray<Letter<P::Message>>,
    /// The messages since it was emptied.
    seen: usize,
}

impl<P: VertexProgram> Sieve<P> {
    const EMPTY: Letter<P::Message> = Letter { target: NOBODY, message: P::NO_MESSAGE };

    /// One whose table takes `bytes`.
    pub(crate) fn new(memory: &Memory, bytes: usize) -> Result<Self> {
        let memory = memory.for_worker();
        let table = memory.unspecified((bytes / size_of_val(&Self::EMPTY)).max(1))?;
        Ok(Self { table, passed: memory.unspecified(CAPACITY)?, seen: 0 })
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
        if !self.is_warm() {
            for ((letter, &target), index) in self.passed.iter_mut().zip(targets).zip(0..) {
                *letter = Letter { target, message: message(index) };
            }
            self.seen += targets.len();
            self.is_warm().then(|| self.table.fill(Self::EMPTY));
            return &self.passed[..targets.len()];
        }
        let (table, passed, mut len) = (&mut *self.table, &mut self.passed[..CAPACITY], 0);
        let slots = table.len() as u64;
        // Fibonacci hashing, which spreads consecutive vertices most evenly.
        let place = |target: VertexId| {
            let hash = (target as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            ((u128::from(hash) * u128::from(slots)) >> 64) as usize
        };
        for (index, &target) in targets.iter().enumerate() {
            prefetch(table, place(targets[(index + AHEAD).min(targets.len() - 1)]));
            let slot = &mut table[place(target)];
            let (before, is_same) = (*slot, slot.target == target);
            passed[len % CAPACITY] = before;
            len += usize::from(!is_same & (before.target != NOBODY));
            let sum = *select_unpredictable(is_same, &before, &Self::EMPTY);
            *slot = Letter { target, message: P::combine(sum.message, message(index)) };
        }
        &passed[..len]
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
