//! The stored graph, `.tg`: a header, a table of sections, and plain arrays.
//! `docs/stored-format.md` specifies it.

mod edge_hash;
mod entries;
mod file;
mod header;
mod ids;
mod lists;
mod mapped;
mod new_file;
mod owners;
mod parts;
mod raw;
mod sections;
mod symmetrize;
mod unread;
mod validators;

pub use self::edge_hash::{EdgeHash, EdgeHasher};
pub(crate) use self::file::StoredFile;
pub(crate) use self::header::{Kind, MAGIC, Side};
pub use self::lists::{List, ListReader};
pub(crate) use self::mapped::not_mappable;
pub(crate) use self::new_file::{NewFile, SectionWriter};
pub use self::raw::{Extent, RawGraph};
