//! Working within a budget: what does not fit in memory goes to scratch files.

mod files;
mod ids;
mod packed;
mod sort;
mod spill_array;
mod workspace;

pub(crate) use self::files::default_folder;
pub use self::files::nameless_file;
pub(crate) use self::ids::SpillIds;
pub(crate) use self::packed::{Numbers, Packed, greatest};
pub use self::sort::sort_externally;
pub(crate) use self::sort::{Record, Runs, sorted};
pub(crate) use self::spill_array::{Reader, SpillArray, Writer};
pub use self::workspace::LEAST_ROOM;
pub(crate) use self::workspace::{Workspace, fitting};
