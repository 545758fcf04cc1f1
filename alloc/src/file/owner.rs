//! The process that a temporary name belongs to.
//!
//! A lock cannot tell that alone. On NFS with `nolock`, or Lustre with `localflock`, any host gets
//! the lock that another holds. So the name says which host, boot and process have made it.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, RandomState};
use std::path::{Path, PathBuf};
use std::process;

use crate::machine::system::{field, read};

const PREFIX: &str = ".tiergraph-";

#[derive(Clone, Copy, Debug)]
pub(super) struct Owner {
    host: u64,
    boot: u64,
    process: u64,
}

impl Owner {
    /// This process. A kernel that does not tell its boot matches no other.
    pub(super) fn current() -> Self {
        let hash = |text: &str| BuildHasherDefault::<DefaultHasher>::default().hash_one(text);
        let boot = read("/proc/sys/kernel/random/boot_id");
        Self {
            host: hash(&(read("/proc/sys/kernel/hostname") + &read("/etc/machine-id"))),
            boot: if boot.is_empty() { RandomState::new().hash_one(0) } else { hash(&boot) },
            process: process::id().into(),
        }
    }

    /// The owner of `name`, if that is a temporary one.
    pub(super) fn of(name: &str) -> Option<Self> {
        let parts =
            name.strip_prefix(PREFIX)?.split('-').map(|it| u64::from_str_radix(it, 16).ok());
        let [host, boot, process, _] = parts.collect::<Option<Vec<u64>>>()?[..] else {
            return None;
        };
        Some(Self { host, boot, process })
    }

    /// A new temporary name in `within`.
    pub(super) fn temporary_name(self, within: &Path) -> PathBuf {
        let (Self { host, boot, process }, random) = (self, RandomState::new().hash_one(0));
        within.join(format!("{PREFIX}{host:x}-{boot:x}-{process:x}-{random:x}"))
    }

    /// Whether `observer` can see that it has ended. Its file was last `changed` at that Unix time.
    pub(super) fn has_ended(self, observer: Self, changed: i64) -> bool {
        if self.host != observer.host {
            return false;
        }
        if self.boot != observer.boot {
            return field(&read("/proc/stat"), "btime").is_some_and(|boot| changed < boot as i64);
        }
        let status = read(format!("/proc/{}/stat", self.process));
        status.rsplit_once(") ").is_none_or(|(_, state)| state.starts_with(['Z', 'X']))
    }
}

#[cfg(test)]
impl Owner {
    /// No process has this number.
    pub(super) fn ended() -> Self {
        Self { process: 1 << 31, ..Self::current() }
    }
}

#[test]
fn only_this_hosts_processes_are_known_to_have_ended() {
    let (own, ended, now) = (Owner::current(), Owner::ended(), i64::MAX);
    let named = |owner: Owner| Owner::of(owner.temporary_name("".as_ref()).to_str()?);
    assert!(named(ended).unwrap().has_ended(own, now) && !named(own).unwrap().has_ended(own, now));
    assert!(!Owner { host: !own.host, ..ended }.has_ended(own, 0));
    let other_boot = Owner { boot: !own.boot, ..own };
    assert!(other_boot.has_ended(own, 0) && !other_boot.has_ended(own, now));
    assert!(Owner::of(".tiergraph-0123456789abcdef").is_none());
}
