//! The kinds of memory that arrays can be put on.

mod device;
mod folder;
mod medium;
mod name;
mod nodes;
mod store;

pub(crate) use self::device::{Device, Extent};
pub(crate) use self::folder::Folder;
pub use self::folder::is_in_ram;
pub use self::medium::Medium;
pub use self::name::Tier;
pub(crate) use self::nodes::{Named, NodeSets};
pub(crate) use self::store::Store;
