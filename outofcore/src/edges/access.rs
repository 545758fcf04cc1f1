//! What an engine reports about its layouts and its storage.

use std::path::PathBuf;

use crate::Io;

/// A layout that is ready.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prepared {
    /// Its files; none if it is temporary.
    pub files: Vec<PathBuf>,
    /// Their size.
    pub bytes: u64,
    /// Whether it had to be built.
    pub was_built: bool,
}

/// How an engine has reached storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Access {
    /// The way; never [`Io::Auto`].
    pub io: Io,
    /// Whether the requests went past the page cache.
    pub is_direct: bool,
    /// The most requests that each worker had in flight.
    pub queue_depth: usize,
}
