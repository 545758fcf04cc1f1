//! Writing a file so that the old one stays whole until the new one is.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};

use nix::errno::Errno;
use nix::libc;
use tiergraph_runtime::Monitor;

use super::{PendingFile, Target};
use crate::{Error, ErrorExt, Result};

/// Not even a kill ends a wait for the disk. Even a slow one takes this in a fraction of a second.
const SYNCED_AT_ONCE: u64 = 32 << 20;

/// A file that [`Replacement::commit`] syncs and names. If it is dropped first, it vanishes, and
/// whatever had the name is untouched.
#[derive(Debug)]
pub struct Replacement {
    pending: PendingFile,
    path: PathBuf,
}

impl Replacement {
    /// Starts to replace the file at `path`, or that it links to, which need not exist yet.
    pub fn begin(path: &Path) -> Result<Self> {
        Self::create(path).map_err(Error::io(path))
    }

    fn create(path: &Path) -> io::Result<Self> {
        let Target::Named(path) = Target::of(path)? else {
            return Err(io::Error::other("it is an open descriptor, and this output needs a file"));
        };
        let old = fs::metadata(&path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it exists, and is not a regular file"));
        }
        let mode = old.as_ref().map_or(0o666, |old| old.mode() & 0o777);
        let pending = PendingFile::create(folder(&path), mode)?;
        if let Some(old) = old {
            // The user may not be in its group, and some file systems have no permissions.
            let _ = fchown(pending.file(), None, Some(old.gid()))
                .and_then(|()| pending.file().set_permissions(old.permissions()));
        }
        Ok(Self { pending, path })
    }

    /// The file to write.
    pub fn file(&self) -> &File {
        self.pending.file()
    }

    /// The folder that the file is in.
    pub(crate) fn folder(&self) -> &Path {
        folder(&self.path)
    }

    /// Sends the file to the disk in steps that can be cancelled, which makes the commit quick.
    pub(crate) fn write_back(&self, monitor: &Monitor) -> Result<()> {
        let sync = |step: u64, flags: libc::c_uint| {
            let [start, bytes] = [step * SYNCED_AT_ONCE, SYNCED_AT_ONCE].map(|it| it as i64);
            // SAFETY: the call takes only numbers, and the file is open.
            let status =
                unsafe { libc::sync_file_range(self.file().as_raw_fd(), start, bytes, flags) };
            // The system reports a failed write only once, so none may be ignored here.
            match Errno::result(status) {
                Ok(_) | Err(Errno::ENOSYS | Errno::EPERM) => Ok(()),
                Err(cause) => Err(Error::io(&self.path)(cause.into())),
            }
        };
        let steps = self.file().metadata().map_err(Error::io(&self.path))?.len() / SYNCED_AT_ONCE;
        let stage = monitor.stage("syncing", steps);
        for step in 0..steps {
            monitor.check()?;
            sync(step, libc::SYNC_FILE_RANGE_WRITE)?;
            sync(step + 1, libc::SYNC_FILE_RANGE_WRITE)?;
            sync(step, libc::SYNC_FILE_RANGE_WAIT_AFTER)?;
            stage.advance(1);
        }
        Ok(monitor.check()?)
    }

    /// Makes the file durable, and gives it its name.
    pub fn commit(self) -> Result<()> {
        let Self { pending, path } = self;
        pending.file().sync_all().and_then(|()| pending.name(&path)).map_err(Error::io(&path))?;
        // Some file systems cannot sync a folder, and the file is in place by now.
        let _ = File::open(folder(&path)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// Fails if `output` is one of the files `inputs`, under whatever name.
pub fn refuse_overwriting(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let identity = |path: &Path, stream: &str| {
        let path = if path == Path::new("-") { Path::new(stream) } else { path };
        fs::metadata(path).ok().filter(|it| it.is_file()).map(|it| (it.dev(), it.ino()))
    };
    match identity(output, "/dev/stdout") {
        Some(own) if inputs.iter().any(|it| identity(it.as_ref(), "/dev/stdin") == Some(own)) => {
            Err(Error::Overwriting { path: output.to_owned() })
        }
        _ => Ok(()),
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}
