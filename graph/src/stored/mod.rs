//! The stored graph, `.tg`: a header, a table of sections, and plain arrays.
//! `docs/stored-format.md` specifies it.

mod check;
mod file;
mod header;
mod judges;
mod lists;
mod mapped;
mod mirror;
mod new_file;
mod parts;
mod raw;
mod sections;
mod write;

pub(crate) use self::file::StoredFile;
pub(crate) use self::header::{Kind, MAGIC};
pub use self::lists::{List, ListReader};
pub(crate) use self::mapped::not_mappable;
pub(crate) use self::new_file::{NewFile, SectionWriter};
pub use self::raw::{Extent, RawGraph};

/// The edges that leave each vertex, or those that enter it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Side {
    Out,
    In,
}
