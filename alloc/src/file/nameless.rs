//! Files without a name, which go when they are closed, however the process ends.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

/// A file in `folder` that could later be given a name, if its file system has such files.
pub fn linkable_in(folder: &Path, mode: u32) -> io::Result<Option<File>> {
    let mut options = OpenOptions::new();
    match options.read(true).write(true).mode(mode).custom_flags(libc::O_TMPFILE).open(folder) {
        Err(error) if matches!(error.raw_os_error(), Some(libc::EOPNOTSUPP | libc::EISDIR)) => {
            Ok(None)
        }
        opened => opened.map(Some),
    }
}

/// A file in `folder` that only this process can reach.
pub fn nameless_in(folder: &Path) -> io::Result<File> {
    // The error's own text would name a temporary file, which the user never asked for.
    let unlinked = || tempfile::tempfile_in(folder).map_err(|error| error.kind().into());
    linkable_in(folder, 0o600)?.map_or_else(unlinked, Ok)
}
