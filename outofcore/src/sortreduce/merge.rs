//! Merging any number of runs, and reducing them on the way.
//!
//! The blocks are taken in order of their first target. That order is known beforehand, so they
//! are read ahead, and at most one of each run is open. There is no heap: each open block adds
//! its updates for one range of vertices to a reduce buffer, which has them in order and combined.

use std::collections::VecDeque;
use std::iter::Peekable;
use std::ops::{Deref, Range};

use bytemuck::{Pod, Zeroable};
use tiergraph_graph::Result;

use super::packed::Cursor;
use crate::device::{Block, Pool, TempQueue};
use crate::messages::{ReduceBuffer, Update};

/// A block that is to be merged.
pub(super) enum RunBlock<'a> {
    Owned(Block),
    Borrowed(&'a [u8]),
    /// It starts at this page of the temporary storage.
    Stored(usize),
}

impl Deref for RunBlock<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Owned(block) => block,
            Self::Borrowed(block) => block,
            Self::Stored(_) => &[],
        }
    }
}

/// The updates that are unpacked at a time.
pub(super) const UNPACKED: usize = 256;

/// Each input with its first target, in order of that.
pub(super) type RunBlocks<'a> = dyn Iterator<Item = (usize, RunBlock<'a>)> + 'a;

pub(super) struct Merge<'a, M> {
    waiting: Peekable<Box<RunBlocks<'a>>>,
    /// Those of them that are being read, and any others before the last of those.
    coming: VecDeque<(usize, RunBlock<'a>)>,
    open: Vec<(Cursor, RunBlock<'a>)>,
    vertices: Range<usize>,
    scratch: Vec<Update<M>>,
}

impl<'a, M: Pod> Merge<'a, M> {
    /// A merge of what `inputs` have for `vertices`.
    pub(super) fn new(inputs: Box<RunBlocks<'a>>, vertices: Range<usize>) -> Self {
        Self {
            waiting: inputs.peekable(),
            coming: Default::default(),
            open: Vec::new(),
            vertices,
            scratch: vec![Update::zeroed(); UNPACKED],
        }
    }

    /// Fills the empty `buffer` for the next vertices that may have messages, if there are any.
    pub(super) fn advance(
        &mut self,
        buffer: &mut ReduceBuffer<M>,
        pool: &mut Pool,
        queue: &mut TempQueue<'_>,
    ) -> Result<bool> {
        let least = self.upcoming().into_iter().chain(self.open.iter().map(|it| it.0.target)).min();
        let Some(least) = least.filter(|&least| least < self.vertices.end) else {
            self.open.drain(..).for_each(|(_, input)| release(input, pool));
            return Ok(false);
        };
        buffer.move_to(least.max(self.vertices.start), &self.vertices);
        for (cursor, input) in std::mem::take(&mut self.open) {
            self.reduce(cursor, input, buffer, pool);
        }
        while self.upcoming().is_some_and(|first| first < buffer.vertices.end)
            && let Some(input) = self.fetch(pool, queue)?
        {
            let mut cursor = Cursor::new(&input);
            cursor.read(&input, self.vertices.start, &mut self.scratch, |_| ());
            self.reduce(cursor, input, buffer, pool);
        }
        Ok(true)
    }

    fn upcoming(&mut self) -> Option<usize> {
        self.coming.front().or_else(|| self.waiting.peek()).map(|it| it.0)
    }

    /// The next input, in memory.
    fn fetch(
        &mut self,
        pool: &mut Pool,
        queue: &mut TempQueue<'_>,
    ) -> Result<Option<RunBlock<'a>>> {
        while let Some((_, input)) = self.waiting.peek() {
            let is_taken = match *input {
                RunBlock::Stored(page) => queue.open()?.read(page, pool.block_bytes),
                _ => self.coming.is_empty(),
            };
            if !is_taken {
                break;
            }
            self.coming.extend(self.waiting.next());
        }
        match self.coming.pop_front() {
            Some((_, RunBlock::Stored(_))) => {
                let (mut block, arrived) = (pool.take()?, queue.open()?.next()?);
                arrived.inspect(|(_, pages)| block.copy_from_slice(pages.as_flattened()));
                Ok(Some(RunBlock::Owned(block)))
            }
            other => Ok(other.map(|it| it.1)),
        }
    }

    fn reduce(
        &mut self,
        mut cursor: Cursor,
        input: RunBlock<'a>,
        buffer: &mut ReduceBuffer<M>,
        pool: &mut Pool,
    ) {
        cursor.read(&input, buffer.vertices.end, &mut self.scratch, |it| buffer.fill(it, true));
        match cursor.target {
            usize::MAX => release(input, pool),
            _ => self.open.push((cursor, input)),
        }
    }
}

fn release(input: RunBlock<'_>, pool: &mut Pool) {
    if let RunBlock::Owned(block) = input {
        pool.give(block);
    }
}
