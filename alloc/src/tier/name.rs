//! A tier as the user names it.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::machine::system;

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
