//! Arrays in nameless files, which vanish with the process however it ends.

use std::io;
use std::path::{Path, PathBuf};

use bytesize::ByteSize;
use nix::fcntl::posix_fallocate;
use nix::sys::resource::{Resource, getrlimit};
use nix::sys::statfs::{TMPFS_MAGIC, statfs};

use crate::file::{Access, FileMap, medium_of, nameless_in};
use crate::pages::BASE_PAGE;
use crate::{HUGE_PAGE, Medium, Result, Tier};

const HOW_TO_GET_ONE: &str = "name dram, node:N, or a folder that you can write to; for \
    persistent memory, one that is mounted with `-o dax=always`";

#[derive(Clone, Debug)]
pub(crate) struct Folder {
    path: PathBuf,
    pub(crate) medium: Medium,
    /// Its files take memory that cannot be reclaimed.
    pub(crate) is_in_ram: bool,
}

/// Whether the files of `folder` have no device behind them.
pub fn is_in_ram(folder: &Path) -> bool {
    statfs(folder).is_ok_and(|it| it.filesystem_type() == TMPFS_MAGIC)
}

impl Folder {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let unusable = |cause: io::Error| Tier::Folder(path.into()).error(cause, HOW_TO_GET_ONE);
        let absolute = path.canonicalize().map_err(unusable)?;
        let file = nameless_in(&absolute).map_err(unusable)?;
        FileMap::new(&file, BASE_PAGE, BASE_PAGE, Access::Write).map_err(unusable)?;
        Ok(Self { path: absolute, medium: medium_of(&file), is_in_ram: is_in_ram(path) })
    }

    /// A new file of zeros. Its space is reserved, since a page that cannot be had is SIGBUS.
    pub(crate) fn allocate(&self, bytes: usize) -> Result<FileMap> {
        let error = |cause: io::Error, remedy| {
            let cause = format!("cannot reserve {}: {cause}", ByteSize(bytes as u64));
            Tier::Folder(self.path.clone()).error(cause, remedy)
        };
        // Passing this limit is a signal too.
        if getrlimit(Resource::RLIMIT_FSIZE).is_ok_and(|(limit, _)| limit < bytes as u64) {
            return Err(error(io::ErrorKind::FileTooLarge.into(), "raise `ulimit -f`"));
        }
        let file = nameless_in(&self.path).map_err(|it| error(it, HOW_TO_GET_ONE))?;
        posix_fallocate(&file, 0, bytes as i64)
            .map_err(|it| error(it.into(), "free some space there, or name another folder"))?;
        FileMap::new(&file, bytes, HUGE_PAGE, Access::Write)
            .map_err(|it| error(it, "check `ulimit -v`"))
    }
}
