//! A dense set that threads share.

use std::ops::Range;

use tiergraph_alloc::{Atomic, AtomicArray, Memory, Result};

use crate::VertexId;

/// A set of vertices with one bit each. It stays in cache where an array of state would not.
///
/// A method panics on a vertex or a word past the last word.
///
/// ```
/// # use tiergraph_worklists::Bitmap;
/// # let memory = tiergraph_alloc::Memory::new(&Default::default())?;
/// let mut set = Bitmap::new(&memory, 100)?;
/// let view = set.view();
/// assert!(view.insert(1) && view.insert(65) && !view.insert(65));
/// assert!(set.absent(0..4).eq([0, 2, 3]));
/// assert_eq!((set.words()[1].load(), set.count_in_words(0..2)), (0b10, 2));
/// set.words_mut().fill(0);
/// assert!(!set.contains(1));
/// # Ok::<(), tiergraph_alloc::Error>(())
/// ```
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
        self.view().contains(vertex)
    }

    /// Adds `vertex`. Of the threads that add it, exactly one is told that it was new.
    #[inline]
    pub fn insert(&self, vertex: VertexId) -> bool {
        !self.contains(vertex) && self.view().insert(vertex)
    }

    /// A handle that a hot loop can keep in registers.
    #[inline]
    pub fn view(&self) -> BitmapView<'_> {
        BitmapView(self.words())
    }

    /// The bits: vertex `v` is bit `v % 64` of word `v / 64`. Leave those past the last vertex 0.
    /// A block of a loop over vertices has whole words to itself, so a plain store can set them.
    #[inline]
    pub fn words(&self) -> &[Atomic<u64>] {
        self.words.cells()
    }

    /// The bits as plain words, while no other thread can reach them.
    #[inline]
    pub fn words_mut(&mut self) -> &mut [u64] {
        self.words.as_mut_slice()
    }

    /// The number of vertices in these `words` of [`Bitmap::words`].
    pub fn count_in_words(&self, words: Range<usize>) -> usize {
        self.words()[words].iter().map(|word| word.load().count_ones() as usize).sum()
    }

    /// The vertices of `range` that are in the set, in order.
    #[inline]
    pub fn present(&self, range: Range<usize>) -> impl Iterator<Item = VertexId> {
        self.scan(range, 0)
    }

    /// The vertices of `range` that are not in the set, in order.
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

/// A borrowed [`Bitmap`], from [`Bitmap::view`]. Its address and length stay in registers, where
/// those of a `&Bitmap` are loaded again after each store.
#[derive(Clone, Copy)]
pub struct BitmapView<'a>(&'a [Atomic<u64>]);

impl BitmapView<'_> {
    /// Whether `vertex` is in the set.
    #[inline]
    pub fn contains(self, vertex: VertexId) -> bool {
        self.0[vertex as usize / 64].load() >> (vertex % 64) & 1 == 1
    }

    /// As [`Bitmap::insert`], for a vertex that is likely to be new: it does not look first.
    #[inline]
    pub fn insert(self, vertex: VertexId) -> bool {
        let bit = 1 << (vertex % 64);
        self.0[vertex as usize / 64].or(bit) & bit == 0
    }
}

/// The vertices that the set bits of one word stand for, in order.
///
/// ```
/// # use tiergraph_worklists::Ones;
/// assert!(Ones::new(64, 0b1010).eq([65, 67]));
/// ```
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
