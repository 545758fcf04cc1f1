//! One worker's logs: for each interval, its messages in the order that they were sent.

use std::mem;
use std::ops::Range;

use bytemuck::cast_slice;
use tiergraph_alloc::{LargeArray, Memory, Pod, prefetch};
use tiergraph_graph::Result;

use crate::device::PAGE;
use crate::mail::Letter;
use crate::spool::{Block, Head, Pool, Spool, Tape};

/// The tops lie this much further apart than a block, or all would share a set of the cache.
const STAGGER: usize = 64;
/// The bytes of a top that are fetched ahead.
const AHEAD: usize = 128;

pub(crate) struct Logs<M> {
    /// The first interval's first vertex, and the width of each as a power of two.
    first: usize,
    shift: u32,
    /// The last block of each log, and the bytes of it that are free.
    tops: LargeArray<u8>,
    free: Vec<Range<usize>>,
    logs: Vec<Log>,
    /// Full blocks stay in memory while this has room for them.
    pool: Pool,
    message: std::marker::PhantomData<M>,
}

/// All of a log but its top.
#[derive(Default)]
pub(super) struct Log {
    held: Vec<Block>,
    pub(super) tape: Tape,
    /// The letters on the tape.
    stored: usize,
}

/// A log, and its top.
pub(super) struct View<'a, M>(pub(super) &'a Log, pub(super) &'a [Letter<M>]);

/// The letters that `block` has room for.
fn letters<M: Pod>(block: &[u8]) -> &[Letter<M>] {
    cast_slice(&block[..block.len() - block.len() % size_of::<Letter<M>>()])
}

impl<M: Pod> Logs<M> {
    /// Logs for `vertices`, in intervals of `1 << shift`.
    pub(super) fn new(
        memory: &Memory,
        vertices: &Range<usize>,
        shift: u32,
        pool: Pool,
    ) -> Result<Self> {
        let (count, stride) = (vertices.len().div_ceil(1 << shift), pool.block_bytes + STAGGER);
        let mut logs = Self {
            first: vertices.start,
            shift,
            tops: memory.for_worker().unspecified(count * stride)?,
            free: Vec::new(),
            logs: (0..count).map(|_| Log::default()).collect(),
            pool,
            message: std::marker::PhantomData,
        };
        logs.free = (0..count).map(|number| logs.top(number)).collect();
        Ok(logs)
    }

    /// The memory of the tops of `count` logs.
    pub(super) fn bytes(count: usize, block_bytes: usize) -> usize {
        count * (block_bytes + STAGGER + size_of::<Log>() + size_of::<Range<usize>>())
    }

    /// The bytes of the top of log `number` that letters can fill.
    fn top(&self, number: usize) -> Range<usize> {
        let (block, letter) = (self.pool.block_bytes, size_of::<Letter<M>>());
        number * (block + STAGGER)..number * (block + STAGGER) + block / letter * letter
    }

    #[inline(always)]
    pub(crate) fn add(
        &mut self,
        mut letters: impl Iterator<Item = Letter<M>>,
        head: &mut Head<'_>,
    ) -> Result<()> {
        let (first, shift) = (self.first, self.shift);
        'filling: loop {
            let (tops, free) = (&mut *self.tops, &mut *self.free);
            for letter in letters.by_ref() {
                let number = (letter.target as usize - first) >> shift;
                let Range { start, end } = free[number];
                let next = start + size_of_val(&letter);
                tops[start..next].copy_from_slice(bytemuck::bytes_of(&letter));
                free[number].start = next;
                prefetch(tops, next + AHEAD);
                if next == end {
                    self.retire(number, head)?;
                    continue 'filling;
                }
            }
            return Ok(());
        }
    }

    /// Moves what the top of log `number` holds to the rest of it.
    #[inline(never)]
    fn retire(&mut self, number: usize, head: &mut Head<'_>) -> Result<()> {
        let top = self.top(number);
        let bytes = mem::replace(&mut self.free[number], top.clone()).start - top.start;
        let log = &mut self.logs[number];
        if bytes == top.len() && self.pool.left() > 0 {
            let mut block = self.pool.take()?;
            block[..bytes].copy_from_slice(&self.tops[top]);
            log.held.push(block);
            return Ok(());
        }
        log.stored += bytes / size_of::<Letter<M>>();
        head.append(&mut log.tape, &self.tops[top.start..][..bytes.next_multiple_of(PAGE)])
    }

    /// Writes the tops, whose memory is then free.
    pub(super) fn close(mut self, head: &mut Head<'_>) -> Result<Vec<Log>> {
        (0..self.logs.len()).try_for_each(|number| self.retire(number, head))?;
        head.settle().map(|()| self.logs)
    }

    pub(super) fn view(&self, number: usize) -> View<'_, M> {
        View(
            &self.logs[number],
            cast_slice(&self.tops[self.top(number).start..self.free[number].start]),
        )
    }

    /// The letters in log `number`.
    pub(crate) fn len(&self, number: usize) -> usize {
        self.view(number).len()
    }

    /// Empties the logs that have these `numbers`.
    pub(crate) fn clear(&mut self, numbers: Range<usize>, spool: &Spool) {
        for number in numbers {
            let Log { held, tape, .. } = mem::take(&mut self.logs[number]);
            held.into_iter().for_each(|block| self.pool.give(block));
            spool.erase(tape);
            self.free[number] = self.top(number);
        }
    }
}

impl<M: Pod> View<'_, M> {
    pub(super) fn len(&self) -> usize {
        let each = self.0.held.first().map_or(0, |block| letters::<M>(block).len());
        self.0.stored + self.0.held.len() * each + self.1.len()
    }

    /// Gives `take` all the letters of `views`, whose blocks have `block_bytes`.
    pub(super) fn read(
        views: &[Self],
        block_bytes: usize,
        head: &mut Head<'_>,
        mut take: impl FnMut(&[Letter<M>]) -> Result<()>,
    ) -> Result<()> {
        let (mut counts, mut left) = (views.iter().map(|it| it.0.stored).filter(|&it| it > 0), 0);
        head.read(views.iter().map(|it| (&it.0.tape, 0..it.0.tape.pages())), |pages| {
            pages.as_flattened().chunks(block_bytes).try_for_each(|block| {
                left = if left > 0 { left } else { counts.next().unwrap_or(0) };
                let letters = &letters(block)[..letters::<M>(block).len().min(left)];
                left -= letters.len();
                take(letters)
            })
        })?;
        let held = views.iter().flat_map(|it| it.0.held.iter().map(|it| letters(it)).chain([it.1]));
        held.filter(|letters| !letters.is_empty()).try_for_each(take)
    }
}
