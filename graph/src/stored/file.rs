//! Opening a stored graph.

use std::fs::File;
use std::io::ErrorKind;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use bytemuck::Zeroable;
use tiergraph_alloc::MappedFile;
use tiergraph_runtime::Runtime;

use super::header::{HEADER_BYTES, Header, Kind, Section, VERSION};
use super::{EdgeHash, EdgeHasher};
use crate::defaults::Defaults;
use crate::{Error, ErrorExt, LoadOptions, Origin, Result, Simd, Stats, build};

/// An open `.tg` whose header is valid.
#[derive(Debug)]
pub(crate) struct StoredFile {
    pub(crate) path: PathBuf,
    pub(super) file: File,
    /// The same file, if its edges are used in place.
    pub(super) mapped: Option<MappedFile>,
    pub(super) header: Box<Header>,
    pub(super) simd: Simd,
    pub(super) hasher: EdgeHasher,
    /// Of the outgoing edges and of the incoming ones, once they have been read.
    pub(super) hashes: [OnceLock<EdgeHash>; 2],
    stats: Stats,
    defaults: Defaults,
    pub(super) no_weights: bool,
    /// Set once the entries have passed their checksum.
    pub(super) entries_checked: OnceLock<()>,
    pub(super) bytes_read: AtomicU64,
}

impl StoredFile {
    pub(crate) fn open(
        rt: &Runtime,
        path: &Path,
        file: File,
        options: &LoadOptions,
    ) -> Result<Self> {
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
            let problem = if length < header.file_bytes { "is cut short" } else { "is too long" };
            let cause =
                format!("it {problem}: {length} bytes, where {} were written", header.file_bytes);
            return Err(Error::damaged(path, cause));
        }
        if header.id_bytes == 8 {
            build::check_vertex_count(header.vertices)
                .map_err(|it| Error::invalid(path, None, it))?;
        }
        let mut stats =
            header.stats().ok_or_else(|| Error::damaged(path, "the header is impossible"))?;
        if let Some(kind) = header.mismatched_section(&stats) {
            let cause = format!("section {kind} does not go with the header");
            return Err(Error::damaged(path, cause));
        }
        stats.weights = stats.weights.filter(|_| !options.no_weights);
        let opened = Self {
            path: path.to_owned(),
            file,
            mapped: None,
            header,
            simd: Simd::detect(),
            hasher: EdgeHasher::new(stats.directed),
            hashes: Default::default(),
            stats,
            defaults: Defaults::default(),
            no_weights: options.no_weights,
            entries_checked: OnceLock::new(),
            bytes_read: (HEADER_BYTES as u64).into(),
        };
        Ok(Self { mapped: opened.map(rt, options)?, defaults: opened.read_defaults(rt)?, ..opened })
    }

    /// The same file with other `options`, of which nothing has been read.
    pub(crate) fn reopen(&self, rt: &Runtime, options: &LoadOptions) -> Result<Self> {
        let options =
            LoadOptions { no_weights: options.no_weights || self.no_weights, ..options.clone() };
        let file = self.file.try_clone().map_err(Error::io(&self.path))?;
        Self::open(rt, &self.path, file, &options)
    }

    fn read_defaults(&self, rt: &Runtime) -> Result<Defaults> {
        let (kind, mut bytes) = (Kind::Defaults, Vec::new());
        if self.header.section(kind).is_some() {
            self.summed(rt, kind, |piece| {
                bytes.extend_from_slice(piece);
                Ok(())
            })?;
        }
        let text = String::from_utf8_lossy(&bytes);
        let value =
            |key: &str| text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('='));
        Defaults::new(value).map_err(|fault| self.damaged(fault))
    }

    pub(crate) fn stats(&self) -> &Stats {
        &self.stats
    }

    pub(crate) fn origin(&self) -> Origin {
        let Header { version, loops_dropped, repeats_merged, .. } = *self.header;
        let note = self.defaults.note().map(|note| format!("; {note}")).unwrap_or_default();
        let has_dropped = loops_dropped > 0 || repeats_merged > 0;
        Origin {
            loops_dropped,
            repeats_merged,
            defaults: self.defaults.clone(),
            may_lack_entries: has_dropped && self.header.has_all_entries == 0,
            ..Origin::new(format!("stored graph, version {version}{note}"))
        }
    }

    pub(crate) fn file_bytes(&self) -> u64 {
        self.header.file_bytes
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Relaxed)
    }

    pub(crate) fn damaged(&self, cause: impl Into<String>) -> Error {
        Error::damaged(&self.path, cause)
    }

    /// Fails, with `fault` as the cause, unless `holds`.
    pub(super) fn require(&self, holds: bool, kind: Kind, fault: &str) -> Result<()> {
        holds.then_some(()).ok_or_else(|| self.damaged(format!("section {kind} {fault}")))
    }

    pub(super) fn read_at(&self, start: u64, bytes: &mut [u8]) -> Result<()> {
        read_at(&self.path, &self.file, start, bytes)
    }

    pub(super) fn section(&self, kind: Kind) -> Result<&Section> {
        self.header.section(kind).ok_or_else(|| self.damaged(format!("section {kind} is missing")))
    }
}

fn read_at(path: &Path, file: &File, start: u64, bytes: &mut [u8]) -> Result<()> {
    file.read_exact_at(bytes, start).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => Error::damaged(path, "it is cut short"),
        _ => Error::io(path)(error),
    })
}
