//! The stored graph, `.tg`: a header, a table of sections, and plain arrays.
//! `docs/stored-format.md` specifies it.

mod file;
mod header;
mod ids;
mod judges;
mod lists;
mod mapped;
mod mirror;
mod new_file;
mod owners;
mod parts;
mod raw;
mod scales;
mod sections;
mod unread;

pub(crate) use self::file::StoredFile;
pub(crate) use self::header::{Kind, MAGIC, Side};
pub use self::lists::{List, ListReader};
pub(crate) use self::mapped::not_mappable;
pub(crate) use self::new_file::{NewFile, SectionWriter};
pub use self::raw::{Extent, RawGraph};
pub use self::scales::{Scales, Tilt};
