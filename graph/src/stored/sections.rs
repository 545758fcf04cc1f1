//! Sections as arrays, copied or in place, and checked either way before they are used.

use std::sync::atomic::Ordering::Relaxed;

use bytemuck::{cast_slice, cast_slice_mut};
use crc32fast::Hasher;
use tiergraph_alloc::{FrozenArray, HUGE_PAGE, LargeArray, Memory, Pod};
use tiergraph_runtime::Runtime;

use super::StoredFile;
use super::header::Kind;
use crate::{Error, Result};

/// Bytes taken at a time, so that they are summed and validated while still in the cache.
pub(super) const PIECE: usize = 256 << 10;

/// Judges a piece of a section, given the index of its first item.
pub(super) trait Judge<T>: Fn(usize, &[T]) -> bool + Sync {}

impl<T, F: Fn(usize, &[T]) -> bool + Sync> Judge<T> for F {}

/// What was found in the pieces of one huge page.
#[derive(Default)]
struct Findings {
    checksum: Hasher,
    is_unsound: bool,
}

impl Findings {
    fn add<T: Pod>(&mut self, first: usize, piece: &[T], is_sound: &impl Judge<T>) {
        self.checksum.update(cast_slice(piece));
        self.is_unsound |= !is_sound(first, piece);
    }
}

impl StoredFile {
    /// A section of `len` items that belongs to the edges.
    pub(super) fn edge_array<T: Pod + Send + Sync>(
        &self,
        rt: &Runtime,
        kind: Kind,
        len: usize,
        is_sound: impl Judge<T>,
    ) -> Result<FrozenArray<T>> {
        let memory = rt.memory().for_edges(self.stats().vertices);
        let Some(mapped) = &self.mapped else {
            return self.copy(rt, &memory, kind, len, is_sound).map(FrozenArray::from);
        };
        let start = self.section(kind, len.saturating_mul(size_of::<T>()))?.start as usize;
        let items = mapped.array(&memory, start, len)?;
        let items = items.ok_or_else(|| self.damaged(format!("section {kind} is out of place")))?;
        let (per_page, per_piece) = (HUGE_PAGE / size_of::<T>(), PIECE / size_of::<T>());
        let pages = items.chunks(per_page).zip((0..).step_by(per_page));
        let findings = rt.map("check", pages, |(page, first): (_, usize)| {
            let (at, mut findings) = (start + first * size_of::<T>(), Findings::default());
            mapped.populate(at..at + size_of_val(page));
            for (piece, first) in page.chunks(per_piece).zip((first..).step_by(per_piece)) {
                findings.add(first, piece, &is_sound);
            }
            findings
        })?;
        self.conclude(kind, size_of_val(&*items), &findings).map(|()| items)
    }

    /// Reads a section of `len` items into `memory`, in parallel.
    pub(super) fn copy<T: Pod + Send>(
        &self,
        rt: &Runtime,
        memory: &Memory,
        kind: Kind,
        len: usize,
        is_sound: impl Judge<T>,
    ) -> Result<LargeArray<T>> {
        let start = self.section(kind, len.saturating_mul(size_of::<T>()))?.start;
        let mut items = memory.unspecified(len)?;
        let (per_page, per_piece) = (HUGE_PAGE / size_of::<T>(), PIECE / size_of::<T>());
        let pages = items.chunks_mut(per_page).zip((0..).step_by(per_page));
        let findings = rt.try_map("read", pages, |(page, first): (_, usize)| {
            let mut findings = Findings::default();
            for (piece, first) in page.chunks_mut(per_piece).zip((first..).step_by(per_piece)) {
                self.read_at(start + (first * size_of::<T>()) as u64, cast_slice_mut(piece))?;
                findings.add(first, piece, &is_sound);
            }
            Ok::<_, Error>(findings)
        })?;
        self.conclude(kind, size_of_val(&*items), &findings).map(|()| items)
    }

    fn conclude(&self, kind: Kind, bytes: usize, pages: &[Findings]) -> Result<()> {
        self.bytes_read.fetch_add(bytes as u64, Relaxed);
        let (mut checksum, expected) = (Hasher::new(), self.section(kind, bytes)?.checksum);
        pages.iter().for_each(|page| checksum.combine(&page.checksum));
        self.require(checksum.finalize() == expected, kind, "fails its checksum")?;
        self.require(!pages.iter().any(|page| page.is_unsound), kind, "holds impossible values")
    }
}
