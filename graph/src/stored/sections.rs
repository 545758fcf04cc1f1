//! Sections as arrays, copied or in place, and checked either way before they are used.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use bytemuck::{cast_slice, cast_slice_mut};
use crc32fast::Hasher;
use tiergraph_alloc::{FrozenArray, HUGE_PAGE, LargeArray, Memory, Pod, prefetch};
use tiergraph_runtime::Runtime;

use super::StoredFile;
use super::header::Kind;
use super::judges::{Judge, STEP};
use crate::{Error, Result};

/// Bytes read at a time, so that they are checked while still in the cache.
pub(super) const PIECE: usize = 256 << 10;

/// What is found in one huge page of a section.
#[derive(Default)]
struct Findings {
    checksum: Hasher,
    is_unsound: bool,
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
    }
}

impl StoredFile {
    /// A section of `len` items that belongs to the edges. Each run of it gets a judge, which is
    /// told the index of its first item. Runs meet only at multiples of a [`PIECE`].
    pub(super) fn edge_array<T: Pod + Send + Sync, J: Judge<T>>(
        &self,
        rt: &Runtime,
        kind: Kind,
        len: usize,
        judge_from: impl Fn(usize) -> J + Sync,
    ) -> Result<FrozenArray<T>> {
        let memory = rt.memory().for_edges(self.stats().vertices);
        let Some(mapped) = &self.mapped else {
            return self.copy(rt, &memory, kind, len, judge_from).map(FrozenArray::from);
        };
        let start = self.section(kind, len.saturating_mul(size_of::<T>()))?.start as usize;
        let items = mapped.array(&memory, start, len)?;
        let items = items.ok_or_else(|| self.damaged(format!("section {kind} is out of place")))?;
        let per_page = HUGE_PAGE / size_of::<T>();
        let pages = items.chunks(per_page).zip((0..).step_by(per_page));
        let findings = rt.map("check", pages, |(page, first): (_, usize)| {
            let mut findings = Findings::default();
            findings.add(page, judge_from(first));
            findings
        })?;
        self.conclude(kind, size_of_val(&*items), &findings).map(|()| items)
    }

    /// Reads a section of `len` items into `memory`, in parallel.
    pub(super) fn copy<T: Pod + Send, J: Judge<T>>(
        &self,
        rt: &Runtime,
        memory: &Memory,
        kind: Kind,
        len: usize,
        judge_from: impl Fn(usize) -> J + Sync,
    ) -> Result<LargeArray<T>> {
        let start = self.section(kind, len.saturating_mul(size_of::<T>()))?.start;
        let mut items = memory.unspecified(len)?;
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
        self.conclude(kind, size_of_val(&*items), &findings).map(|()| items)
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

    /// Gives a section of `bytes` to `take` piece by piece, and then checks its sum.
    pub(super) fn summed(
        &self,
        kind: Kind,
        bytes: usize,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let (section, mut findings) = (self.section(kind, bytes)?, Findings::default());
        self.stream(section.start..section.start + section.bytes, |piece| {
            findings.checksum.update(piece);
            take(piece)
        })?;
        self.conclude(kind, bytes, &[findings])
    }

    fn conclude(&self, kind: Kind, bytes: usize, pages: &[Findings]) -> Result<()> {
        self.bytes_read.fetch_add(bytes as u64, Relaxed);
        let (mut checksum, expected) = (Hasher::new(), self.section(kind, bytes)?.checksum);
        pages.iter().for_each(|page| checksum.combine(&page.checksum));
        self.require(checksum.finalize() == expected, kind, "fails its checksum")?;
        self.require(!pages.iter().any(|page| page.is_unsound), kind, "holds impossible values")
    }
}
