//! How messages get to their slots.

use tiergraph_graph::Result;
use tiergraph_worklists::PerWorker;

use crate::Gather;
use crate::engine::{Context, Job};
use crate::messages::{AtomicSlots, Bins, bins};

/// The shift of one interval that has all vertices.
const WHOLE: u32 = usize::BITS - 1;

pub(crate) enum Route {
    /// The targets of a batch lie in one interval, whose width is this power of two.
    Direct(u32),
    Binned(u32, PerWorker<Bins>),
    Atomic,
    /// The edges are in reverse, and each list is combined into one message.
    Pulled,
}

impl Route {
    /// For edges whose targets may be any vertex. It leaves `reserved` bytes of the free memory.
    pub(crate) fn scattered(job: Job<'_>, reserved: u64) -> Result<Self> {
        let (Context { rt, graph, options }, size) = (job.cx, job.needs.message_bytes);
        let vertices = graph.vertex_count();
        Ok(match options.gather {
            Gather::CompareAndSwap if AtomicSlots::can_hold(size) => Self::Atomic,
            _ if rt.threads() == 1 => Self::Direct(WHOLE),
            _ => {
                let shift = bins::interval_shift(vertices, rt.threads());
                let capacity = bins::capacity(rt, vertices, size, reserved);
                let new = || Bins::new(&rt.memory(), vertices.div_ceil(1 << shift), capacity, size);
                Self::Binned(shift, rt.try_per_worker(new)?)
            }
        })
    }

    /// The width of the intervals in which `workers` receive for a graph of `vertices`.
    pub(super) fn interval_width(&self, vertices: usize, workers: usize) -> usize {
        match *self {
            Self::Direct(shift) if shift < WHOLE => 1 << shift,
            _ => 1 << bins::interval_shift(vertices, workers),
        }
    }
}
