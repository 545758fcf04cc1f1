//! The kinds of memory that arrays can be put on.

mod device;
mod folder;
mod nodes;

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

pub(crate) use self::device::{Device, Extent};
pub(crate) use self::folder::Folder;
pub use self::folder::is_in_ram;
pub(crate) use self::nodes::{Named, Rings};
use crate::machine::system;
use crate::{Error, Result, Topology};

/// Where to put arrays. It parses from `auto`, `dram`, `node:2,3`, `/dev/daxN.M` or a folder.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tier {
    /// DRAM. Edges for which that is too small go to the nodes without CPUs, if there are any.
    #[default]
    Auto,
    /// The nodes that have CPUs. Memory mode looks the same.
    Dram,
    /// These NUMA nodes, such as CXL memory, or persistent memory added as system RAM.
    Nodes(Vec<usize>),
    /// Nameless files in this folder, which is persistent memory if it is mounted with DAX.
    Folder(PathBuf),
    /// This devdax device, whose contents are destroyed. It needs
    /// [`MemoryOptions::overwrite_device`](crate::MemoryOptions::overwrite_device).
    Device(PathBuf),
}

impl Tier {
    pub(crate) fn error(self, cause: impl ToString, remedy: &'static str) -> Error {
        Error::Tier { tier: self, cause: cause.to_string(), remedy }
    }
}

impl FromStr for Tier {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let range = |part: &str| {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let ids = first.parse::<u16>().ok()?..=last.parse().ok()?;
            (!ids.is_empty()).then_some(ids.map(usize::from))
        };
        match (text, text.strip_prefix("node:")) {
            ("", _) => Err("expected dram, node:2,3, a folder or /dev/daxN.M"),
            ("auto", _) => Ok(Self::Auto),
            ("dram", _) => Ok(Self::Dram),
            (_, Some(list)) => {
                let ranges = list.split(',').map(range).collect::<Option<Vec<_>>>();
                let ranges = ranges.ok_or("expected numbers of nodes, as in node:2,3")?;
                Ok(Self::Nodes(ranges.into_iter().flatten().collect()))
            }
            _ if text.starts_with("/dev/dax") => Ok(Self::Device(text.into())),
            _ => Ok(Self::Folder(text.into())),
        }
    }
}

impl fmt::Display for Tier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Dram => f.write_str("dram"),
            Self::Nodes(ids) => write!(f, "node:{}", system::listed(ids)),
            Self::Folder(path) | Self::Device(path) => path.display().fmt(f),
        }
    }
}

/// What some memory turned out to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Medium {
    /// A node with CPUs.
    #[default]
    Dram,
    /// A node with CPUs and a memory-side cache, such as Optane behind DRAM.
    MemoryMode,
    /// A node without CPUs.
    Far,
    /// A file that is reached through the page cache.
    OrdinaryFile,
    /// A file on persistent memory that is reached directly.
    DaxFile,
    /// A devdax device.
    DaxDevice,
}

impl Medium {
    pub(crate) fn of_node(has_cpus: bool, cache_bytes: u64) -> Self {
        match (has_cpus, cache_bytes) {
            (false, _) => Self::Far,
            (true, 0) => Self::Dram,
            (true, _) => Self::MemoryMode,
        }
    }

    /// Whether this is persistent memory that is reached directly.
    pub fn is_dax(self) -> bool {
        matches!(self, Self::DaxFile | Self::DaxDevice)
    }
}

/// A tier that has been opened.
#[derive(Clone, Debug)]
pub(crate) enum Store {
    Auto,
    Dram,
    Nodes(Named),
    Folder(Folder),
    Device(Arc<Device>),
}

impl Store {
    pub(crate) fn open(tier: &Tier, topology: &Topology, may_overwrite: bool) -> Result<Self> {
        Ok(match tier {
            Tier::Auto => Self::Auto,
            Tier::Dram => Self::Dram,
            Tier::Nodes(ids) => Self::Nodes(Named::open(ids, topology)?),
            Tier::Folder(path) => Self::Folder(Folder::open(path)?),
            Tier::Device(path) => Self::Device(Arc::new(Device::open(path, may_overwrite)?)),
        })
    }
}

#[test]
fn tiers_parse_from_their_names() {
    for name in ["auto", "dram", "node:2,3", "/dev/dax0.1", "/dev/shm", "./dram"] {
        assert_eq!(name.parse::<Tier>().unwrap().to_string(), name);
    }
    assert_eq!("node:0,2-4".parse(), Ok(Tier::Nodes(vec![0, 2, 3, 4])));
    assert_eq!("/dev/dax0.1".parse(), Ok(Tier::Device("/dev/dax0.1".into())));
    for bad in ["", "node:", "node:2,", "node:3-2", "node:x", "node:0-99999999999"] {
        assert!(bad.parse::<Tier>().is_err(), "{bad}");
    }
}
