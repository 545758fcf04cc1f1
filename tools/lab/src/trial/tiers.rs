//! The tiers that a measurement goes over.

use std::fmt;
use std::path::Path;

use clap::Args;
use tiergraph_alloc::Tier;
use tiergraph_cli::commands::machine;

use super::Status;
use crate::page::distinct;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// Where the graph lies, and its layouts would.
    Storage,
    Memory(Tier),
}

#[derive(Clone, Debug)]
struct Places(Vec<Place>);

#[derive(Debug, Args)]
pub(crate) struct PlaceArgs {
    /// Any of dram, node:2,3, a folder, /dev/daxN.M, and storage for the graph's own folder or
    /// --scratch [default: all that the machine has]
    #[arg(long, alias = "tier", value_name = "LIST", value_parser = places)]
    tiers: Vec<Places>,
}

/// A comma separates two tiers, but not two nodes, nor the name of a folder that exists.
fn places(text: &str) -> Result<Places, &'static str> {
    let mut names = Vec::<String>::new();
    for part in text.split(|it| it == ',' && !Path::new(text).is_dir()) {
        let is_node = part.starts_with(|it: char| it.is_ascii_digit());
        match names.last_mut().filter(|last| is_node && last.starts_with("node:")) {
            Some(last) => last.extend([",", part]),
            None => names.push(part.to_owned()),
        }
    }
    let place = |name: &String| match &**name {
        "storage" => Ok(Place::Storage),
        "auto" => Ok(Place::Memory(Tier::Dram)),
        _ => name.parse().map(Place::Memory),
    };
    names.iter().map(place).collect::<Result<_, _>>().map(Places)
}

impl PlaceArgs {
    /// Those that the user named, and `also`.
    pub(crate) fn named(&self, also: &Tier) -> Vec<Place> {
        let also = (*also != Tier::Auto).then(|| Place::Memory(also.clone()));
        distinct(&self.tiers.iter().flat_map(|it| it.0.clone()).chain(also).collect::<Vec<Place>>())
    }
}

impl Place {
    pub(crate) fn all_here() -> Vec<Self> {
        machine::tiers().into_iter().map(Self::Memory).chain([Self::Storage]).collect()
    }

    /// Why it is left alone, unless the user has named it.
    pub(crate) fn guard(&self) -> Option<Status> {
        let why = || {
            format!(
                "this would destroy what {self} holds; name it in --tiers, and add \
                 --overwrite-device"
            )
        };
        matches!(self, Self::Memory(Tier::Device(_))).then(|| Status::cannot_run(why()))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Storage => f.write_str("storage"),
            Self::Memory(tier) => tier.fmt(f),
        }
    }
}

#[test]
fn a_list_of_nodes_is_one_tier() {
    let names = |text| places(text).map(|it| it.0.iter().map(Place::to_string).collect::<Vec<_>>());
    assert_eq!(
        names("dram,node:2,3,/mnt/a,storage").unwrap(),
        ["dram", "node:2,3", "/mnt/a", "storage"]
    );
    assert!(names("dram,,storage").is_err());
}
