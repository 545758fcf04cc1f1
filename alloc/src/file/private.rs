//! Folders that only their user can enter, and that a later run clears if this one is killed.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use nix::unistd::geteuid;

use super::owner::Owner;

/// The file that is locked while the folder is in use. It comes first, and goes last.
const LOCK: &str = "lock";
/// A try fails only if another run clears the folder in the instant before it is locked.
const TRIES: usize = 16;

/// The folders that this process has.
static IN_USE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn in_use() -> MutexGuard<'static, Vec<PathBuf>> {
    IN_USE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A hidden folder, which is removed with all that it holds when this is dropped.
#[derive(Debug)]
pub struct PrivateFolder {
    path: PathBuf,
    lock: Option<File>,
}

impl PrivateFolder {
    /// A new folder inside `within`.
    pub fn create(within: &Path) -> io::Result<Self> {
        Self::create_for(Owner::current(), within)
    }

    fn create_for(owner: Owner, within: &Path) -> io::Result<Self> {
        let within = within.canonicalize()?;
        Self::clear_abandoned(&within);
        let mut in_use = in_use();
        for _ in 0..TRIES {
            let path = owner.temporary_name(&within);
            DirBuilder::new().mode(0o700).create(&path)?;
            if let Some(lock) = claim(&path).inspect_err(|_| remove(&path, None))? {
                in_use.push(path.clone());
                return Ok(Self { path, lock: Some(lock) });
            }
        }
        Err(io::Error::other("temporary folders vanish as soon as they are made"))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Removes what this user's killed runs on this host have left in `within`.
    pub fn clear_abandoned(within: &Path) {
        for entry in fs::read_dir(within).into_iter().flatten().flatten() {
            let Some(owner) = entry.file_name().to_str().and_then(Owner::of) else { continue };
            // This does not follow a link.
            let own = entry.metadata().ok().filter(|it| {
                it.uid() == geteuid().as_raw() && owner.has_ended(Owner::current(), it.mtime())
            });
            match own {
                Some(own) if own.is_dir() => clear_unless_locked(&entry.path()),
                // It was about to lose its name. A run that still has it open does not mind.
                Some(own) if own.is_file() && own.len() == 0 => _ = fs::remove_file(entry.path()),
                _ => {}
            }
        }
    }

    /// Removes all that this process has, which is about to `end`. No other is made meanwhile.
    pub fn remove_all_and(end: impl FnOnce()) {
        let in_use = in_use();
        in_use.iter().for_each(|path| remove(path, None));
        end();
    }
}

impl Drop for PrivateFolder {
    fn drop(&mut self) {
        remove(&self.path, self.lock.take());
        in_use().retain(|path| *path != self.path);
    }
}

/// Locks a new `folder`, unless another run has taken it to be abandoned.
fn claim(folder: &Path) -> io::Result<Option<File>> {
    let lock = match File::create_new(folder.join(LOCK)) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        created => created?,
    };
    // Where the file system has no locks, no other run gets one either.
    let is_taken = matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
    Ok((!is_taken && folder.join(LOCK).exists()).then_some(lock))
}

/// The lock protects a process of this host that has another number here, as in a container.
fn clear_unless_locked(folder: &Path) {
    match File::options().write(true).open(folder.join(LOCK)) {
        Ok(lock) if lock.try_lock().is_ok() => remove(folder, Some(lock)),
        Ok(_) => {}
        // Without its lock, a folder is empty.
        Err(_) => _ = fs::remove_dir(folder),
    }
}

/// What cannot be removed now is left to a later run.
fn remove(folder: &Path, lock: Option<File>) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    for path in entries.filter(|entry| entry.file_name() != LOCK).map(|entry| entry.path()) {
        let _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
    }
    let _ = fs::remove_file(folder.join(LOCK));
    // NFS keeps a file in its folder for as long as it is open.
    drop(lock);
    let _ = fs::remove_dir(folder);
}

#[test]
fn only_abandoned_folders_are_cleared() {
    let [within, elsewhere] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let create = |owner| PrivateFolder::create_for(owner, within.path()).unwrap();
    let [kept, mut abandoned, mut unlocked] =
        [Owner::ended(), Owner::ended(), Owner::current()].map(create);
    let planted = Owner::ended().temporary_name(within.path());
    std::os::unix::fs::symlink(&elsewhere, &planted).unwrap();
    for folder in [kept.path(), abandoned.path(), &planted] {
        fs::write(folder.join("file"), "").unwrap();
    }
    fs::write(planted.join(LOCK), "").unwrap();
    (abandoned.lock, unlocked.lock) = (None, None);
    PrivateFolder::clear_abandoned(within.path());
    assert!(kept.path().join("file").exists() && planted.join("file").exists());
    assert!(!abandoned.path().exists() && unlocked.path().exists());
    assert_eq!(kept.path().metadata().unwrap().mode() & 0o777, 0o700);
}
