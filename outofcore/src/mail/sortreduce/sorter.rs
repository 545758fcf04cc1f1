//! One worker's part of the sort. Messages are sorted a chunk at a time, chunks are merged in
//! memory for as long as that makes room, and what is written is merged in levels.

use std::mem;

use bytemuck::Zeroable;
use tiergraph_alloc::{LargeArray, Memory, Pod};
use tiergraph_graph::Result;

use super::merge::{Merge, Piece, Pieces, UNPACKED};
use super::packed::{Header, Packer, put_plain};
use super::runs::{Runs, Stored, Writer};
use crate::intervals::Intervals;
use crate::mail::radix::radix_sort;
use crate::mail::{Allowance, Combiner, Letter, Tray};
use crate::spool::{Block, Drive, Pool};

/// A chunk and the room to sort it take up to this fraction of the memory, and so does the tray.
const CHUNK_DIVISOR: usize = 4;
const TRAY_DIVISOR: usize = 8;
/// Both stay near the core.
const LARGEST_CHUNK: usize = 256 << 10;
const LARGEST_TRAY: usize = 600 << 10;
/// Blocks are small enough for a merge of this many runs.
const WAYS: usize = 128;
/// The fewest blocks with which a merge makes progress.
const FEWEST_BLOCKS: usize = 4;
/// A merged run stays in memory while it leaves this fraction of the blocks free.
const FREE_DIVISOR: usize = 2;

pub(crate) struct Sorter<'a, M: Pod> {
    chunk: LargeArray<Letter<M>>,
    spare: LargeArray<Letter<M>>,
    len: usize,
    vertices: usize,
    /// The runs in memory, and those on storage that have been merged equally often.
    pub(super) held: Runs,
    pub(super) levels: Vec<Runs>,
    packer: Packer,
    pub(super) tray: Tray<M>,
    pub(super) pool: Pool,
    pub(super) drive: Drive<'a>,
}

impl<'a, M: Pod> Sorter<'a, M> {
    pub(super) fn new(
        memory: &Memory,
        allowance: Allowance,
        intervals: Intervals,
        combiner: Combiner<M>,
        drive: Drive<'a>,
    ) -> Result<Self> {
        let (memory, bytes) = (memory.for_worker(), allowance.bytes);
        let shift = Tray::<M>::shift(allowance, LARGEST_TRAY.min(bytes / TRAY_DIVISOR))
            .min(intervals.shift);
        let chunk_bytes = LARGEST_CHUNK.min(bytes / CHUNK_DIVISOR / 2);
        let letters = chunk_bytes.div_ceil(size_of::<Letter<M>>()).max(1);
        let left = bytes.saturating_sub(2 * chunk_bytes + Tray::<M>::bytes(shift) + Packer::BYTES);
        let block_bytes = Pool::block_bytes(left, WAYS);
        Ok(Self {
            chunk: memory.unspecified(letters)?,
            spare: memory.unspecified(letters)?,
            len: 0,
            vertices: allowance.vertices,
            held: Runs::default(),
            levels: Vec::new(),
            packer: Packer::new(block_bytes),
            tray: Tray::new(&memory, shift, combiner)?,
            pool: Pool::new(&memory, block_bytes, FEWEST_BLOCKS.max(left / block_bytes)),
            drive,
        })
    }

    /// The most runs that one merge takes.
    pub(super) fn ways(&self) -> usize {
        (self.pool.quota - 1).min(2 * WAYS)
    }

    pub(super) fn add(&mut self, mut letters: &[Letter<M>]) -> Result<()> {
        while !letters.is_empty() {
            let (part, rest) = letters.split_at(letters.len().min(self.chunk.len() - self.len));
            self.chunk[self.len..][..part.len()].copy_from_slice(part);
            (self.len, letters) = (self.len + part.len(), rest);
            if self.len == self.chunk.len() {
                self.end_chunk()?;
            }
        }
        Ok(())
    }

    /// Makes a run of the chunk, and room for the next. The low bits of the targets are left to
    /// the tray, which sorts and reduces by them in one step.
    pub(super) fn end_chunk(&mut self) -> Result<()> {
        let (chunk, shift) =
            (&mut self.chunk[..mem::take(&mut self.len)], self.tray.slots.len().ilog2());
        let bits = (self.vertices.div_ceil(1 << shift)).next_power_of_two().ilog2();
        let mut sorted = &*radix_sort(chunk, &mut self.spare, bits, |it| it.target as u64 >> shift);
        self.held.count += usize::from(!sorted.is_empty());
        while !sorted.is_empty() {
            let mut block = self.pool.take()?;
            sorted = put_plain(&mut block, sorted, shift);
            self.held.held.push(block);
        }
        if self.is_short_of(0) {
            self.merge_held()?;
            if self.is_short_of(self.pool.quota / FREE_DIVISOR) {
                self.spill()?;
            }
        }
        Ok(())
    }

    /// Whether fewer than `blocks` are free, beside what a further chunk and a merge would take.
    fn is_short_of(&self, blocks: usize) -> bool {
        let chunk = size_of_val(&*self.chunk).div_ceil(self.pool.block_bytes) + 1;
        self.pool.left() < blocks.max(chunk + self.held.count.min(self.held.held.len() / 4) + 1)
    }

    /// Makes one packed run of those in memory.
    fn merge_held(&mut self) -> Result<()> {
        if self.held.held.last().is_some_and(|block| Header::of(block).is_plain()) {
            let mut runs = mem::take(&mut self.held);
            runs.sort();
            let owned = |block: Block| (Header::of(&block).first as usize, Piece::Owned(block));
            self.held = self.merge(Box::new(runs.held.into_iter().map(owned)), false)?;
        }
        Ok(())
    }

    /// Writes what is in memory as one run, and merges each level that is full into the next.
    pub(super) fn spill(&mut self) -> Result<()> {
        self.merge_held()?;
        let blocks = mem::take(&mut self.held).held;
        let mut run = Runs::default();
        run.count = usize::from(!blocks.is_empty());
        for block in blocks {
            run.store(&block, &mut self.drive.writing)?;
            self.pool.give(block);
        }
        for level in 0.. {
            self.levels.resize_with(self.levels.len().max(level + 1), Runs::default);
            self.levels[level].absorb(run);
            if self.levels[level].count < self.ways() {
                break;
            }
            run = self.merge_level(level)?;
        }
        Ok(())
    }

    /// Takes the runs of `level`, and writes them as one.
    pub(super) fn merge_level(&mut self, level: usize) -> Result<Runs> {
        let mut runs = mem::take(&mut self.levels[level]);
        self.drive.writing.settle()?;
        runs.sort();
        let merged = self.merge(Box::new(runs.stored.iter().map(Stored::piece)), true)?;
        runs.erase(self.drive.writing.spool);
        Ok(merged)
    }

    fn merge(&mut self, pieces: Box<Pieces<'_>>, is_written: bool) -> Result<Runs> {
        let Self { packer, tray, pool, drive: Drive { reading, writing }, .. } = self;
        let (mut merge, mut run) = (Merge::new(pieces, 0..self.vertices), Runs::default());
        let (head, mut room) = (is_written.then_some(writing), vec![Letter::zeroed(); UNPACKED]);
        let mut writer = Writer { runs: &mut run, packer, head, outcome: Ok(()) };
        while writer.outcome.is_ok() && merge.advance(tray, pool, reading)? {
            tray.drain(&mut room, |letters| writer.push(letters, pool));
        }
        writer.finish::<M>(pool).map(|()| run)
    }
}
