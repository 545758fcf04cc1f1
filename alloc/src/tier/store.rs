//! A tier that has been opened.

use std::sync::Arc;

use super::{Device, Folder, Named};
use crate::{Result, Tier, Topology};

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
            Tier::Device(path) => Self::Device(Device::open(path, may_overwrite)?),
        })
    }
}
