//! The active vertices: those that send in the next round, and those that wait for their turn.

use std::ops::Range;

use tiergraph_alloc::{AtomicArray, Memory};
use tiergraph_graph::Result;

use crate::VertexProgram;
use crate::marks::Marks;
use crate::set::{GROUP, Set, groups, places};

/// Each group of vertices has one writer at a time.
pub(crate) struct Agenda {
    pub(crate) senders: Set,
    waiting: AtomicArray<u64>,
    /// For each word of waiting vertices and for each group, no less than the greatest urgency.
    by_word: AtomicArray<u64>,
    by_group: AtomicArray<u64>,
    /// The groups in which some vertex may be waiting.
    marks: Marks,
}

/// A priority turned round, so that the first is the greatest, and 0 can stand for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Urgency(u64);

impl Urgency {
    #[inline]
    fn of(priority: u64) -> Self {
        Self((!priority).max(1))
    }

    pub(super) fn priority(self) -> Option<u64> {
        (self.0 > 0).then_some(!self.0)
    }
}

impl Agenda {
    /// Its three arrays that have a bit for each vertex lie in `bulk`. A program whose vertices are
    /// always active enters none, and has none of those.
    pub(crate) fn new<P: VertexProgram>(
        memory: &Memory,
        bulk: &Memory,
        vertices: usize,
    ) -> Result<Self> {
        let listed = if P::ALWAYS_ACTIVE { 0 } else { vertices };
        let zeros = |memory: &Memory, len: usize| memory.zeroed(len).map(AtomicArray::from);
        let words = || zeros(bulk, 64 * listed.div_ceil(GROUP));
        Ok(Self {
            senders: Set::spread(memory, bulk, listed)?,
            waiting: words()?,
            by_word: words()?,
            by_group: zeros(memory, vertices.div_ceil(GROUP))?,
            marks: Marks::new(memory, vertices.div_ceil(GROUP))?,
        })
    }

    /// The memory of one.
    pub(super) fn cost(memory: &Memory, vertices: usize) -> u64 {
        3 * Set::cost(memory, vertices)
    }

    /// Enters the vertices that `bits` of `word` stand for, and says how many send at once.
    #[inline]
    pub(super) fn enter<P: VertexProgram>(
        &self,
        word: usize,
        bits: u64,
        priority: impl Fn(usize) -> Option<u64>,
    ) -> usize {
        if P::ALWAYS_ACTIVE {
            return 0;
        }
        let (mut later, mut urgency) = (0, Urgency::default());
        for vertex in places(word, bits) {
            if let Some(priority) = priority(vertex) {
                (later, urgency) = (later | 1 << (vertex % 64), urgency.max(Urgency::of(priority)));
            }
        }
        self.senders.insert(word, bits & !later);
        if later != 0 {
            self.waiting[word].store(self.waiting[word].load() | later);
            if self.by_group[word / 64].load() == 0 {
                self.marks.set(word / 64);
            }
            for bound in [&self.by_word[word], &self.by_group[word / 64]] {
                bound.store(bound.load().max(urgency.0));
            }
        }
        (bits & !later).count_ones() as usize
    }

    /// Takes the senders among `vertices` off it.
    pub(crate) fn strike<P: VertexProgram>(&self, vertices: &Range<usize>) {
        (!P::ALWAYS_ACTIVE).then(|| self.senders.drain(vertices, |_, _| ()));
    }

    /// No less than the greatest urgency among `vertices`.
    pub(crate) fn urgency(&self, vertices: &Range<usize>) -> Urgency {
        let bounds = self.marks.among(groups(vertices)).map(|group| self.by_group[group].load());
        Urgency(bounds.max().unwrap_or(0))
    }

    /// Makes senders of the waiting `vertices` whose `turn` it is, and says how many are new.
    pub(super) fn release(
        &self,
        vertices: &Range<usize>,
        turn: Urgency,
        priority: impl Fn(usize) -> Option<u64>,
    ) -> usize {
        let mut released = 0;
        let waiting = self.marks.among(groups(vertices));
        for group in waiting.filter(|&group| self.by_group[group].load() >= turn.0) {
            let words = 64 * group..64 * group + 64;
            for word in words.clone().filter(|&word| self.by_word[word].load() >= turn.0) {
                let (mut due, mut left) = (0, Urgency::default());
                for vertex in places(word, self.waiting[word].load()) {
                    let own = priority(vertex).map_or(turn, Urgency::of);
                    due |= u64::from(own >= turn) << (vertex % 64);
                    left = left.max(if own >= turn { left } else { own });
                }
                released += (due & !self.senders.word(word)).count_ones() as usize;
                self.senders.insert(word, due);
                self.waiting[word].store(self.waiting[word].load() & !due);
                self.by_word[word].store(left.0);
            }
            let left = words.map(|word| self.by_word[word].load()).max().unwrap_or(0);
            self.by_group[group].store(left);
            if left == 0 {
                self.marks.clear(group);
            }
        }
        released
    }
}
