//! Files that are private while they are written, and that no way of ending leaves
//! behind for long.

mod pending;
mod replace;
mod target;

pub use self::pending::PendingFile;
pub use self::replace::{Replacement, refuse_overwriting};
pub(crate) use self::target::Target;
pub use self::target::is_standard_output;
