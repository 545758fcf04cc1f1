//! The stored graph, `.tg`: a header, a table of sections, and plain arrays.
//! `docs/stored-format.md` specifies it.

mod check;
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
mod write;

pub(crate) use self::file::StoredFile;
pub(crate) use self::header::{Kind, MAGIC};
pub use self::lists::{List, ListReader};
pub(crate) use self::mapped::not_mappable;
pub(crate) use self::new_file::{NewFile, SectionWriter};
pub use self::raw::{Extent, RawGraph};
pub use self::scales::{Scales, Tilt};

/// The edges that leave each vertex, or those that enter it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Out,
    In,
}

impl Side {
    /// The sections of its offsets and of its targets.
    fn kinds(self) -> [Kind; 2] {
        match self {
            Self::Out => [Kind::OutOffsets, Kind::OutTargets],
            Self::In => [Kind::InOffsets, Kind::InTargets],
        }
    }
}
