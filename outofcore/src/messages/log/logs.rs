//! One worker's logs: for each interval, its messages in the order that they were sent.

use std::mem;
use std::ops::Range;

use bytemuck::cast_slice;
use tiergraph_alloc::{LargeArray, Memory, Pod, prefetch};
use tiergraph_graph::Result;

use crate::device::{Block, PAGE, Pool, TempFile, TempQueue, TempStorage};
use crate::messages::update::Update;

/// The tops lie this much further apart than a block, or all would share a set of the cache.
const STAGGER: usize = 64;
/// The bytes of a top that are fetched ahead.
const AHEAD: usize = 128;

pub(crate) struct Logs<M> {
    /// The first interval's first vertex, and the width of each as a power of two.
    first: usize,
    shift: u32,
    /// The top of each log, which is its last block, and the bytes of it that are free.
    tops: LargeArray<u8>,
    free: Vec<Range<usize>>,
    logs: Vec<Log>,
    /// Full blocks stay in memory while this has room for them.
    pool: Pool,
    message: std::marker::PhantomData<M>,
}

/// All of a log but its top.
#[derive(Default)]
pub(crate) struct Log {
    held: Vec<Block>,
    pub(crate) file: TempFile,
    /// The updates in the file.
    stored: usize,
}

/// A log, and its top.
pub(crate) struct View<'a, M>(pub(crate) &'a Log, pub(crate) &'a [Update<M>]);

/// The updates that `block` has room for.
fn updates<M: Pod>(block: &[u8]) -> &[Update<M>] {
    cast_slice(&block[..block.len() - block.len() % size_of::<Update<M>>()])
}

impl<M: Pod> Logs<M> {
    /// Logs for `vertices`, in intervals of `1 << shift`.
    pub(crate) fn new(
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
    pub(crate) fn bytes(count: usize, block_bytes: usize) -> usize {
        count * (block_bytes + STAGGER + size_of::<Log>() + size_of::<Range<usize>>())
    }

    /// The bytes of the top of log `number` that updates can fill.
    fn top(&self, number: usize) -> Range<usize> {
        let (block, update) = (self.pool.block_bytes, size_of::<Update<M>>());
        number * (block + STAGGER)..number * (block + STAGGER) + block / update * update
    }

    #[inline(always)]
    pub(crate) fn add(
        &mut self,
        mut updates: impl Iterator<Item = Update<M>>,
        queue: &mut TempQueue<'_>,
    ) -> Result<()> {
        let (first, shift) = (self.first, self.shift);
        'filling: loop {
            let (tops, free) = (&mut *self.tops, &mut *self.free);
            for update in updates.by_ref() {
                let number = (update.target as usize - first) >> shift;
                let Range { start, end } = free[number];
                let next = start + size_of_val(&update);
                tops[start..next].copy_from_slice(bytemuck::bytes_of(&update));
                free[number].start = next;
                prefetch(tops, next + AHEAD);
                if next == end {
                    self.finish_top(number, queue)?;
                    continue 'filling;
                }
            }
            return Ok(());
        }
    }

    /// Moves what the top of log `number` holds to the rest of it.
    #[inline(never)]
    fn finish_top(&mut self, number: usize, queue: &mut TempQueue<'_>) -> Result<()> {
        let top = self.top(number);
        let bytes = mem::replace(&mut self.free[number], top.clone()).start - top.start;
        let log = &mut self.logs[number];
        if bytes == top.len() && self.pool.left() > 0 {
            let mut block = self.pool.take()?;
            block[..bytes].copy_from_slice(&self.tops[top]);
            log.held.push(block);
            return Ok(());
        }
        log.stored += bytes / size_of::<Update<M>>();
        queue.append(&mut log.file, &self.tops[top.start..][..bytes.next_multiple_of(PAGE)])
    }

    /// Writes the tops, whose memory is then free.
    pub(crate) fn close(mut self, queue: &mut TempQueue<'_>) -> Result<Vec<Log>> {
        (0..self.logs.len()).try_for_each(|number| self.finish_top(number, queue))?;
        queue.flush().map(|()| self.logs)
    }

    pub(crate) fn view(&self, number: usize) -> View<'_, M> {
        View(
            &self.logs[number],
            cast_slice(&self.tops[self.top(number).start..self.free[number].start]),
        )
    }

    /// The updates in log `number`.
    pub(crate) fn len(&self, number: usize) -> usize {
        self.view(number).len()
    }

    /// Empties the logs that have these `numbers`.
    pub(crate) fn clear(&mut self, numbers: Range<usize>, temp: &TempStorage) {
        for number in numbers {
            let Log { held, file, .. } = mem::take(&mut self.logs[number]);
            held.into_iter().for_each(|block| self.pool.give(block));
            temp.delete(file);
            self.free[number] = self.top(number);
        }
    }
}

impl<M: Pod> View<'_, M> {
    pub(crate) fn len(&self) -> usize {
        let each = self.0.held.first().map_or(0, |block| updates::<M>(block).len());
        self.0.stored + self.0.held.len() * each + self.1.len()
    }

    /// Gives `take` all the updates of `views`, whose blocks have `block_bytes`.
    pub(crate) fn read(
        views: &[Self],
        block_bytes: usize,
        queue: &mut TempQueue<'_>,
        mut take: impl FnMut(&[Update<M>]) -> Result<()>,
    ) -> Result<()> {
        let (mut counts, mut left) = (views.iter().map(|it| it.0.stored).filter(|&it| it > 0), 0);
        queue.read(views.iter().map(|it| (&it.0.file, 0..it.0.file.pages())), |pages| {
            pages.as_flattened().chunks(block_bytes).try_for_each(|block| {
                left = if left > 0 { left } else { counts.next().unwrap_or(0) };
                let updates = &updates(block)[..updates::<M>(block).len().min(left)];
                left -= updates.len();
                take(updates)
            })
        })?;
        let held = views.iter().flat_map(|it| it.0.held.iter().map(|it| updates(it)).chain([it.1]));
        held.filter(|updates| !updates.is_empty()).try_for_each(take)
    }
}
