//! Changing the form of a frontier.

use tiergraph_alloc::{LargeVec, Result};

use crate::frontier::share;
use crate::{Bitmap, Form, Frontier, PerWorker, VertexId, Workers};

/// How the edge map makes a [`Frontier`] dense, and sparse again. The `tiergraph` package leaves
/// it out.
pub trait ConvertFrontier {
    /// Empties the frontier, and passes its bitmap to `fill`, which says how many bits it set.
    fn refill_dense<E: From<tiergraph_alloc::Error>>(
        &mut self,
        workers: &impl Workers,
        fill: impl FnOnce(&Bitmap) -> Result<usize, E>,
    ) -> Result<(), E>;

    /// Changes the form, and keeps the vertices.
    fn convert(&mut self, workers: &impl Workers, form: Form) -> Result<()>;
}

impl ConvertFrontier for Frontier {
    fn refill_dense<E: From<tiergraph_alloc::Error>>(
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

    fn convert(&mut self, workers: &impl Workers, form: Form) -> Result<()> {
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
}

impl Frontier {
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
