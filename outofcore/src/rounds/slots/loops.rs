//! The loops of a program that take the messages of a batch of edges to their slots.

use crate::VertexProgram;
use crate::edges::{Batch, CAPACITY};
use crate::messages::{AtomicSlots, Bins, LockedSlots, pull};
use crate::program::Loops;
use crate::rounds::interval::VertexLoops;
use crate::vertices::VertexSlice;

pub(crate) trait ScatterLoops: VertexLoops {
    /// Puts no message in each of `slots`.
    fn clear(&self, slots: VertexSlice<'_>);

    /// For edges whose targets lie in one interval of `slots`.
    fn scatter(&self, states: &VertexSlice<'_>, batch: &Batch, slots: &LockedSlots<'_>);

    fn scatter_atomically(&self, states: &VertexSlice<'_>, batch: &Batch, slots: &AtomicSlots<'_>);

    fn scatter_to_bins(
        &self,
        states: &VertexSlice<'_>,
        batch: &Batch,
        bins: &mut Bins,
        slots: &LockedSlots<'_>,
    );

    /// As [`Bins::flush`].
    fn gather_bins(&self, bins: &mut Bins, slots: &LockedSlots<'_>, first: usize);

    /// For edges in reverse, of a program that is always active.
    fn pull(&self, states: &VertexSlice<'_>, batch: &Batch, slots: &LockedSlots<'_>);
}

impl<P: VertexProgram> ScatterLoops for Loops<'_, P, P::State> {
    fn clear(&self, mut slots: VertexSlice<'_>) {
        slots.typed_mut().items.fill(P::NO_MESSAGE);
    }

    fn scatter(&self, states: &VertexSlice<'_>, batch: &Batch, slots: &LockedSlots<'_>) {
        slots.deliver::<P>(batch.targets(), messages(&*self.program, states, batch));
    }

    fn scatter_atomically(&self, states: &VertexSlice<'_>, batch: &Batch, slots: &AtomicSlots<'_>) {
        slots.deliver::<P>(batch.targets(), messages(&*self.program, states, batch));
    }

    fn scatter_to_bins(
        &self,
        states: &VertexSlice<'_>,
        batch: &Batch,
        bins: &mut Bins,
        slots: &LockedSlots<'_>,
    ) {
        bins.add::<P>(slots, batch.targets(), messages(&*self.program, states, batch));
    }

    fn gather_bins(&self, bins: &mut Bins, slots: &LockedSlots<'_>, first: usize) {
        bins.flush::<P>(slots, first);
    }

    fn pull(&self, states: &VertexSlice<'_>, batch: &Batch, slots: &LockedSlots<'_>) {
        // No other program is pulled, and this keeps the loop from being compiled for one.
        if P::ALWAYS_ACTIVE {
            pull::collect(&*self.program, states.typed(), batch, slots);
        }
    }
}

/// The function that gives the message for the edge at an index of `batch`.
#[inline(always)]
fn messages<P: VertexProgram>(
    program: &P,
    states: &VertexSlice<'_>,
    batch: &Batch,
) -> impl Fn(usize) -> P::Message {
    let (states, sources) = (states.typed::<P::State>(), &*batch.sources);
    move |index| {
        let source = sources[index % CAPACITY];
        program.send(source, &states[source as usize], batch.weight(index))
    }
}
