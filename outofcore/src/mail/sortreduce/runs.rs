//! Runs, as the blocks that they consist of. A merge need not know which block is of which run.

use std::ops::Range;

use tiergraph_alloc::Pod;
use tiergraph_graph::{Result, VertexId};

use super::merge::Piece;
use super::packed::{Header, Packer};
use crate::mail::Letter;
use crate::spool::{Block, Head, Pool, Spool, Tape};

#[derive(Default)]
pub(super) struct Runs {
    pub(super) count: usize,
    pub(super) held: Vec<Block>,
    pub(super) stored: Vec<Stored>,
    tapes: Vec<Tape>,
}

/// A block on storage.
#[derive(Clone, Copy)]
pub(super) struct Stored {
    pub(super) first: VertexId,
    pub(super) last: VertexId,
    pub(super) page: usize,
}

impl Stored {
    pub(super) fn piece<'a>(&self) -> (usize, Piece<'a>) {
        (self.first as usize, Piece::Stored(self.page))
    }

    pub(super) fn targets(&self) -> Range<usize> {
        self.first as usize..self.last as usize + 1
    }
}

impl Runs {
    /// Takes over all of `other`.
    pub(super) fn absorb(&mut self, other: Self) {
        self.count += other.count;
        self.held.extend(other.held);
        self.stored.extend(other.stored);
        self.tapes.extend(other.tapes);
    }

    /// Puts the blocks in the order that a merge takes them in.
    pub(super) fn sort(&mut self) {
        self.held.sort_by_cached_key(|block| Header::of(block).first);
        self.stored.sort_unstable_by_key(|block| block.first);
    }

    /// Starts to write one more block.
    pub(super) fn store(&mut self, block: &[u8], head: &mut Head<'_>) -> Result<()> {
        let mut tape = self.tapes.pop().unwrap_or_default();
        let (Header { first, last, .. }, index) = (Header::of(block), tape.pages());
        head.append(&mut tape, block)?;
        let page = tape.locate(index);
        self.stored.push(Stored { first: first as VertexId, last: last as VertexId, page });
        self.tapes.push(tape);
        Ok(())
    }

    pub(super) fn erase(self, spool: &Spool) {
        self.tapes.into_iter().for_each(|tape| spool.erase(tape));
    }
}

/// Adds one run to some others.
pub(super) struct Writer<'a, 'h> {
    pub(super) runs: &'a mut Runs,
    pub(super) packer: &'a mut Packer,
    /// Without it, the run is held in memory.
    pub(super) head: Option<&'a mut Head<'h>>,
    pub(super) outcome: Result<()>,
}

impl Writer<'_, '_> {
    pub(super) fn push<M: Pod>(&mut self, letters: &[Letter<M>], pool: &mut Pool) {
        let mut rest = self.packer.push(letters);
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
        self.outcome = match &mut self.head {
            Some(head) => self.runs.store(block, head),
            None => pool.take().map(|mut copy| {
                copy.copy_from_slice(block);
                self.runs.held.push(copy);
            }),
        };
    }
}
