//! The first reduction, before anything is sorted or logged: a table of recent messages, in which a
//! further one for the same vertex is combined at once. It catches those for hubs, and those for
//! vertices near the sender.

use tiergraph_alloc::{LargeArray, Memory, Pod, prefetch};
use tiergraph_graph::{Result, VertexId};

use super::{Combiner, Letter};
use crate::batch::CAPACITY;

/// The target of an empty slot.
const NOBODY: VertexId = VertexId::MAX;
/// A slot is fetched this many messages ahead.
const AHEAD: usize = 32;
/// Emptying the table takes a pass over it, so it is used only once a round has had this fraction
/// as many messages as it has slots.
const WARM_UP_DIVISOR: usize = 8;

pub(crate) struct Sieve<M: Pod> {
    table: LargeArray<Letter<M>>,
    /// The letters that go on.
    passed: LargeArray<Letter<M>>,
    places: Box<[u32; CAPACITY]>,
    /// The messages since it was emptied.
    seen: usize,
    combiner: Combiner<M>,
}

impl<M: Pod> Sieve<M> {
    /// One whose table takes `bytes`.
    pub(crate) fn new(memory: &Memory, bytes: usize, combiner: Combiner<M>) -> Result<Self> {
        let memory = memory.for_worker();
        let table = memory.unspecified((bytes / size_of::<Letter<M>>()).max(1))?;
        Ok(Self {
            table,
            passed: memory.unspecified(CAPACITY)?,
            places: bytemuck::zeroed_box(),
            seen: 0,
            combiner,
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
        message: impl Fn(usize) -> M,
    ) -> &[Letter<M>] {
        for ((letter, &target), index) in self.passed.iter_mut().zip(targets).zip(0..) {
            *letter = Letter { target, message: message(index) };
        }
        let len = if self.is_warm() {
            (self.combiner.catch)(self, targets)
        } else {
            self.count(targets.len())
        };
        &self.passed[..len]
    }

    /// Lets `letters` pass.
    fn count(&mut self, letters: usize) -> usize {
        self.seen += letters;
        self.is_warm()
            .then(|| self.table.fill(Letter { target: NOBODY, message: self.combiner.none }));
        letters
    }

    /// Puts the letters for `targets` in the table, and leaves those that they displace instead.
    #[inline(always)]
    pub(super) fn catch(&mut self, targets: &[VertexId], combine: fn(M, M) -> M) -> usize {
        let (table, letters, mut len) = (&mut *self.table, &mut self.passed[..CAPACITY], 0);
        let (places, slots) = (&mut *self.places, table.len() as u32);
        // Whether two letters meet is hard to predict. The message to add is chosen by its place
        // here, which the compiler must not see through, or it would make a branch of it.
        let mut choices = [self.combiner.none; 2];
        let choices = std::hint::black_box(&mut choices);
        for (place, &target) in places.iter_mut().zip(targets) {
            // Fibonacci hashing, which spreads consecutive vertices most evenly.
            *place = ((u64::from(target).wrapping_mul(0x9e37_79b9) % (1 << 32) * u64::from(slots))
                >> 32) as u32;
        }
        places[..AHEAD].iter().for_each(|&place| prefetch(table, place as usize));
        for index in 0..targets.len().min(CAPACITY) {
            prefetch(table, places[(index + AHEAD) % CAPACITY] as usize);
            let (letter, place) = (letters[index], places[index] as usize);
            let before = table[place];
            let is_same = before.target == letter.target;
            choices[1] = before.message;
            table[place] = Letter {
                message: combine(choices[usize::from(is_same)], letter.message),
                ..letter
            };
            letters[len % CAPACITY] = before;
            len += usize::from(!is_same & (before.target != NOBODY));
        }
        len
    }

    /// Gives `take` the letters that it has kept.
    pub(crate) fn empty(&mut self, mut take: impl FnMut(&[Letter<M>]) -> Result<()>) -> Result<()> {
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
