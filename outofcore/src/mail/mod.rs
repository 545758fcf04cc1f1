//! Messages on their way, when there is no memory for a slot for each vertex. They are put in
//! order of target, on storage if need be, so that the state is then visited from start to end.

mod multilog;
mod radix;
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

/// Several must fit in a page.
pub(crate) const LARGEST_MESSAGE: usize = 1024;

/// A message and the vertex that it is for.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(crate) struct Letter<M> {
    pub(crate) target: VertexId,
    pub(crate) message: M,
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

/// The two loops that combine messages. They are all of a program that a carrier needs, so a carrier
/// is compiled once for each type of message.
#[derive(Clone, Copy)]
pub(crate) struct Combiner<M: Pod> {
    none: M,
    wakes_all: bool,
    fill: fn(&mut Tray<M>, &[Letter<M>], bool),
    catch: fn(&mut Sieve<M>, &[VertexId]) -> usize,
}

impl<M: Pod> Combiner<M> {
    pub(crate) fn of<P: VertexProgram<Message = M>>() -> Self {
        Self {
            none: P::NO_MESSAGE,
            wakes_all: P::WAKES_ALL,
            fill: |tray, letters, is_noted| tray.fill_with(letters, is_noted, P::combine),
            catch: |sieve, targets| sieve.catch(targets, P::combine),
        }
    }
}

/// A way to carry the messages of a program that has a combiner.
pub(crate) trait Carrier<M: Pod> {
    fn intervals(&self) -> Intervals;

    /// What each worker sends with.
    fn posts(&mut self) -> PerWorker<Box<dyn Post<M> + '_>>;

    /// Makes all that has been sent ready for delivery, and cuts the intervals that have these
    /// `numbers` into tasks, which leave out none that has a message or is to be woken.
    fn collect(&mut self, rt: &Runtime, numbers: Range<usize>) -> Result<Vec<Range<usize>>>;

    /// What each worker delivers with.
    fn couriers(&mut self) -> PerWorker<Box<Courier<'_, M>>>;

    /// Forgets the messages of the intervals that have these `numbers`.
    fn clear(&mut self, numbers: Range<usize>);
}

pub(crate) trait Post<M>: Send {
    fn post(&mut self, letters: &[Letter<M>]) -> Result<()>;

    /// Waits for what it is writing.
    fn settle(&mut self) -> Result<()>;
}

/// Gives its second argument a tray for each part of the vertices of a task that has messages, in
/// order. That empties it.
pub(crate) type Courier<'a, M> =
    dyn FnMut(Range<usize>, &mut dyn FnMut(&mut Tray<M>)) -> Result<()> + Send + 'a;
