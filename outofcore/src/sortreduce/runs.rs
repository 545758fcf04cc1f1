//! Runs, as the blocks that they consist of. A merge need not know which block is of which run.

use std::ops::Range;

use tiergraph_alloc::Pod;
use tiergraph_graph::{Result, VertexId};

use super::merge::RunBlock;
use super::packed::{Header, Packer};
use crate::device::{Block, Pool, TempFile, TempQueue, TempStorage};
use crate::messages::Update;

#[derive(Default)]
pub(super) struct Runs {
    pub(super) count: usize,
    pub(super) held: Vec<Block>,
    pub(super) stored: Vec<Stored>,
    files: Vec<TempFile>,
}

/// A block on storage.
#[derive(Clone, Copy)]
pub(super) struct Stored {
    pub(super) first: VertexId,
    pub(super) last: VertexId,
    pub(super) page: usize,
}

impl Stored {
    pub(super) fn as_input<'a>(&self) -> (usize, RunBlock<'a>) {
        (self.first as usize, RunBlock::Stored(self.page))
    }

    pub(super) fn targets(&self) -> Range<usize> {
        self.first as usize..self.last as usize + 1
    }
}

impl Runs {
    /// Takes over all of `other`.
    pub(super) fn append(&mut self, other: Self) {
        self.count += other.count;
        self.held.extend(other.held);
        self.stored.extend(other.stored);
        self.files.extend(other.files);
    }

    /// Puts the blocks in the order that a merge takes them in.
    pub(super) fn sort(&mut self) {
        self.held.sort_by_cached_key(|block| Header::of(block).first);
        self.stored.sort_unstable_by_key(|block| block.first);
    }

    /// Starts to write one more block.
    pub(super) fn store(&mut self, block: &[u8], queue: &mut TempQueue<'_>) -> Result<()> {
        let mut file = self.files.pop().unwrap_or_default();
        let (Header { first, last, .. }, index) = (Header::of(block), file.pages());
        queue.append(&mut file, block)?;
        let page = file.locate(index);
        self.stored.push(Stored { first: first as VertexId, last: last as VertexId, page });
        self.files.push(file);
        Ok(())
    }

    pub(super) fn delete(self, temp: &TempStorage) {
        self.files.into_iter().for_each(|file| temp.delete(file));
    }
}

/// Adds one run to some others.
pub(super) struct Writer<'a, 'h> {
    pub(super) runs: &'a mut Runs,
    pub(super) packer: &'a mut Packer,
    /// Without it, the run is held in memory.
    pub(super) queue: Option<&'a mut TempQueue<'h>>,
    pub(super) outcome: Result<()>,
}

impl Writer<'_, '_> {
    pub(super) fn push<M: Pod>(&mut self, updates: &[Update<M>], pool: &mut Pool) {
        let mut rest = self.packer.push(updates);
        while !rest.is_empty() {
            self.end_block::<M>(pool);
            rest = self.packer.push(rest);
        }
    }

    pub(super) fn finish<M>(mut self, pool: &mut Pool) -> Result<()> {
        self.end_block::<M>(pool);
        self.runs.count += 1;
        self.outcome
    }

    fn end_block<M>(&mut self, pool: &mut Pool) {
        let (Some(block), Ok(())) = (self.packer.finish::<M>(), &self.outcome) else { return };
        self.outcome = match &mut self.queue {
            Some(queue) => self.runs.store(block, queue),
            None => pool.take().map(|mut copy| {
                copy.copy_from_slice(block);
                self.runs.held.push(copy);
            }),
        };
    }
}
