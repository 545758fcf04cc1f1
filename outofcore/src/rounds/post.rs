//! The first half of a round: the senders' messages go along their edges, and are combined.

use tiergraph_alloc::LargeArray;
use tiergraph_graph::Result;
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use super::bins::{self, Bins};
use super::inbox::{Inbox, Words};
use super::pull;
use crate::batch::{Batch, as_sinks};
use crate::edges::Edges;
use crate::set::{Active, Set};
use crate::{Gather, VertexProgram};

/// The shift of one interval that has all vertices.
pub(super) const WHOLE: u32 = usize::BITS - 1;

pub(super) struct Post<P: VertexProgram> {
    /// Between rounds, each holds no message.
    pub(super) slots: LargeArray<P::Message>,
    pub(super) arrived: Set,
    route: Route<P>,
}

/// How messages get to their slots.
pub(crate) enum Route<P: VertexProgram> {
    /// The targets of a batch lie in one interval, whose width is this power of two.
    Direct(u32),
    Binned(u32, PerWorker<Bins<P>>),
    Swapped,
    /// The edges are in reverse, and each list is combined into one message.
    Pulled,
}

impl<P: VertexProgram> Route<P> {
    /// For edges whose targets may be any of `vertices`. It leaves `owed` bytes of the room.
    pub(crate) fn scattered(
        rt: &Runtime,
        vertices: usize,
        gather: Gather,
        owed: u64,
    ) -> Result<Self> {
        let shift = bins::interval_shift(vertices, rt.threads());
        Ok(match gather {
            Gather::CompareAndSwap if Words::can_hold::<P>() => Self::Swapped,
            _ if rt.threads() == 1 => Self::Direct(WHOLE),
            _ => {
                let (intervals, capacity) = (
                    vertices.div_ceil(1 << shift),
                    bins::capacity(rt, vertices, size_of::<P::Message>(), owed),
                );
                Self::Binned(
                    shift,
                    rt.try_per_worker(|| Bins::new(&rt.memory(), intervals, capacity))?,
                )
            }
        })
    }
}

impl<P: VertexProgram> Post<P> {
    pub(super) fn new(slots: LargeArray<P::Message>, arrived: Set, route: Route<P>) -> Self {
        Self { slots, arrived, route }
    }

    /// Sends the messages of the `active` vertices.
    pub(super) fn send(
        &mut self,
        rt: &Runtime,
        edges: &mut Edges<'_>,
        program: &P,
        states: &[P::State],
        active: Active<'_>,
    ) -> Result<()> {
        while !self.try_to_send(rt, edges, program, states, active)? {
            rt.update("clear", &mut self.slots, |_, slot| *slot = P::NO_MESSAGE)?;
            self.arrived.drain(&(0..states.len()), |_, _| ());
        }
        Ok(())
    }

    fn try_to_send(
        &mut self,
        rt: &Runtime,
        edges: &mut Edges<'_>,
        program: &P,
        states: &[P::State],
        active: Active<'_>,
    ) -> Result<bool> {
        let message = |batch: &Batch, index: usize| {
            let source = batch.sources[index % batch.sources.len()];
            program.send(source, &states[source as usize], batch.weight(index))
        };
        let (slots, arrived) = (&mut *self.slots, &self.arrived);
        match &mut self.route {
            Route::Direct(shift) => {
                let inbox = Inbox::<P>::new(slots, *shift, arrived);
                edges.round_with(rt, active, |batch| {
                    inbox.deliver(batch.targets(), |at| message(batch, at))
                })
            }
            Route::Pulled => {
                let inbox = Inbox::<P>::new(slots, pull::SHIFT, arrived);
                edges.round_with(rt, active, |batch| pull::collect(program, states, batch, &inbox))
            }
            Route::Swapped => {
                let words = Words::new::<P>(slots);
                edges.round_with(rt, active, |batch| {
                    words.deliver::<P>(arrived, batch.targets(), |at| message(batch, at))
                })
            }
            Route::Binned(shift, bins) => {
                let (inbox, message) = (&Inbox::<P>::new(slots, *shift, arrived), &message);
                let sinks = bins.iter_mut().map(|bins| {
                    move |batch: &Batch| bins.add(inbox, batch.targets(), |at| message(batch, at))
                });
                let is_whole =
                    edges.round(active, &mut as_sinks(&mut sinks.collect::<Vec<_>>()))?;
                let step = (states.len() >> *shift) / rt.threads();
                rt.on_each("gather", bins, |worker, bins| -> Result<()> {
                    bins.flush(inbox, worker * step);
                    Ok(())
                })?;
                Ok(is_whole)
            }
        }
    }
}
