//! A dense set that threads share.

use std::ops::Range;

use tiergraph_alloc::{Atomic, AtomicArray, Memory, Result};

use crate::VertexId;

/// A set of vertices with one bit each. It stays in cache where an array of state would not.
#[derive(Debug)]
pub struct Bitmap {
    words: AtomicArray<u64>,
    universe: usize,
}

impl Bitmap {
    /// An empty set of vertices below `universe`.
    pub fn new(memory: &Memory, universe: usize) -> Result<Self> {
        Ok(Self { words: memory.zeroed(universe.div_ceil(64))?.into(), universe })
    }

    /// Whether `vertex` is in the set.
    #[inline]
    pub fn contains(&self, vertex: VertexId) -> bool {
        self.shared().contains(vertex)
    }

    /// Adds `vertex`. Of the threads that add it, exactly one is told that it was new.
    #[inline]
    pub fn insert(&self, vertex: VertexId) -> bool {
        !self.contains(vertex) && self.shared().claim(vertex)
    }

    /// A handle that a hot loop can keep in registers.
    #[doc(hidden)]
    #[inline]
    pub fn shared(&self) -> Bits<'_> {
        Bits(self.words())
    }

    /// Adds `vertex` at the price of a plain store. The caller must be the only one to change
    /// the 64 vertices of that word, as it is in its own block of a loop over vertices.
    #[doc(hidden)]
    #[inline]
    pub fn insert_owned(&self, vertex: VertexId) {
        let word = &self.words[vertex / 64];
        word.store(word.load() | 1 << (vertex % 64));
    }

    /// The bits: vertex `v` is bit `v % 64` of word `v / 64`.
    #[doc(hidden)]
    #[inline]
    pub fn words(&self) -> &[Atomic<u64>] {
        self.words.cells()
    }

    /// The bits as plain words, while no other thread can reach them.
    #[doc(hidden)]
    #[inline]
    pub fn words_mut(&mut self) -> &mut [u64] {
        self.words.as_mut_slice()
    }

    /// The number of vertices in these `words` of the set.
    #[doc(hidden)]
    pub fn count(&self, words: Range<usize>) -> usize {
        self.words()[words].iter().map(|word| word.load().count_ones() as usize).sum()
    }

    /// The vertices of `range` that are in the set, in order.
    #[inline]
    pub fn present(&self, range: Range<usize>) -> impl Iterator<Item = VertexId> {
        self.scan(range, 0)
    }

    /// The vertices of `range` that are not in the set, in order.
    #[doc(hidden)]
    #[inline]
    pub fn absent(&self, range: Range<usize>) -> impl Iterator<Item = VertexId> {
        self.scan(range, !0)
    }

    #[inline]
    fn scan(&self, range: Range<usize>, flip: u64) -> impl Iterator<Item = VertexId> {
        let (start, end) = (range.start, range.end.min(self.universe));
        (start / 64..end.div_ceil(64)).flat_map(move |word| {
            let base = word * 64;
            let inside =
                (!0 << start.saturating_sub(base)) & (!0 >> (base + 64).saturating_sub(end));
            Ones::new(base as VertexId, (self.words[word].load() ^ flip) & inside)
        })
    }
}

/// A borrowed [`Bitmap`].
#[derive(Clone, Copy)]
pub struct Bits<'a>(&'a [Atomic<u64>]);

impl Bits<'_> {
    /// Whether `vertex` is in the set.
    #[inline]
    pub fn contains(self, vertex: VertexId) -> bool {
        self.0[vertex as usize / 64].load() >> (vertex % 64) & 1 == 1
    }

    /// As [`Bitmap::insert`], for a vertex that is likely to be new: it does not look first.
    #[inline]
    pub fn claim(self, vertex: VertexId) -> bool {
        let bit = 1 << (vertex % 64);
        self.0[vertex as usize / 64].or(bit) & bit == 0
    }
}

/// The vertices that the set bits of one word stand for.
#[derive(Clone, Debug)]
pub struct Ones {
    base: VertexId,
    bits: u64,
}

impl Ones {
    /// Bit `i` of `bits` stands for `base + i`.
    #[inline]
    pub fn new(base: VertexId, bits: u64) -> Self {
        Self { base, bits }
    }
}

impl Iterator for Ones {
    type Item = VertexId;

    #[inline]
    fn next(&mut self) -> Option<VertexId> {
        let lowest =
            (self.bits != 0).then(|| self.base + self.bits.trailing_zeros() as VertexId)?;
        self.bits &= self.bits - 1;
        Some(lowest)
    }
}
