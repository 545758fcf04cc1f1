//! Merging any number of runs, and reducing them on the way.
//!
//! The blocks are taken in order of their first target. That order is known beforehand, so they
//! are read ahead, and at most one of each run is open. There is no heap: each open block pours
//! what it has for one tray of vertices into that, and the tray has them in order and combined.

use std::collections::VecDeque;
use std::iter::Peekable;
use std::ops::{Deref, Range};

use bytemuck::{Pod, Zeroable};
use tiergraph_graph::Result;

use super::packed::Cursor;
use crate::mail::{Letter, Tray};
use crate::spool::{Block, Head, Pool};

/// A block that is to be merged.
pub(super) enum Piece<'a> {
    Owned(Block),
    Lent(&'a [u8]),
    /// It starts at this page of the spool.
    Stored(usize),
}

impl Deref for Piece<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Owned(block) => block,
            Self::Lent(block) => block,
            Self::Stored(_) => &[],
        }
    }
}

/// The letters that are unpacked at a time.
pub(super) const UNPACKED: usize = 256;

/// Each piece with its first target, in order of that.
pub(super) type Pieces<'a> = dyn Iterator<Item = (usize, Piece<'a>)> + 'a;

pub(super) struct Merge<'a, M> {
    waiting: Peekable<Box<Pieces<'a>>>,
    /// Those of them that are being read, and any others before the last of those.
    coming: VecDeque<(usize, Piece<'a>)>,
    open: Vec<(Cursor, Piece<'a>)>,
    vertices: Range<usize>,
    room: Vec<Letter<M>>,
}

impl<'a, M: Pod> Merge<'a, M> {
    /// A merge of what `pieces` have for `vertices`.
    pub(super) fn new(pieces: Box<Pieces<'a>>, vertices: Range<usize>) -> Self {
        Self {
            waiting: pieces.peekable(),
            coming: Default::default(),
            open: Vec::new(),
            vertices,
            room: vec![Letter::zeroed(); UNPACKED],
        }
    }

    /// Fills the empty `tray` for the next vertices that may have messages, if there are any.
    pub(super) fn advance(
        &mut self,
        tray: &mut Tray<M>,
        pool: &mut Pool,
        head: &mut Head<'_>,
    ) -> Result<bool> {
        let least = self.upcoming().into_iter().chain(self.open.iter().map(|it| it.0.target)).min();
        let Some(least) = least.filter(|&least| least < self.vertices.end) else {
            self.open.drain(..).for_each(|(_, piece)| release(piece, pool));
            return Ok(false);
        };
        tray.turn_to(least.max(self.vertices.start), &self.vertices);
        for (cursor, piece) in std::mem::take(&mut self.open) {
            self.pour(cursor, piece, tray, pool);
        }
        while self.upcoming().is_some_and(|first| first < tray.vertices.end)
            && let Some(piece) = self.fetch(pool, head)?
        {
            let mut cursor = Cursor::new(&piece);
            cursor.read(&piece, self.vertices.start, &mut self.room, |_| ());
            self.pour(cursor, piece, tray, pool);
        }
        Ok(true)
    }

    fn upcoming(&mut self) -> Option<usize> {
        self.coming.front().or_else(|| self.waiting.peek()).map(|it| it.0)
    }

    /// The next piece, in memory.
    fn fetch(&mut self, pool: &mut Pool, head: &mut Head<'_>) -> Result<Option<Piece<'a>>> {
        while let Some((_, piece)) = self.waiting.peek() {
            let is_taken = match *piece {
                Piece::Stored(page) => head.queue()?.read(page, pool.block_bytes),
                _ => self.coming.is_empty(),
            };
            if !is_taken {
                break;
            }
            self.coming.extend(self.waiting.next());
        }
        match self.coming.pop_front() {
            Some((_, Piece::Stored(_))) => {
                let (mut block, arrived) = (pool.take()?, head.queue()?.next()?);
                arrived.inspect(|(_, pages)| block.copy_from_slice(pages.as_flattened()));
                Ok(Some(Piece::Owned(block)))
            }
            other => Ok(other.map(|it| it.1)),
        }
    }

    fn pour(&mut self, mut cursor: Cursor, piece: Piece<'a>, tray: &mut Tray<M>, pool: &mut Pool) {
        cursor.read(&piece, tray.vertices.end, &mut self.room, |it| tray.fill(it, true));
        match cursor.target {
            usize::MAX => release(piece, pool),
            _ => self.open.push((cursor, piece)),
        }
    }
}

fn release(piece: Piece<'_>, pool: &mut Pool) {
    if let Piece::Owned(block) = piece {
        pool.give(block);
    }
}
