//! Collecting messages along edges in reverse. Each edge then reads a state at random, where
//! delivering its message would sort that into a bin and then write a slot at random.

use tiergraph_alloc::prefetch;
use tiergraph_graph::VertexId;

use super::inbox::Inbox;
use crate::VertexProgram;
use crate::batch::Batch;
use crate::set::GROUP;

/// Workers read pages that lie close together, so the intervals are as narrow as they can be.
pub(super) const SHIFT: u32 = GROUP.ilog2();
/// What the lock of an interval takes.
const LOCK_BYTES: usize = 128;
/// The edges whose sums wait on the stack, to be delivered under one lock.
const PIECE: usize = 256;
/// A state is fetched this many edges ahead, which covers a miss to DRAM.
const AHEAD: usize = 64;

pub(super) fn cost(vertices: usize) -> u64 {
    (vertices.div_ceil(GROUP) * LOCK_BYTES) as u64
}

/// Gives each source of `batch` what its targets send.
#[inline]
pub(super) fn collect<P: VertexProgram>(
    program: &P,
    states: &[P::State],
    batch: &Batch,
    inbox: &Inbox<'_, P>,
) {
    let (owners, senders) = (batch.sources(), batch.targets());
    let (bytes, size): (&[u8], _) = (bytemuck::cast_slice(states), size_of::<P::State>());
    let fetch = |sender: VertexId| {
        prefetch(bytes, sender as usize * size);
        // Such a state may lie across two lines.
        if !size.is_power_of_two() {
            prefetch(bytes, (sender as usize * size + size).wrapping_sub(1));
        }
    };
    senders.iter().take(AHEAD).for_each(|&sender| fetch(sender));
    let (mut vertices, mut sums) = ([0 as VertexId; PIECE], [P::NO_MESSAGE; PIECE]);
    for (piece, start) in owners.chunks(PIECE).zip((0..).step_by(PIECE)) {
        let (mut last, mut place, mut sum) = (piece[0], 0, P::NO_MESSAGE);
        for ((&owner, &sender), at) in piece.iter().zip(&senders[start..]).zip(start..) {
            // Past its end, the batch holds earlier targets, which do no harm.
            fetch(batch.targets[(at + AHEAD) % batch.targets.len()]);
            let message = program.send(sender, &states[sender as usize], batch.weight(at));
            if owner != last {
                (last, place, sum) = (owner, place + 1, P::NO_MESSAGE);
            }
            sum = P::combine(sum, message);
            (vertices[place % PIECE], sums[place % PIECE]) = (owner, sum);
        }
        let mut first = 0;
        for run in vertices[..=place].chunk_by(|a, b| a >> SHIFT == b >> SHIFT) {
            inbox.deliver(run, |index| sums[first + index]);
            first += run.len();
        }
    }
}
