//! One worker's part of the sort. Messages are sorted a chunk at a time, chunks are merged in
//! memory for as long as that makes scratch, and what is written is merged in levels.

use std::mem;

use bytemuck::Zeroable;
use tiergraph_alloc::{LargeArray, Memory, Pod};
use tiergraph_graph::Result;

use super::merge::{Merge, RunBlock, RunBlocks, UNPACKED};
use super::packed::{Header, Packer, put_plain};
use super::runs::{Runs, Stored, Writer};
use crate::device::{Block, Pool, TempQueues};
use crate::messages::{Combiner, MessageBudget, ReduceBuffer, Update, radix_sort};
use crate::vertices::Intervals;

/// A chunk and the space to sort it take up to this fraction of the memory, and so does the reduce
/// buffer.
const CHUNK_DIVISOR: usize = 4;
const BUFFER_DIVISOR: usize = 8;
/// Both stay near the core.
const LARGEST_CHUNK: usize = 256 << 10;
const LARGEST_BUFFER: usize = 600 << 10;
/// Blocks are small enough for a merge of this many runs.
const WAYS: usize = 128;
/// The fewest blocks with which a merge makes progress.
const FEWEST_BLOCKS: usize = 4;
/// A merged run stays in memory while it leaves this fraction of the blocks free.
const FREE_DIVISOR: usize = 2;

pub(crate) struct Sorter<'a, M: Pod> {
    chunk: LargeArray<Update<M>>,
    spare: LargeArray<Update<M>>,
    len: usize,
    vertices: usize,
    /// The runs in memory, and those on storage that have been merged equally often.
    pub(super) held: Runs,
    pub(super) levels: Vec<Runs>,
    packer: Packer,
    pub(super) buffer: ReduceBuffer<M>,
    pub(super) pool: Pool,
    pub(super) queues: TempQueues<'a>,
}

impl<'a, M: Pod> Sorter<'a, M> {
    pub(super) fn new(
        memory: &Memory,
        budget: MessageBudget,
        intervals: Intervals,
        combiner: Combiner<M>,
        queues: TempQueues<'a>,
    ) -> Result<Self> {
        let (memory, bytes) = (memory.for_worker(), budget.bytes);
        let shift = ReduceBuffer::<M>::shift(budget, LARGEST_BUFFER.min(bytes / BUFFER_DIVISOR))
            .min(intervals.shift);
        let chunk_bytes = LARGEST_CHUNK.min(bytes / CHUNK_DIVISOR / 2);
        let updates = chunk_bytes.div_ceil(size_of::<Update<M>>()).max(1);
        let left =
            bytes.saturating_sub(2 * chunk_bytes + ReduceBuffer::<M>::bytes(shift) + Packer::BYTES);
        let block_bytes = Pool::block_bytes(left, WAYS);
        Ok(Self {
            chunk: memory.unspecified(updates)?,
            spare: memory.unspecified(updates)?,
            len: 0,
            vertices: budget.vertices,
            held: Runs::default(),
            levels: Vec::new(),
            packer: Packer::new(block_bytes),
            buffer: ReduceBuffer::new(&memory, shift, combiner)?,
            pool: Pool::new(&memory, block_bytes, FEWEST_BLOCKS.max(left / block_bytes)),
            queues,
        })
    }

    /// The most runs that one merge takes.
    pub(super) fn ways(&self) -> usize {
        (self.pool.quota - 1).min(2 * WAYS)
    }

    pub(super) fn add(&mut self, mut updates: &[Update<M>]) -> Result<()> {
        while !updates.is_empty() {
            let (part, rest) = updates.split_at(updates.len().min(self.chunk.len() - self.len));
            self.chunk[self.len..][..part.len()].copy_from_slice(part);
            (self.len, updates) = (self.len + part.len(), rest);
            if self.len == self.chunk.len() {
                self.end_chunk()?;
            }
        }
        Ok(())
    }

    /// Makes a run of the chunk, and room for the next. The low bits of the targets are left to
    /// the reduce buffer, which sorts and reduces by them in one step.
    pub(super) fn end_chunk(&mut self) -> Result<()> {
        let (chunk, shift) =
            (&mut self.chunk[..mem::take(&mut self.len)], self.buffer.slots.len().ilog2());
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
            let owned = |block: Block| (Header::of(&block).first as usize, RunBlock::Owned(block));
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
            run.store(&block, &mut self.queues.writing)?;
            self.pool.give(block);
        }
        for level in 0.. {
            self.levels.resize_with(self.levels.len().max(level + 1), Runs::default);
            self.levels[level].append(run);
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
        self.queues.writing.flush()?;
        runs.sort();
        let merged = self.merge(Box::new(runs.stored.iter().map(Stored::as_input)), true)?;
        runs.delete(self.queues.writing.temp);
        Ok(merged)
    }

    fn merge(&mut self, blocks: Box<RunBlocks<'_>>, is_written: bool) -> Result<Runs> {
        let Self { packer, buffer, pool, queues: TempQueues { reading, writing }, .. } = self;
        let (mut merge, mut run) = (Merge::new(blocks, 0..self.vertices), Runs::default());
        let (queue, mut scratch) =
            (is_written.then_some(writing), vec![Update::zeroed(); UNPACKED]);
        let mut writer = Writer { runs: &mut run, packer, queue, outcome: Ok(()) };
        while writer.outcome.is_ok() && merge.advance(buffer, pool, reading)? {
            buffer.drain(&mut scratch, |updates| writer.push(updates, pool));
        }
        writer.finish::<M>(pool).map(|()| run)
    }
}
