//! Opening a stored graph, and reading its sections against their checksums.

use std::fs::File;
use std::io::ErrorKind;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytemuck::Zeroable;
use crc32fast::Hasher;
use tiergraph_alloc::{HUGE_PAGE, LargeArray, Pod};
use tiergraph_runtime::Runtime;

use super::header::{HEADER_BYTES, Header, Kind, Section, VERSION};
use crate::{Error, Origin, Result, Stats, VertexId};

/// Bytes read at a time, so that they are summed and validated while still in the cache.
pub(super) const PIECE: usize = 256 << 10;

/// An open `.tg` whose header is sound.
#[derive(Debug)]
pub(crate) struct StoredFile {
    path: PathBuf,
    file: File,
    pub(super) header: Box<Header>,
    stats: Stats,
    bytes_read: AtomicU64,
}

impl StoredFile {
    /// With `no_weights`, the graph seems to have none.
    pub(crate) fn open(path: &Path, file: File, no_weights: bool) -> Result<Self> {
        let length = file.metadata().map_err(Error::io(path))?.len();
        let mut header = Box::new(Header::zeroed());
        read_at(path, &file, 0, bytemuck::bytes_of_mut(&mut *header))?;
        if header.version != VERSION {
            let cause = format!(
                "stored in format version {}, and this release reads version {VERSION}; \
                 it is damaged, or needs a newer tiergraph",
                header.version
            );
            return Err(Error::invalid(path, None, cause));
        }
        if header.checksum != header.computed_checksum() {
            return Err(Error::damaged(path, "the header fails its checksum"));
        }
        if length != header.file_bytes {
            let verdict = if length < header.file_bytes { "is cut short" } else { "is too long" };
            let cause =
                format!("it {verdict}: {length} bytes, where {} were written", header.file_bytes);
            return Err(Error::damaged(path, cause));
        }
        if header.id_bytes as usize != size_of::<VertexId>() {
            let cause = format!("this build cannot read vertices of {} bytes", header.id_bytes);
            return Err(Error::invalid(path, None, cause));
        }
        let mut stats =
            header.stats().ok_or_else(|| Error::damaged(path, "the header is impossible"))?;
        stats.weights = stats.weights.filter(|_| !no_weights);
        Ok(Self {
            path: path.to_owned(),
            file,
            header,
            stats,
            bytes_read: (HEADER_BYTES as u64).into(),
        })
    }

    pub(crate) fn stats(&self) -> &Stats {
        &self.stats
    }

    pub(crate) fn origin(&self) -> Origin {
        let Header { version, loops_dropped, repeats_merged, .. } = *self.header;
        Origin { format: format!("stored graph, version {version}"), loops_dropped, repeats_merged }
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Relaxed)
    }

    pub(super) fn damaged(&self, cause: impl Into<String>) -> Error {
        Error::damaged(&self.path, cause)
    }

    /// Fails, with `fault` as the cause, unless `holds`.
    pub(super) fn require(&self, holds: bool, kind: Kind, fault: &str) -> Result<()> {
        holds.then_some(()).ok_or_else(|| self.damaged(format!("section {kind} {fault}")))
    }

    pub(super) fn read_at(&self, start: u64, bytes: &mut [u8]) -> Result<()> {
        read_at(&self.path, &self.file, start, bytes)
    }

    /// The section of `kind`, which must have `bytes`.
    pub(super) fn section(&self, kind: Kind, bytes: usize) -> Result<&Section> {
        let section = self.header.section(kind).filter(|section| section.bytes == bytes as u64);
        section
            .ok_or_else(|| self.damaged(format!("section {kind} is missing or of the wrong size")))
    }

    /// Reads a section of `len` items. See [`Self::read_into`].
    pub(super) fn read<T: Pod + Send>(
        &self,
        rt: &Runtime,
        kind: Kind,
        len: usize,
        is_sound: impl Fn(usize, &[T]) -> bool + Sync,
    ) -> Result<LargeArray<T>> {
        self.section(kind, len.saturating_mul(size_of::<T>()))?;
        let mut items = rt.memory().zeroed(len)?;
        self.read_into(rt, kind, &mut items, is_sound)?;
        Ok(items)
    }

    /// Fills `items` in parallel. `is_sound` judges each piece, given the index of its first item.
    pub(super) fn read_into<T: Pod + Send>(
        &self,
        rt: &Runtime,
        kind: Kind,
        items: &mut [T],
        is_sound: impl Fn(usize, &[T]) -> bool + Sync,
    ) -> Result<()> {
        let section = self.section(kind, size_of_val(items))?;
        let (per_page, per_piece) = (HUGE_PAGE / size_of::<T>(), PIECE / size_of::<T>());
        let pages = items.chunks_mut(per_page).enumerate();
        let read = rt.try_map("read", pages, |(number, page)| {
            let (mut checksum, mut sound) = (Hasher::new(), true);
            for (piece, first) in
                page.chunks_mut(per_piece).zip((number * per_page..).step_by(per_piece))
            {
                let bytes = bytemuck::cast_slice_mut(piece);
                self.read_at(section.start + (first * size_of::<T>()) as u64, bytes)?;
                checksum.update(bytes);
                sound &= is_sound(first, piece);
            }
            Ok::<_, Error>((checksum, sound))
        })?;
        self.bytes_read.fetch_add(section.bytes, Relaxed);
        let mut checksum = Hasher::new();
        read.iter().for_each(|(page, _)| checksum.combine(page));
        self.require(checksum.finalize() == section.checksum, kind, "fails its checksum")?;
        self.require(read.iter().all(|&(_, sound)| sound), kind, "holds impossible values")
    }
}

fn read_at(path: &Path, file: &File, start: u64, bytes: &mut [u8]) -> Result<()> {
    file.read_exact_at(bytes, start).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => Error::damaged(path, "it is cut short"),
        _ => Error::io(path)(error),
    })
}
