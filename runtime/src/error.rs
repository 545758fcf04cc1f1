//! Why a loop or the runtime failed.

use std::io;

/// The result of a loop.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure of the runtime.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Memory could not be had.
    #[error(transparent)]
    Memory(#[from] tiergraph_alloc::Error),
    /// The system would not start a worker.
    #[error("cannot start {threads} threads: {cause}; use fewer with --threads")]
    #[non_exhaustive]
    Spawn {
        /// The threads asked for.
        threads: usize,
        /// What the system said.
        cause: io::Error,
    },
    /// [`Monitor::cancel`](crate::Monitor::cancel) was called.
    #[error("cancelled")]
    Cancelled,
}
