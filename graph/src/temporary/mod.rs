//! Files that are private while they are written, and that no way of ending leaves
//! behind for long.

mod pending;
mod replace;

pub use self::pending::PendingFile;
pub use self::replace::{Replacement, refuse_overwriting};
