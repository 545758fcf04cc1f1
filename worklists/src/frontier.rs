//! The active vertices of one round.

use std::ops::Range;

use tiergraph_alloc::{LargeVec, Memory, Result};

use crate::{Bitmap, PerWorker, VertexId, Workers};

/// Fewer vertices are copied sooner by one thread than shared out.
const WORTH_SHARING: usize = 1 << 12;

/// How a frontier holds its vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A list for each worker: a round costs as much as it has vertices.
    Sparse,
    /// A bitmap: it answers `contains`, and yields vertices in the order of memory.
    Dense,
}

/// A set of vertices that is either sparse, with a list for each worker, or dense, with a bitmap.
/// It keeps the memory of both forms. Only an `EdgeMap` makes one dense.
///
/// A round that an `EdgeMap` cannot express reads the [`Frontier::slices`] of one frontier and
/// fills the lists of another, as the example of `Runtime::try_blocks_with` does.
#[derive(Debug)]
pub struct Frontier {
    pub(crate) memory: Memory,
    pub(crate) universe: usize,
    pub(crate) form: Form,
    pub(crate) lists: PerWorker<LargeVec<VertexId>>,
    /// All zeros while the frontier is sparse.
    pub(crate) bitmap: Option<Bitmap>,
    pub(crate) dense_len: usize,
}

impl Frontier {
    /// An empty, sparse frontier of vertices below `universe`. `workers` is the runtime.
    pub fn new(workers: &impl Workers, universe: usize) -> Result<Self> {
        let memory = workers.memory();
        let lists = workers
            .nodes()
            .iter()
            .map(|_| LargeVec::new(&memory.for_worker()))
            .collect::<Result<_>>()?;
        Ok(Self { memory, universe, form: Form::Sparse, lists, bitmap: None, dense_len: 0 })
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.dense_len + self.lists.iter().map(|list| list.len()).sum::<usize>()
    }

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds `vertex`. A sparse frontier does not look for repeats, and holds it once for each push.
    pub fn push(&mut self, vertex: VertexId) -> Result<()> {
        match self.bitmap() {
            Some(bitmap) => self.dense_len += usize::from(bitmap.insert(vertex)),
            None => self.lists[0].push(vertex)?,
        }
        Ok(())
    }

    /// The vertices, in no fixed order.
    pub fn iter(&self) -> impl Iterator<Item = VertexId> {
        let dense = self.bitmap().into_iter().flat_map(|bitmap| bitmap.present(0..self.universe));
        self.lists.iter().flat_map(|list| list.iter().copied()).chain(dense)
    }

    /// The bitmap, if the frontier is dense.
    pub fn bitmap(&self) -> Option<&Bitmap> {
        self.bitmap.as_ref().filter(|_| self.form == Form::Dense)
    }

    /// The pieces of a sparse frontier that lie at positions `range` of its joined lists, so
    /// that a loop over `0..len()` sees each vertex once.
    ///
    /// # Panics
    ///
    /// If the frontier is dense, which [`Frontier::bitmap`] tells.
    #[inline]
    pub fn slices(&self, range: Range<usize>) -> impl Iterator<Item = &[VertexId]> {
        assert!(self.form == Form::Sparse, "a dense frontier has no lists");
        let pieces = self.lists.iter().scan(0, move |passed: &mut usize, list| {
            let within = |position: usize| position.saturating_sub(*passed).min(list.len());
            let piece = &list[within(range.start)..within(range.end)];
            *passed += list.len();
            Some(piece)
        });
        pieces.filter(|piece| !piece.is_empty())
    }

    /// Copies the vertices into `out`, in parallel. Those of a dense frontier come in order.
    ///
    /// # Panics
    ///
    /// If `out` is not just as long as the frontier.
    pub fn copy_to(&self, workers: &impl Workers, mut out: &mut [VertexId]) {
        assert_eq!(out.len(), self.len(), "the slice must be as long as the frontier");
        let count = self.lists.workers();
        let mut part = |len: usize| out.split_off_mut(..len).unwrap_or_default();
        let Some(bitmap) = self.bitmap() else {
            if self.len() < WORTH_SHARING {
                return self.lists.iter().for_each(|list| part(list.len()).copy_from_slice(list));
            }
            let mut parts = self.lists.iter().map(|list| part(list.len())).collect();
            return workers
                .each(&mut parts, |worker, part| part.copy_from_slice(&self.lists[worker]));
        };
        let words = |worker: usize| share(bitmap.words().len(), worker, count);
        let mut sizes: PerWorker<usize> = (0..count).collect();
        workers.each(&mut sizes, |worker, size| *size = bitmap.count_in_words(words(worker)));
        workers.each(&mut sizes.into_values().map(part).collect(), |worker, part| {
            let vertices = bitmap.present(64 * words(worker).start..64 * words(worker).end);
            vertices.enumerate().for_each(|(index, vertex)| part[index] = vertex);
        });
    }

    /// Empties the frontier and makes it sparse. What the workers then push to the lists that
    /// this returns is the new frontier.
    pub fn refill_sparse(&mut self, workers: &impl Workers) -> &mut PerWorker<LargeVec<VertexId>> {
        if let (Form::Dense, Some(bitmap)) = (self.form, &self.bitmap) {
            let count = self.lists.workers();
            workers.each(&mut self.lists, |worker, _| {
                let words = bitmap.words();
                words[share(words.len(), worker, count)].iter().for_each(|w| w.store(0));
            });
        }
        (self.form, self.dense_len) = (Form::Sparse, 0);
        self.lists.iter_mut().for_each(LargeVec::clear);
        &mut self.lists
    }
}

pub(crate) fn share(len: usize, worker: usize, of: usize) -> Range<usize> {
    len * worker / of..len * (worker + 1) / of
}
