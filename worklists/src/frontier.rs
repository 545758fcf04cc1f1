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

/// A set of vertices that switches between a sparse and a dense [`Form`]. It keeps the memory
/// of both, and has no bitmap until it is first dense.
#[derive(Debug)]
pub struct Frontier {
    memory: Memory,
    universe: usize,
    form: Form,
    lists: PerWorker<LargeVec<VertexId>>,
    /// All zeros while the frontier is sparse.
    bitmap: Option<Bitmap>,
    dense_len: usize,
}

impl Frontier {
    /// An empty frontier of vertices below `universe`.
    #[doc(hidden)]
    pub fn new(workers: &impl Workers, universe: usize) -> Result<Self> {
        let memory = workers.memory();
        let lists = workers
            .nodes()
            .iter()
            .map(|_| LargeVec::new(&memory.for_worker()))
            .collect::<Result<_>>()?;
        Ok(Self { memory, universe, form: Form::Sparse, lists, bitmap: None, dense_len: 0 })
    }

    /// The present form.
    #[doc(hidden)]
    pub fn form(&self) -> Form {
        self.form
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.dense_len + self.lists.iter().map(|list| list.len()).sum::<usize>()
    }

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds a vertex that is not in the frontier yet.
    #[doc(hidden)]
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
    #[doc(hidden)]
    pub fn bitmap(&self) -> Option<&Bitmap> {
        self.bitmap.as_ref().filter(|_| self.form == Form::Dense)
    }

    /// The pieces of a sparse frontier that lie at positions `range` of its joined lists.
    #[doc(hidden)]
    #[inline]
    pub fn slices(&self, range: Range<usize>) -> impl Iterator<Item = &[VertexId]> {
        let pieces = self.lists.iter().scan(0, move |passed: &mut usize, list| {
            let within = |position: usize| position.saturating_sub(*passed).min(list.len());
            let piece = &list[within(range.start)..within(range.end)];
            *passed += list.len();
            Some(piece)
        });
        pieces.filter(|piece| !piece.is_empty())
    }

    /// Copies the vertices into `out`, which must be as long as the frontier. Those of a dense
    /// frontier come in order.
    #[doc(hidden)]
    pub fn copy_to(&self, workers: &impl Workers, mut out: &mut [VertexId]) {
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
        workers.each(&mut sizes, |worker, size| *size = bitmap.count(words(worker)));
        workers.each(&mut sizes.into_values().map(part).collect(), |worker, part| {
            let vertices = bitmap.present(64 * words(worker).start..64 * words(worker).end);
            vertices.enumerate().for_each(|(index, vertex)| part[index] = vertex);
        });
    }

    /// Empties the frontier, and lends its lists for the workers to fill.
    #[doc(hidden)]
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

    /// Empties the frontier, and lends its bitmap to `fill`, which says how many bits it set.
    #[doc(hidden)]
    pub fn refill_dense<E: From<tiergraph_alloc::Error>>(
        &mut self,
        workers: &impl Workers,
        fill: impl FnOnce(&Bitmap) -> Result<usize, E>,
    ) -> Result<(), E> {
        self.refill_sparse(workers);
        let bitmap = self.take_bitmap()?;
        self.form = Form::Dense;
        self.dense_len = fill(self.bitmap.insert(bitmap))?;
        Ok(())
    }

    /// Changes the form, and keeps the vertices.
    #[doc(hidden)]
    pub fn convert(&mut self, workers: &impl Workers, form: Form) -> Result<()> {
        if form == self.form {
            return Ok(());
        }
        let (bitmap, count) = (self.take_bitmap()?, self.lists.workers());
        let mut lanes: PerWorker<_> = self.lists.iter_mut().map(|list| (list, Ok(0))).collect();
        workers.each(&mut lanes, |worker, (list, set)| {
            *set = match form {
                Form::Dense => Ok(list_to_bits(list, &bitmap)),
                Form::Sparse => bits_to_list(&bitmap, worker, count, list).map(|()| 0),
            };
        });
        self.dense_len = lanes.into_values().map(|(_, set)| set).sum::<Result<usize>>()?;
        (self.form, self.bitmap) = (form, Some(bitmap));
        Ok(())
    }

    fn take_bitmap(&mut self) -> Result<Bitmap> {
        self.bitmap.take().map_or_else(|| Bitmap::new(&self.memory, self.universe), Ok)
    }
}

/// Moves `list` into `bitmap`, and counts the bits that it set.
fn list_to_bits(list: &mut LargeVec<VertexId>, bitmap: &Bitmap) -> usize {
    let set = list.iter().filter(|&&vertex| bitmap.insert(vertex)).count();
    list.clear();
    set
}

/// Moves one worker's share of `bitmap` into `list`.
fn bits_to_list(
    bitmap: &Bitmap,
    worker: usize,
    of: usize,
    list: &mut LargeVec<VertexId>,
) -> Result<()> {
    let words = share(bitmap.words().len(), worker, of);
    bitmap.present(words.start * 64..words.end * 64).try_for_each(|vertex| list.push(vertex))?;
    bitmap.words()[words].iter().for_each(|word| word.store(0));
    Ok(())
}

fn share(len: usize, worker: usize, of: usize) -> Range<usize> {
    len * worker / of..len * (worker + 1) / of
}
