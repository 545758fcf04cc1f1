//! Where one worker's messages go, in a program without a combiner.

use super::log::Logs;
use crate::device::TempQueue;

pub(crate) struct SendBuffer<'a, M> {
    pub(crate) logs: Logs<M>,
    pub(crate) queue: TempQueue<'a>,
    /// The vertices of the graph, any of which may be a target.
    pub(crate) vertices: usize,
}
