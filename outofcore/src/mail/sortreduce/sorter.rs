//! One worker's part of the sort. Messages are sorted a chunk at a time, chunks are merged in
//! memory for as long as that makes room, and what is written is merged in levels.

use std::mem;

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_graph::{Result, VertexId, radix_sort};

use super::merge::{Merge, Piece};
use super::packed::{Header, Packer};
use super::runs::{Runs, Stored, Writer};
use crate::VertexProgram;
use crate::mail::{Allowance, Letter, Tray};
use crate::spool::{Block, Drive, Pool};

/// A chunk and the room to sort it take up to this fraction of the memory, and so does the tray.
const CHUNK_DIVISOR: usize = 4;
const TRAY_DIVISOR: usize = 8;
/// Both stay near the core.
const LARGEST_CHUNK: usize = 1 << 20;
const LARGEST_TRAY: usize = 300 << 10;
/// Blocks are small enough for a merge of this many runs.
const WAYS: usize = 128;
/// The fewest blocks with which a merge makes progress.
const FEWEST_BLOCKS: usize = 4;
/// A merged run stays in memory while it leaves this fraction of the blocks free.
const FREE_DIVISOR: usize = 3;

pub(crate) struct Sorter<'a, P: VertexProgram> {
    chunk: LargeArray<Letter<P::Message>>,
    spare: LargeArray<Letter<P::Message>>,
    len: usize,
    vertices: usize,
    /// The runs in memory, and those on storage that have been merged equally often.
    pub(super) held: Runs,
    pub(super) levels: Vec<Runs>,
    packer: Packer,
    pub(super) tray: Tray<P>,
    pub(super) pool: Pool,
    pub(super) drive: Drive<'a>,
}

impl<'a, P: VertexProgram> Sorter<'a, P> {
    pub(super) fn new(memory: &Memory, allowance: Allowance, drive: Drive<'a>) -> Result<Self> {
        let (memory, bytes) = (memory.for_worker(), allowance.bytes);
        let shift = Tray::<P>::shift(allowance, LARGEST_TRAY.min(bytes / TRAY_DIVISOR));
        let chunk_bytes = LARGEST_CHUNK.min(bytes / CHUNK_DIVISOR / 2);
        let letters = chunk_bytes.div_ceil(size_of::<Letter<P::Message>>()).max(1);
        let left = bytes.saturating_sub(2 * chunk_bytes + Tray::<P>::bytes(shift) + Packer::BYTES);
        let block_bytes = Pool::block_bytes(left, WAYS);
        Ok(Self {
            chunk: memory.unspecified(letters)?,
            spare: memory.unspecified(letters)?,
            len: 0,
            vertices: allowance.vertices,
            held: Runs::default(),
            levels: Vec::new(),
            packer: Packer::new(block_bytes),
            tray: Tray::new(&memory, shift)?,
            pool: Pool::new(&memory, block_bytes, FEWEST_BLOCKS.max(left / block_bytes)),
            drive,
        })
    }

    /// The most runs that one merge takes.
    pub(super) fn ways(&self) -> usize {
        (self.pool.quota - 1).min(2 * WAYS)
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        targets: &[VertexId],
        message: impl Fn(usize) -> P::Message,
    ) -> Result<()> {
        let mut done = 0;
        while done < targets.len() {
            let count = (targets.len() - done).min(self.chunk.len() - self.len);
            let places = self.chunk[self.len..].iter_mut().zip(&targets[done..]).zip(done..);
            for ((place, &target), index) in places {
                *place = Letter { target, message: message(index) };
            }
            (self.len, done) = (self.len + count, done + count);
            if self.len == self.chunk.len() {
                self.end_chunk()?;
            }
        }
        Ok(())
    }

    /// Makes a run of the chunk, and room for the next.
    pub(super) fn end_chunk(&mut self) -> Result<()> {
        let (letters, bits) = (mem::take(&mut self.len), (2 * self.vertices - 1).ilog2());
        let sorted =
            radix_sort(&mut self.chunk[..letters], &mut self.spare, bits, |it| it.target as u64);
        let (runs, packer, pool) = (&mut self.held, &mut self.packer, &mut self.pool);
        let mut writer = Writer { runs, packer, head: None, outcome: Ok(()) };
        for &Letter { target, message } in reduce::<P>(sorted) {
            writer.push(target as usize, message, pool);
        }
        writer.finish::<P::Message>(pool)?;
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
        self.pool.left() < blocks.max(chunk + self.held.count + 1)
    }

    /// Makes one run of those in memory.
    fn merge_held(&mut self) -> Result<()> {
        if self.held.count > 1 {
            let mut runs = mem::take(&mut self.held);
            runs.sort();
            let owned = |block: Block| (Header::of(&block).first as usize, Piece::Owned(block));
            self.held = self.merge(runs.held.into_iter().map(owned), false)?;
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
        let merged = self.merge(runs.stored.iter().map(Stored::piece), true)?;
        runs.erase(self.drive.writing.spool);
        Ok(merged)
    }

    fn merge<'p>(
        &mut self,
        pieces: impl Iterator<Item = (usize, Piece<'p>)>,
        is_written: bool,
    ) -> Result<Runs> {
        let Self { packer, tray, pool, drive: Drive { reading, writing }, .. } = self;
        let (mut merge, mut run) = (Merge::new(pieces, 0..self.vertices), Runs::default());
        let head = is_written.then_some(writing);
        let mut writer = Writer { runs: &mut run, packer, head, outcome: Ok(()) };
        while writer.outcome.is_ok() && merge.advance(tray, pool, reading)? {
            tray.drain(|target, message| writer.push(target, message, pool));
        }
        writer.finish::<P::Message>(pool).map(|()| run)
    }
}

/// Combines the `sorted` letters that have one target. Whether two do is hard to predict, so both
/// outcomes are computed.
fn reduce<P: VertexProgram>(sorted: &mut [Letter<P::Message>]) -> &[Letter<P::Message>] {
    let Some(&(mut sum)) = sorted.first() else { return sorted };
    let mut kept = 0;
    for index in 1..sorted.len() {
        let Letter { target, message } = sorted[index];
        let is_new = target != sum.target;
        sorted[kept] = sum;
        let before = std::hint::select_unpredictable(is_new, P::NO_MESSAGE, sum.message);
        (sum, kept) =
            (Letter { target, message: P::combine(before, message) }, kept + usize::from(is_new));
    }
    sorted[kept] = sum;
    &sorted[..=kept]
}
