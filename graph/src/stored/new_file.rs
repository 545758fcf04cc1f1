//! A `.tg` that is being written.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use crc32fast::Hasher;
use tiergraph_alloc::HUGE_PAGE;
use tiergraph_runtime::Runtime;

use super::header::{HEADER_BYTES, Header, Kind, MAGIC, Section, VERSION, section_start};
use super::sections::PIECE;
use crate::defaults::Defaults;
use crate::scratch::nameless_file;
use crate::{Error, ErrorExt, Origin, Replacement, Result, Stats, VertexId};

/// A file that gets its sections one after another, and its header and its name at the end.
pub(crate) struct NewFile {
    path: PathBuf,
    file: File,
    /// What gives the file its name, unless it is to have none.
    replacement: Option<Replacement>,
    sections: Vec<Section>,
}

impl NewFile {
    pub(crate) fn begin(path: &Path) -> Result<Self> {
        let replacement = Replacement::begin(path)?;
        let file = replacement.file().try_clone().map_err(Error::io(path))?;
        Ok(Self {
            path: path.to_owned(),
            file,
            replacement: Some(replacement),
            sections: Vec::new(),
        })
    }

    /// A file in `folder` that lasts as long as the second result, a handle on it.
    pub(crate) fn nameless(folder: &Path) -> Result<(Self, File)> {
        let file = nameless_file(folder)?;
        let handle = file.try_clone().map_err(Error::scratch(folder))?;
        Ok((
            Self { path: folder.to_owned(), file, replacement: None, sections: Vec::new() },
            handle,
        ))
    }

    fn error(&self, cause: io::Error) -> Error {
        match self.replacement {
            Some(_) => Error::io(&self.path)(cause),
            None => Error::scratch(&self.path)(cause),
        }
    }

    fn end(&self) -> u64 {
        self.sections.last().map_or(HEADER_BYTES as u64, |last| last.start + last.bytes)
    }

    /// Where the next section starts, if it has `bytes`.
    fn next_start(&self, bytes: u64) -> u64 {
        section_start(self.end(), bytes)
    }

    fn write_at(&self, start: u64, bytes: &[u8]) -> Result<()> {
        self.file.write_all_at(bytes, start).map_err(|cause| self.error(cause))
    }

    /// Fills `items` with those from `first` on, of the section that was added as `number`.
    pub(crate) fn read<T: Pod>(&self, number: usize, first: usize, items: &mut [T]) -> Result<()> {
        let start = self.sections[number].start + (first * size_of::<T>()) as u64;
        self.file.read_exact_at(cast_slice_mut(items), start).map_err(|cause| self.error(cause))
    }

    /// Writes the next section whole, in parallel.
    pub(crate) fn write_section(&mut self, rt: &Runtime, kind: Kind, bytes: &[u8]) -> Result<()> {
        let start = self.next_start(bytes.len() as u64);
        let pages = bytes.chunks(HUGE_PAGE).zip((start..).step_by(HUGE_PAGE));
        let sums = rt.try_map("write", pages, |(page, at)| {
            let mut sum = Hasher::new();
            sum.update(page);
            self.write_at(at, page).map(|()| sum)
        })?;
        let mut checksum = Hasher::new();
        sums.iter().for_each(|page| checksum.combine(page));
        self.add(kind, checksum, bytes.len() as u64);
        Ok(())
    }

    /// Enters the section that has been written at [`Self::next_start`].
    fn add(&mut self, kind: Kind, checksum: Hasher, bytes: u64) {
        let (start, checksum) = (self.next_start(bytes), checksum.finalize());
        self.sections.push(Section { kind: kind as u32, checksum, start, bytes });
    }

    fn write_defaults(&mut self, rt: &Runtime, defaults: &Defaults) -> Result<()> {
        let lines = defaults.properties().map(|(key, value)| format!("{key}={value}\n"));
        match lines.collect::<String>().as_bytes() {
            [] => Ok(()),
            text => self.write_section(rt, Kind::Defaults, text),
        }
    }

    /// Writes the header, gives the file its name, and returns its size.
    pub(crate) fn commit(
        mut self,
        rt: &Runtime,
        stats: &Stats,
        origin: &Origin,
        first_id: u64,
    ) -> Result<u64> {
        self.write_defaults(rt, &origin.defaults)?;
        let has_dropped = origin.loops_dropped > 0 || origin.repeats_merged > 0;
        let mut header = Header {
            magic: MAGIC,
            version: VERSION,
            file_bytes: self.end(),
            id_bytes: size_of::<VertexId>() as u32,
            directed: stats.directed.into(),
            weight_type: stats.weights.map_or(0, |kind| kind as u32),
            section_count: self.sections.len() as u32,
            vertices: stats.vertices as u64,
            arcs: stats.arcs as u64,
            first_id,
            max_degree: stats.max_degree as u64,
            hub: stats.hub.into(),
            diameter: stats.diameter as u64,
            span: stats.span as u64,
            loops_dropped: origin.loops_dropped,
            repeats_merged: origin.repeats_merged,
            has_all_entries: (has_dropped && !origin.may_lack_entries).into(),
            ..Header::zeroed()
        };
        header.table[..self.sections.len()].copy_from_slice(&self.sections);
        header.checksum = header.computed_checksum();
        self.file.set_len(header.file_bytes).map_err(|cause| self.error(cause))?;
        self.write_at(0, bytemuck::bytes_of(&header))?;
        if let Some(replacement) = self.replacement {
            replacement.write_back(rt.monitor())?;
            replacement.commit()?;
        }
        Ok(header.file_bytes)
    }
}

/// Writes a section from front to back. Its place depends on its size, so it is held back until
/// it has ended or is known to be large.
pub(crate) struct SectionWriter {
    kind: Kind,
    /// Where the section before it ends.
    after: u64,
    buffer: Vec<u8>,
    written: u64,
    checksum: Hasher,
}

impl SectionWriter {
    /// The next section of `file`.
    pub(crate) fn new(file: &NewFile, kind: Kind) -> Self {
        Self { kind, after: file.end(), buffer: Vec::new(), written: 0, checksum: Hasher::new() }
    }

    /// The section after this one, which will have `bytes`. The two can be written side by side.
    pub(crate) fn followed_by(&self, file: &NewFile, bytes: u64, kind: Kind) -> Self {
        Self { after: section_start(self.after, bytes) + bytes, ..Self::new(file, kind) }
    }

    #[inline]
    pub(crate) fn extend<T: Pod>(&mut self, file: &NewFile, items: &[T]) -> Result<()> {
        self.buffer.extend_from_slice(cast_slice(items));
        let is_due = self.buffer.len() >= if self.written == 0 { HUGE_PAGE } else { PIECE };
        if is_due { self.flush(file) } else { Ok(()) }
    }

    fn flush(&mut self, file: &NewFile) -> Result<()> {
        let bytes = self.written + self.buffer.len() as u64;
        file.write_at(section_start(self.after, bytes) + self.written, &self.buffer)?;
        self.checksum.update(&self.buffer);
        self.written = bytes;
        self.buffer.clear();
        self.buffer.shrink_to(2 * PIECE);
        Ok(())
    }

    pub(crate) fn finish(mut self, file: &mut NewFile) -> Result<()> {
        self.flush(file).map(|()| file.add(self.kind, self.checksum, self.written))
    }
}
