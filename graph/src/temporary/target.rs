//! What the name of an output stands for, once its links are followed.

use std::fs::{self, File};
use std::io;
use std::os::fd::{FromRawFd, RawFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use nix::errno::Errno;
use nix::libc::{self, S_IFMT, S_ISVTX, S_IWOTH};
use nix::unistd::geteuid;

/// The limit of Linux on the links in a path.
const MOST_LINKS: usize = 40;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// A name that is no link. No file need have it yet.
    Named(PathBuf),
    /// A descriptor of this process, such as `/dev/fd/3` or `/dev/stderr`.
    Descriptor(RawFd),
    /// A descriptor of another process, such as a shell's `/proc/$$/fd/3`.
    Foreign(PathBuf),
}

impl Target {
    /// Follows the links at `path`, as a shell would to write there. `-` is standard output.
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Descriptor(libc::STDOUT_FILENO));
        }
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
                return Ok(Self::Named(path));
            };
            let folder = folder.canonicalize()?;
            if let Some(process) = process_of(&folder) {
                let own = name.to_str().and_then(|it| it.parse().ok());
                let own = own.filter(|_| fs::read_link("/proc/self").is_ok_and(|it| it == process));
                return Ok(own.map_or_else(|| Self::Foreign(path.clone()), Self::Descriptor));
            }
            let Ok(next) = fs::read_link(&path) else { return Ok(Self::Named(path)) };
            if is_untrusted_link(&path, &folder) {
                return Err(io::Error::other("it is another user's link in a shared folder"));
            }
            path = folder.join(next);
        }
        Err(Errno::ELOOP.into())
    }

    /// The file to write in place, unless this is a regular file to replace.
    pub(crate) fn stream(self) -> io::Result<Option<File>> {
        match self {
            Self::Descriptor(number) => duplicate(number).map(Some),
            Self::Foreign(path) => File::options().append(true).open(path).map(Some),
            Self::Named(path) if fs::metadata(&path).is_ok_and(|it| !it.is_file()) => {
                File::create(path).map(Some)
            }
            Self::Named(_) => Ok(None),
        }
    }
}

/// Whether an output of this name goes to standard output.
pub fn is_standard_output(path: &Path) -> bool {
    Target::of(path).is_ok_and(|it| it == Target::Descriptor(libc::STDOUT_FILENO))
}

/// The number of the process whose descriptors `folder` lists.
fn process_of(folder: &Path) -> Option<&Path> {
    let mut names = folder.strip_prefix("/proc").ok()?.components().map(Component::as_os_str);
    names.next().filter(|_| folder.ends_with("fd")).map(Path::new)
}

/// The same open file, which shares the position of the descriptor and appends if that does.
fn duplicate(number: RawFd) -> io::Result<File> {
    // SAFETY: the calls take only numbers, and fail if no such descriptor is open.
    let [flags, mode, copy] = [libc::F_GETFD, libc::F_GETFL, libc::F_DUPFD_CLOEXEC]
        .map(|command| unsafe { libc::fcntl(number, command, 0) });
    let not_open = || io::Error::other("no such descriptor is open for writing");
    let copy = Errno::result(copy)
        .map_err(|it| if it == Errno::EBADF { not_open() } else { it.into() })?;
    // SAFETY: the copy is new, so nothing else owns it.
    let file = unsafe { File::from_raw_fd(copy) };
    // A number that the user left free may have gone to a scratch file, or to a queue of signals.
    let about = file.metadata()?;
    let is_internal =
        flags & libc::FD_CLOEXEC != 0 && (about.nlink() == 0 || about.mode() & S_IFMT == 0);
    if is_internal || mode & libc::O_ACCMODE == libc::O_RDONLY { Err(not_open()) } else { Ok(file) }
}

/// The rule of `fs.protected_symlinks`, which resolving a path by hand would get around.
fn is_untrusted_link(link: &Path, folder: &Path) -> bool {
    const SHARED: u32 = S_ISVTX | S_IWOTH;
    link.symlink_metadata().ok().zip(folder.metadata().ok()).is_some_and(|(link, folder)| {
        folder.mode() & SHARED == SHARED
            && ![geteuid().as_raw(), folder.uid()].contains(&link.uid())
    })
}
