//! Why a loop or the runtime failed.

use std::io;

use tiergraph_alloc::Remedy;

const FEWER_THREADS: Remedy = Remedy::new("use fewer with `threads`");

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
    #[error("cannot start {threads} threads: {cause}; {FEWER_THREADS}")]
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

impl Error {
    /// The options that would put it right, if there are any.
    pub fn remedy(&self) -> Option<Remedy> {
        match self {
            Self::Memory(error) => error.remedy(),
            Self::Spawn { .. } => Some(FEWER_THREADS),
            Self::Cancelled => None,
        }
    }
}
