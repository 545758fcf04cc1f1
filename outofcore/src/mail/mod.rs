//! Messages on their way, when there is no memory for a slot for each vertex. They are put in
//! order of target, on storage if need be, so that the state is then visited from start to end.

mod multilog;
mod sieve;
mod sortreduce;
mod tray;

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use tiergraph_graph::{Result, VertexId};
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

pub(crate) use self::multilog::{Gatherer, Grain, Logs, Multilog, Shape, too_many};
pub(crate) use self::sieve::Sieve;
pub(crate) use self::sortreduce::Sortreduce;
pub(crate) use self::tray::Tray;
use crate::VertexProgram;
use crate::intervals::Intervals;
use crate::spool::Drive;

/// Several must fit in a page.
pub(crate) const LARGEST_MESSAGE: usize = 1024;

/// A message and the vertex that it is for.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(crate) struct Letter<M> {
    pub(crate) target: VertexId,
    pub(crate) message: M,
}

impl<M: Copy> Letter<M> {
    #[inline(always)]
    fn open(&self) -> (usize, M) {
        (self.target as usize, self.message)
    }
}

/// What the messages of a run may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    pub(crate) vertices: usize,
    pub(crate) workers: usize,
    /// The memory of each worker.
    pub(crate) bytes: usize,
    /// No tray is wider than this power of two.
    pub(crate) window_shift: u32,
}

/// A way to carry the messages of a program that has a combiner. A value of it is all that the
/// workers have sent.
pub(crate) trait Carrier<P: VertexProgram>: Sync + Sized {
    /// What each worker sends and receives with.
    type Clerk<'a>: Send;

    /// Delivery is cut into at most this many tasks for each worker.
    const TASKS_PER_WORKER: usize;

    fn intervals(allowance: Allowance) -> Intervals;

    fn clerk<'a>(rt: &Runtime, allowance: Allowance, drive: Drive<'a>) -> Result<Self::Clerk<'a>>;

    fn post(clerk: &mut Self::Clerk<'_>, letters: &[Letter<P::Message>]) -> Result<()>;

    /// Waits for what the clerk is writing.
    fn settle(clerk: &mut Self::Clerk<'_>) -> Result<()>;

    /// Takes all that the `clerks` have been given.
    fn collect(rt: &Runtime, clerks: &mut PerWorker<Self::Clerk<'_>>) -> Result<Self>;

    /// About how many messages each of the `intervals` has; 0 only if it has none.
    fn loads(&self, intervals: Intervals) -> Vec<usize>;

    /// Gives `take` a tray for each part of `vertices` that has messages, in order. It empties it.
    fn deliver(
        &self,
        clerk: &mut Self::Clerk<'_>,
        vertices: Range<usize>,
        take: impl FnMut(&mut Tray<P>),
    ) -> Result<()>;

    /// Forgets the messages of the `delivered` intervals, and gives the rest back.
    fn restore(self, clerks: &mut PerWorker<Self::Clerk<'_>>, delivered: Range<usize>);
}
