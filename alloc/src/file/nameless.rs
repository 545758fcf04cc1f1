//! Files without a name, which go when they are closed, however the process ends.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use super::owner::Owner;
use super::private::PrivateFolder;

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
    if let Some(file) = linkable_in(folder, 0o600)? {
        return Ok(file);
    }
    PrivateFolder::clear_abandoned(folder);
    let (path, mut options) = (Owner::current().temporary_name(folder), OpenOptions::new());
    let file = options.read(true).write(true).create_new(true).mode(0o600).open(&path)?;
    // Another run may have cleared it already.
    let _ = fs::remove_file(path);
    Ok(file)
}
