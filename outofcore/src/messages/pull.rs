//! Collecting messages along edges in reverse. Each edge then reads a state at random, where
//! delivering its message would sort that into a bin and then write a slot at random.

use tiergraph_alloc::prefetch;
use tiergraph_graph::VertexId;

use super::slots::LockedSlots;
use crate::VertexProgram;
use crate::edges::{Batch, CAPACITY};
use crate::vertices::{ByVertex, GROUP};

/// Workers read pages that lie close together, so the intervals are as narrow as they can be.
pub(crate) const SHIFT: u32 = GROUP.ilog2();
/// What the lock of an interval takes.
const LOCK_BYTES: usize = 128;
/// The edges whose sums wait on the stack, to be delivered under one lock.
const CHUNK: usize = 256;
/// A state is fetched this many edges ahead, which covers a miss to DRAM.
const AHEAD: usize = 64;

pub(crate) fn cost(vertices: usize) -> u64 {
    (vertices.div_ceil(GROUP) * LOCK_BYTES) as u64
}

/// Gives each source of `batch` what its targets send.
#[inline]
pub(crate) fn collect<P: VertexProgram>(
    program: &P,
    states: ByVertex<&[P::State]>,
    batch: &Batch,
    slots: &LockedSlots<'_>,
) {
    let (owners, senders) = (batch.sources(), batch.targets());
    let (bytes, size): (&[u8], _) = (bytemuck::cast_slice(states.items), size_of::<P::State>());
    let fetch = |sender: VertexId| {
        let start = (sender as usize).wrapping_sub(states.first).wrapping_mul(size);
        prefetch(bytes, start);
        // Such a state may lie across two lines.
        if !size.is_power_of_two() {
            prefetch(bytes, start.wrapping_add(size).wrapping_sub(1));
        }
    };
    senders.iter().take(AHEAD).for_each(|&sender| fetch(sender));
    let (mut vertices, mut sums) = ([0 as VertexId; CHUNK], [P::NO_MESSAGE; CHUNK]);
    for (chunk, start) in owners.chunks(CHUNK).zip((0..).step_by(CHUNK)) {
        let (mut last, mut place, mut sum) = (chunk[0], 0, P::NO_MESSAGE);
        // Past its end, the batch holds earlier targets, which do no harm.
        let later = &batch.targets[(start + AHEAD).min(CAPACITY - CHUNK)..][..chunk.len()];
        let senders = &senders[start..][..chunk.len()];
        for index in 0..chunk.len() {
            let (owner, sender, at) = (chunk[index], senders[index], start + index);
            fetch(later[index]);
            let message = program.send(sender, &states[sender as usize], batch.weight(at));
            if owner != last {
                (last, place, sum) = (owner, place + 1, P::NO_MESSAGE);
            }
            sum = P::combine(sum, message);
            (vertices[place % CHUNK], sums[place % CHUNK]) = (owner, sum);
        }
        let mut first = 0;
        for run in vertices[..=place].chunk_by(|a, b| a >> SHIFT == b >> SHIFT) {
            slots.deliver::<P>(run, |index| sums[first + index]);
            first += run.len();
        }
    }
}
