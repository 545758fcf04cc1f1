//! Where the files of a layout lie, and how they get there whole or not at all.

use std::fs::{OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::PathBuf;

use nix::unistd::geteuid;
use tiergraph_alloc::PrivateFolder;
use tiergraph_graph::{Error, ErrorExt, PendingFile, RawGraph, Result};

use crate::device::{Member, Owner, Volume};

/// A file name has at most 255 bytes, and some are needed to say which layout it is.
const LONGEST_STEM: usize = 180;

#[derive(Debug)]
pub(crate) struct Location {
    /// Where new files go.
    pub(crate) folders: Vec<PathBuf>,
    /// For each file, the start of its path. There are none if the graph does not last.
    stems: Vec<PathBuf>,
    /// Whether the stems lie in the folders, so that new files can be kept.
    pub(crate) is_lasting: bool,
    /// Of the graph. A layout tells as much as the graph does, so it is no easier to read.
    owner: (u32, u32),
    mode: u32,
}

impl Location {
    /// In the `named` folders, or else beside the graph; `fallback` serves if neither will do.
    pub(crate) fn new(raw: &RawGraph, named: &[PathBuf], fallback: PathBuf) -> Result<Self> {
        let metadata = raw.file.metadata().map_err(Error::io(&raw.path))?;
        let path = raw.path.canonicalize().ok().filter(|_| raw.is_lasting);
        let stems = path.map_or_else(Vec::new, |path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let short: String =
                name.char_indices().take_while(|it| it.0 < LONGEST_STEM).map(|it| it.1).collect();
            let tag = crc32fast::hash(path.as_os_str().as_encoded_bytes());
            let stripe = |(folder, number): (&PathBuf, usize)| {
                folder.join(format!("{short}.{tag:08x}.{number}of{}", named.len()))
            };
            match named {
                [] => vec![path.with_file_name(&short)],
                _ => named.iter().zip(1..).map(stripe).collect(),
            }
        });
        let folders = if named.is_empty() { vec![fallback] } else { named.to_vec() };
        folders.iter().for_each(|folder| PrivateFolder::clear_abandoned(folder));
        let is_lasting = stems
            .first()
            .is_some_and(|stem| !named.is_empty() || stem.parent() == Some(&folders[0]));
        let owner = (metadata.uid(), metadata.gid());
        Ok(Self { folders, stems, is_lasting, owner, mode: metadata.mode() & 0o644 | 0o600 })
    }

    /// The files of the layout called `name`.
    pub(crate) fn paths(&self, name: &str) -> Vec<PathBuf> {
        let path = |stem: &PathBuf| {
            let mut path = stem.clone().into_os_string();
            path.push(format!(".{name}.layout"));
            path.into()
        };
        self.stems.iter().map(path).collect()
    }

    /// The layout called `name`, if all its files are there. In a shared folder anyone could put
    /// one, so only the files of this user, of the graph's owner and of root are trusted.
    pub(super) fn find(&self, name: &str) -> Option<Volume> {
        let open = |path: PathBuf| {
            let flags = libc::O_NONBLOCK | libc::O_NOFOLLOW;
            let file = OpenOptions::new().read(true).custom_flags(flags).open(&path).ok()?;
            let metadata = file.metadata().ok()?;
            let is_trusted = [geteuid().as_raw(), self.owner.0, 0].contains(&metadata.uid());
            (metadata.is_file() && is_trusted).then(|| Member::new(file, Owner::File(path)))
        };
        let members: Vec<Member> = self.paths(name).into_iter().map(open).collect::<Option<_>>()?;
        (!members.is_empty()).then(|| Volume::new(members))
    }

    /// Empty files for a new layout, which vanish unless they are kept.
    pub(super) fn begin(&self) -> Result<(Volume, Vec<PendingFile>)> {
        let create = |folder: &PathBuf| {
            let pending = PendingFile::create(folder, 0o600).map_err(Error::scratch(folder))?;
            let file = pending.file().try_clone().map_err(Error::scratch(folder))?;
            Ok((Member::new(file, Owner::Folder(folder.clone())), pending))
        };
        let (members, files) = self.folders.iter().map(create).collect::<Result<_>>()?;
        Ok((Volume::new(members), files))
    }

    /// Gives the `files` of a layout their names.
    pub(super) fn keep(&self, name: &str, files: Vec<PendingFile>) -> io::Result<()> {
        self.paths(name).iter().zip(files).try_for_each(|(path, pending)| {
            let is_same_group = pending.file().metadata().is_ok_and(|it| it.gid() == self.owner.1);
            let mode = if is_same_group || self.mode & 0o004 != 0 { self.mode } else { 0o600 };
            // Some file systems have no permissions.
            let _ = pending.file().set_permissions(Permissions::from_mode(mode));
            pending.name(path)
        })
    }
}
