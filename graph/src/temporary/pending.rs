//! A file that gets its name only when it is whole.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use nix::fcntl::{AT_FDCWD, AtFlags};
use nix::unistd::linkat;
use tiergraph_alloc::{PrivateFolder, linkable_in};

/// The name of a file in its private folder.
const PART: &str = "part";

/// It has no name, so that even a kill leaves nothing. Where the file system cannot do that, it
/// lies in a [`PrivateFolder`].
#[derive(Debug)]
pub struct PendingFile {
    file: File,
    private: Option<PrivateFolder>,
}

impl PendingFile {
    /// An empty file in `folder`. The umask narrows its `mode`, as it does for any new file.
    pub fn create(folder: &Path, mode: u32) -> io::Result<Self> {
        if let Some(file) = linkable_in(folder, mode)?.filter(|file| handle(file).exists()) {
            PrivateFolder::clear_abandoned(folder);
            return Ok(Self { file, private: None });
        }
        let (private, mut options) = (PrivateFolder::create(folder)?, File::options());
        options.read(true).write(true).create_new(true).mode(mode);
        Ok(Self { file: options.open(private.path().join(PART))?, private: Some(private) })
    }

    /// The file to write.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Puts it at `path`, in its folder. Whoever has the old file open goes on with that.
    pub fn name(self, path: &Path) -> io::Result<()> {
        let link = |to: &Path| {
            linkat(AT_FDCWD, &handle(&self.file), AT_FDCWD, to, AtFlags::AT_SYMLINK_FOLLOW)
                .map_err(io::Error::from)
        };
        let private = match self.private {
            Some(private) => private,
            // Only a rename replaces a file in one step, and that needs a name to start from.
            None => match link(path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    let private = PrivateFolder::create(path.parent().unwrap_or(path))?;
                    link(&private.path().join(PART)).map(|()| private)?
                }
                linked => return linked,
            },
        };
        fs::rename(private.path().join(PART), path)
    }
}

fn handle(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}
