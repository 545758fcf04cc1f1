//! Writing a file so that the old one stays whole until the new one is.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, Result};

/// A file under a temporary name, which [`Replacement::commit`] syncs and renames. If it is
/// dropped first, it is removed, and whatever had the final name is untouched.
#[derive(Debug)]
pub struct Replacement {
    temporary: NamedTempFile,
    path: PathBuf,
}

impl Replacement {
    /// Starts to replace the file at `path`, or the file that it links to.
    pub fn begin(path: &Path) -> Result<Self> {
        Self::create(path).map_err(Error::io(path))
    }

    fn create(path: &Path) -> io::Result<Self> {
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let old = fs::metadata(&path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it exists, and is not a regular file"));
        }
        // The umask narrows these, as it does for any new file.
        let permissions = old.map_or(Permissions::from_mode(0o666), |old| old.permissions());
        let mut builder = tempfile::Builder::new();
        builder.prefix(".tiergraph-").suffix(".part").permissions(permissions);
        // The error's own text would name the temporary file, which the user never asked for.
        let temporary = builder.tempfile_in(folder(&path)).map_err(|error| error.kind())?;
        Ok(Self { temporary, path })
    }

    /// The file to write.
    pub fn file(&self) -> &File {
        self.temporary.as_file()
    }

    /// The folder that the file is in.
    pub(crate) fn folder(&self) -> &Path {
        folder(&self.path)
    }

    /// Makes the file durable, and gives it its name.
    pub fn commit(self) -> Result<()> {
        let Self { temporary, path } = self;
        temporary.as_file().sync_all().map_err(Error::io(&path))?;
        temporary.persist(&path).map_err(|failure| Error::io(&path)(failure.error))?;
        // Some file systems cannot sync a folder, and the file is in place by now.
        let _ = File::open(folder(&path)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}
