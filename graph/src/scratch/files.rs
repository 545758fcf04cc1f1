//! The scratch files: one without a name in each folder, so that nothing is ever left behind.

use std::env;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use nix::fcntl::{FallocateFlags, fallocate};

use crate::{Error, ErrorExt, Result};

/// Extents are whole blocks of the file system, so that each can be given back.
const BLOCK: u64 = 4096;

#[derive(Debug)]
pub(super) struct Files {
    files: Vec<Arc<ScratchFile>>,
    turn: AtomicUsize,
}

#[derive(Debug)]
struct ScratchFile {
    folder: PathBuf,
    file: File,
    end: AtomicU64,
    read: AtomicU64,
    written: AtomicU64,
}

/// A run of bytes in a scratch file. It takes space as it is written, and until it is dropped.
#[derive(Debug)]
pub(super) struct Extent {
    file: Arc<ScratchFile>,
    start: u64,
    bytes: u64,
}

/// A file in `folder` that goes when it is closed, however the process ends.
pub fn nameless_file(folder: &Path) -> Result<File> {
    tiergraph_alloc::nameless_in(folder).map_err(Error::scratch(folder))
}

/// The folder for the temporary files of `input`: its own if that can be written, or else the
/// system's. `/var/tmp` comes before `/tmp`, which is often in memory.
pub(crate) fn default_folder(input: Option<&Path>) -> PathBuf {
    let own = input.and_then(|input| Some(input.canonicalize().ok()?.parent()?.to_owned()));
    let own = own.filter(|folder| !folder.starts_with("/dev") || folder.starts_with("/dev/shm"));
    let folders = [own, env::var_os("TMPDIR").map(PathBuf::from), Some("/var/tmp".into())];
    let is_writable = |folder: &PathBuf| nameless_file(folder).is_ok();
    folders.into_iter().flatten().find(is_writable).unwrap_or_else(|| "/tmp".into())
}

impl Files {
    pub(super) fn create(folders: &[PathBuf]) -> Result<Self> {
        let create = |folder: &PathBuf| {
            let file = nameless_file(folder)?;
            let [end, read, written] = Default::default();
            Ok(Arc::new(ScratchFile { folder: folder.clone(), file, end, read, written }))
        };
        Ok(Self { files: folders.iter().map(create).collect::<Result<_>>()?, turn: 0.into() })
    }

    /// An extent in the file whose turn it is.
    pub(super) fn allocate(&self, bytes: usize) -> Extent {
        let file = Arc::clone(&self.files[self.turn.fetch_add(1, Relaxed) % self.files.len()]);
        let bytes = (bytes as u64).next_multiple_of(BLOCK);
        Extent { start: file.end.fetch_add(bytes, Relaxed), file, bytes }
    }

    pub(super) fn traffic(&self) -> (u64, u64) {
        self.files.iter().fold((0, 0), |(read, written), file| {
            (read + file.read.load(Relaxed), written + file.written.load(Relaxed))
        })
    }
}

impl Extent {
    pub(super) fn read(&self, at: usize, bytes: &mut [u8]) -> Result<()> {
        let ScratchFile { folder, file, read, .. } = &*self.file;
        read.fetch_add(bytes.len() as u64, Relaxed);
        file.read_exact_at(bytes, self.start + at as u64).map_err(Error::scratch(folder))
    }

    pub(super) fn write(&self, at: usize, bytes: &[u8]) -> Result<()> {
        assert!((at + bytes.len()) as u64 <= self.bytes, "a write passes the end of its extent");
        let ScratchFile { folder, file, written, .. } = &*self.file;
        written.fetch_add(bytes.len() as u64, Relaxed);
        file.write_all_at(bytes, self.start + at as u64).map_err(Error::scratch(folder))
    }
}

impl Drop for Extent {
    fn drop(&mut self) {
        // Where holes cannot be made, the space comes back when the file is closed.
        let punch = FallocateFlags::FALLOC_FL_PUNCH_HOLE | FallocateFlags::FALLOC_FL_KEEP_SIZE;
        let _ = fallocate(&self.file.file, punch, self.start as i64, self.bytes as i64);
    }
}
