//! Files as memory.

mod fault;
mod map;
mod mapped;

pub(crate) use self::map::{Access, FileMap, medium_of};
pub use self::mapped::MappedFile;
