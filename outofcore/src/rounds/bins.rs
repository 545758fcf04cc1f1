//! Online binning (Kim and Swanson, "Blaze: Fast Graph Processing on Fast SSDs"): a worker sorts
//! its messages by interval, and delivers a whole bin under one lock, with plain writes.

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_graph::{Result, VertexId};

use super::inbox::Inbox;
use crate::VertexProgram;
use crate::set::GROUP;

/// The messages in all the bins of a worker, which should stay in its own cache.
const MESSAGES: usize = 1 << 15;
/// With this many intervals for each worker, two seldom want the same one.
const INTERVALS_PER_WORKER: usize = 8;
/// With more, a bin would be too small to pay for its lock.
const MOST_INTERVALS: usize = 256;

/// The width of an interval, as a power of two.
pub(super) fn interval_shift(vertices: usize, workers: usize) -> u32 {
    let intervals = MOST_INTERVALS.min(INTERVALS_PER_WORKER * workers);
    vertices.div_ceil(intervals).max(GROUP).next_power_of_two().ilog2()
}

pub(super) struct Bins<P: VertexProgram> {
    targets: LargeArray<VertexId>,
    messages: LargeArray<P::Message>,
    /// The size of a bin, and where the next message of each goes.
    size: usize,
    ends: Box<[u32; MOST_INTERVALS]>,
    intervals: usize,
}

/// The memory of a worker's bins.
pub(super) fn cost(memory: &Memory, message_bytes: usize) -> u64 {
    [size_of::<VertexId>(), message_bytes]
        .map(|bytes| memory.for_worker().cost((MESSAGES * bytes) as u64))
        .iter()
        .sum()
}

impl<P: VertexProgram> Bins<P> {
    pub(super) fn new(memory: &Memory, intervals: usize) -> Result<Self> {
        let (memory, size) = (memory.for_worker(), MESSAGES / intervals.next_power_of_two());
        let ends = Box::new(std::array::from_fn(|bin| (bin * size) as u32));
        Ok(Self {
            targets: memory.unspecified(MESSAGES)?,
            messages: memory.unspecified(MESSAGES)?,
            size,
            ends,
            intervals,
        })
    }

    /// Takes `message(index)` for each of `targets`.
    #[inline]
    pub(super) fn add(
        &mut self,
        inbox: &Inbox<'_, P>,
        targets: &[VertexId],
        message: impl Fn(usize) -> P::Message,
    ) {
        let (binned, messages) = (&mut self.targets[..MESSAGES], &mut self.messages[..MESSAGES]);
        let (ends, size, shift) = (&mut *self.ends, self.size, inbox.shift);
        for (index, &target) in targets.iter().enumerate() {
            // An empty message says nothing new to a vertex that has had one.
            if size_of::<P::Message>() == 0 && inbox.arrived.contains(target) {
                continue;
            }
            let end = &mut ends[(target as usize >> shift) % MOST_INTERVALS];
            let at = *end as usize % MESSAGES;
            (binned[at], messages[at], *end) = (target, message(index), *end + 1);
            if (at + 1) & (size - 1) == 0 {
                *end -= size as u32;
                empty(inbox, &binned[at + 1 - size..=at], &messages[at + 1 - size..=at]);
            }
        }
    }

    /// Delivers what the bins hold, from interval `first` on, so that workers keep apart.
    pub(super) fn flush(&mut self, inbox: &Inbox<'_, P>, first: usize) {
        for bin in (first..first + self.intervals).map(|bin| bin % self.intervals) {
            let held = bin * self.size..self.ends[bin] as usize;
            self.ends[bin] = held.start as u32;
            empty(inbox, &self.targets[held.clone()], &self.messages[held]);
        }
    }
}

#[inline(never)]
fn empty<P: VertexProgram>(inbox: &Inbox<'_, P>, targets: &[VertexId], messages: &[P::Message]) {
    let messages = &messages[..targets.len()];
    inbox.deliver(targets, |index| messages[index]);
}
