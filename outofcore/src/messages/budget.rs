//! The memory that the messages of a run may take.

/// A program that sees whole lists and all its messages leaves this fraction free for the longest.
pub(crate) const SPARE_DIVISOR: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct MessageBudget {
    /// The vertices that may be targets.
    pub(crate) vertices: usize,
    pub(crate) workers: usize,
    /// The memory of each worker.
    pub(crate) bytes: usize,
    /// No reduce buffer is wider than this power of two.
    pub(crate) window_shift: u32,
}
