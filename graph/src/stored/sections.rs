//! Sections as arrays, copied or in place, and checked either way before they are used.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use bytemuck::{cast_slice, cast_slice_mut};
use crc32fast::Hasher;
use tiergraph_alloc::{FrozenArray, HUGE_PAGE, LargeArray, Memory, Placing, Pod, prefetch};
use tiergraph_runtime::Runtime;

use super::header::{Kind, Section};
use super::owners::STEP;
use super::validators::Validator;
use super::{EdgeHash, StoredFile};
use crate::{Error, Result};

/// Bytes read at a time, so that they are checked while still in the cache.
pub(super) const PIECE: usize = 256 << 10;

/// What is found in one huge page of a section.
#[derive(Default)]
struct PageCheck {
    checksum: Hasher,
    is_invalid: bool,
    hash: EdgeHash,
}

impl PageCheck {
    /// Takes the next `items`. Summing and validating each step hide the wait for a later one,
    /// which is fetched in two halves, since a core has few misses in flight.
    fn add<T: Pod>(&mut self, items: &[T], mut validator: impl Validator<T>) {
        let per_step = STEP / size_of::<T>();
        for (step, first) in items.chunks(per_step).zip((0..).step_by(per_step)) {
            let bytes: &[u8] = cast_slice(step);
            let fetch =
                |from| (from..from + STEP / 2).step_by(64).for_each(|at| prefetch(bytes, at));
            fetch(2 * STEP);
            self.checksum.update(bytes);
            fetch(2 * STEP + STEP / 2);
            self.is_invalid |=
                !validator.accepts(&items[first..items.len().min(first + per_step + 1)]);
        }
        self.hash ^= validator.hash();
    }
}

impl StoredFile {
    /// A section that belongs to the edges. Each run of it gets a validator, which is told the
    /// index of its first item. Runs meet only at multiples of a [`PIECE`].
    pub(super) fn edge_array<T: Pod + Send + Sync, J: Validator<T>>(
        &self,
        rt: &Runtime,
        kind: Kind,
        validator_from: impl Fn(usize) -> J + Sync,
    ) -> Result<(FrozenArray<T>, EdgeHash)> {
        let memory = rt.memory().for_edges(self.stats().vertices);
        let Some(mapped) = &self.mapped else {
            return self.copy(rt, &memory, kind, validator_from).map(|it| (it.0.into(), it.1));
        };
        let &Section { start, bytes, .. } = self.section(kind)?;
        // SAFETY: `Residence::Mapped` tells users that no process may change the file.
        let items =
            unsafe { mapped.array(&memory, start as usize, bytes as usize / size_of::<T>()) }?;
        let items = items.ok_or_else(|| self.damaged(format!("section {kind} is out of place")))?;
        let per_page = HUGE_PAGE / size_of::<T>();
        let pages = items.chunks(per_page).zip((0..).step_by(per_page));
        let checks = rt.map("check", pages, |(page, first): (_, usize)| {
            let mut check = PageCheck::default();
            check.add(page, validator_from(first));
            check
        })?;
        self.combine(kind, &checks).map(|hash| (items, hash))
    }

    /// Reads a section into `memory`, in parallel.
    pub(super) fn copy<T: Pod + Send, J: Validator<T>>(
        &self,
        rt: &Runtime,
        memory: &Memory,
        kind: Kind,
        validator_from: impl Fn(usize) -> J + Sync,
    ) -> Result<(LargeArray<T>, EdgeHash)> {
        let &Section { start, bytes, .. } = self.section(kind)?;
        let mut items = memory.unspecified(bytes as usize / size_of::<T>())?;
        let (per_page, per_piece) = (HUGE_PAGE / size_of::<T>(), PIECE / size_of::<T>());
        let pages = items.chunks_mut(per_page).zip((0..).step_by(per_page));
        let checks = rt.try_map("read", pages, |(page, first): (_, usize)| {
            let mut check = PageCheck::default();
            for (piece, first) in page.chunks_mut(per_piece).zip((first..).step_by(per_piece)) {
                self.read_at(start + (first * size_of::<T>()) as u64, cast_slice_mut(piece))?;
                check.add(piece, validator_from(first));
            }
            Ok::<_, Error>(check)
        })?;
        self.combine(kind, &checks).map(|hash| (items, hash))
    }

    /// Gives the bytes of `range` to `take`, a [`PIECE`] at a time.
    pub(super) fn stream(
        &self,
        range: Range<u64>,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut buffer = vec![0; PIECE];
        range.clone().step_by(PIECE).try_for_each(|start| {
            let piece = &mut buffer[..PIECE.min((range.end - start) as usize)];
            self.read_at(start, piece).and_then(|()| take(piece))
        })
    }

    /// Gives a section to `take` piece by piece, and then checks its sum.
    pub(super) fn summed(
        &self,
        rt: &Runtime,
        kind: Kind,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let (section, mut check) = (self.section(kind)?, PageCheck::default());
        self.stream(section.start..section.start + section.bytes, |piece| {
            rt.monitor().check()?;
            check.checksum.update(piece);
            take(piece)
        })?;
        self.combine(kind, &[check]).map(drop)
    }

    /// Checks the sum of a section, in parallel, and keeps none of it.
    pub(super) fn check_sum(&self, rt: &Runtime, kind: Kind) -> Result<()> {
        let &Section { start, bytes, .. } = self.section(kind)?;
        let checks = rt.try_map("check", (start..start + bytes).step_by(HUGE_PAGE), |first| {
            let mut check = PageCheck::default();
            self.stream(first..(start + bytes).min(first + HUGE_PAGE as u64), |piece| {
                check.checksum.update(piece);
                Ok(())
            })
            .map(|()| check)
        })?;
        self.combine(kind, &checks).map(drop)
    }

    fn combine(&self, kind: Kind, pages: &[PageCheck]) -> Result<EdgeHash> {
        let (mut checksum, section) = (Hasher::new(), self.section(kind)?);
        self.bytes_read.fetch_add(section.bytes, Relaxed);
        pages.iter().for_each(|page| checksum.combine(&page.checksum));
        self.require(checksum.finalize() == section.checksum, kind, "fails its checksum")?;
        self.require(!pages.iter().any(|page| page.is_invalid), kind, "holds impossible values")?;
        Ok(pages.iter().fold(0, |hash, page| hash ^ page.hash))
    }
}

/// The indices at which one piece of a section ends and the next begins.
pub(super) fn piece_starts<T>(items: &[T]) -> impl Iterator<Item = usize> + use<T> {
    (0..items.len()).step_by(PIECE / size_of::<T>()).skip(1)
}
