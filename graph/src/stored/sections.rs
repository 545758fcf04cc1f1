//! Sections as arrays, copied or in place, and checked either way before they are used.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use bytemuck::{cast_slice, cast_slice_mut};
use crc32fast::Hasher;
use tiergraph_alloc::{FrozenArray, HUGE_PAGE, LargeArray, Memory, Pod, prefetch};
use tiergraph_runtime::Runtime;

use super::header::{Kind, Section};
use super::judges::Judge;
use super::owners::STEP;
use super::{StoredFile, Tilt};
use crate::{Error, Result};

/// Bytes read at a time, so that they are checked while still in the cache.
pub(super) const PIECE: usize = 256 << 10;

/// What is found in one huge page of a section.
#[derive(Default)]
struct Findings {
    checksum: Hasher,
    is_unsound: bool,
    tilt: Tilt,
}

impl Findings {
    /// Takes the next `items`. Summing and judging each step hide the wait for a later one, which
    /// is fetched in two halves, since a core has few misses in flight.
    fn add<T: Pod>(&mut self, items: &[T], mut judge: impl Judge<T>) {
        let per_step = STEP / size_of::<T>();
        for (step, first) in items.chunks(per_step).zip((0..).step_by(per_step)) {
            let bytes: &[u8] = cast_slice(step);
            let fetch =
                |from| (from..from + STEP / 2).step_by(64).for_each(|at| prefetch(bytes, at));
            fetch(2 * STEP);
            self.checksum.update(bytes);
            fetch(2 * STEP + STEP / 2);
            self.is_unsound |= !judge.accepts(&items[first..items.len().min(first + per_step + 1)]);
        }
        self.tilt ^= judge.tilt();
    }
}

impl StoredFile {
    /// A section that belongs to the edges. Each run of it gets a judge, which is told the index
    /// of its first item. Runs meet only at multiples of a [`PIECE`].
    pub(super) fn edge_array<T: Pod + Send + Sync, J: Judge<T>>(
        &self,
        rt: &Runtime,
        kind: Kind,
        judge_from: impl Fn(usize) -> J + Sync,
    ) -> Result<(FrozenArray<T>, Tilt)> {
        let memory = rt.memory().for_edges(self.stats().vertices);
        let Some(mapped) = &self.mapped else {
            return self.copy(rt, &memory, kind, judge_from).map(|it| (it.0.into(), it.1));
        };
        let &Section { start, bytes, .. } = self.section(kind)?;
        let items = mapped.array(&memory, start as usize, bytes as usize / size_of::<T>())?;
        let items = items.ok_or_else(|| self.damaged(format!("section {kind} is out of place")))?;
        let per_page = HUGE_PAGE / size_of::<T>();
        let pages = items.chunks(per_page).zip((0..).step_by(per_page));
        let findings = rt.map("check", pages, |(page, first): (_, usize)| {
            let mut findings = Findings::default();
            findings.add(page, judge_from(first));
            findings
        })?;
        self.conclude(kind, &findings).map(|tilt| (items, tilt))
    }

    /// Reads a section into `memory`, in parallel.
    pub(super) fn copy<T: Pod + Send, J: Judge<T>>(
        &self,
        rt: &Runtime,
        memory: &Memory,
        kind: Kind,
        judge_from: impl Fn(usize) -> J + Sync,
    ) -> Result<(LargeArray<T>, Tilt)> {
        let &Section { start, bytes, .. } = self.section(kind)?;
        let mut items = memory.unspecified(bytes as usize / size_of::<T>())?;
        let (per_page, per_piece) = (HUGE_PAGE / size_of::<T>(), PIECE / size_of::<T>());
        let pages = items.chunks_mut(per_page).zip((0..).step_by(per_page));
        let findings = rt.try_map("read", pages, |(page, first): (_, usize)| {
            let mut findings = Findings::default();
            for (piece, first) in page.chunks_mut(per_piece).zip((first..).step_by(per_piece)) {
                self.read_at(start + (first * size_of::<T>()) as u64, cast_slice_mut(piece))?;
                findings.add(piece, judge_from(first));
            }
            Ok::<_, Error>(findings)
        })?;
        self.conclude(kind, &findings).map(|tilt| (items, tilt))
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
            self.monitor.check()?;
            self.read_at(start, piece).and_then(|()| take(piece))
        })
    }

    /// Gives a section to `take` piece by piece, and then checks its sum.
    pub(super) fn summed(
        &self,
        kind: Kind,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let (section, mut findings) = (self.section(kind)?, Findings::default());
        self.stream(section.start..section.start + section.bytes, |piece| {
            findings.checksum.update(piece);
            take(piece)
        })?;
        self.conclude(kind, &[findings]).map(drop)
    }

    fn conclude(&self, kind: Kind, pages: &[Findings]) -> Result<Tilt> {
        let (mut checksum, section) = (Hasher::new(), self.section(kind)?);
        self.bytes_read.fetch_add(section.bytes, Relaxed);
        pages.iter().for_each(|page| checksum.combine(&page.checksum));
        self.require(checksum.finalize() == section.checksum, kind, "fails its checksum")?;
        self.require(!pages.iter().any(|page| page.is_unsound), kind, "holds impossible values")?;
        Ok(pages.iter().fold(0, |tilt, page| tilt ^ page.tilt))
    }
}

/// The indices at which one piece of a section ends and the next begins.
pub(super) fn seams<T>(items: &[T]) -> impl Iterator<Item = usize> + use<T> {
    (0..items.len()).step_by(PIECE / size_of::<T>()).skip(1)
}
