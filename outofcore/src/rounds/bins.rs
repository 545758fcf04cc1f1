//! Online binning (Kim and Swanson, "Blaze: Fast Graph Processing on Fast SSDs"): a worker sorts
//! its messages by interval, and delivers a whole bin under one lock, with plain writes.

use std::ops::Range;

use tiergraph_alloc::{LargeArray, Memory, prefetch};
use tiergraph_graph::{Result, VertexId};
use tiergraph_runtime::Runtime;

use super::inbox::Inbox;
use crate::VertexProgram;
use crate::set::GROUP;

/// The messages in all the bins of a worker. Large bins fetch a line of slots once for several
/// messages, so they take up to a fraction of the memory that is free.
const FEWEST_MESSAGES: usize = 1 << 15;
const MOST_MESSAGES: usize = 1 << 22;
const ROOM_DIVISOR: usize = 2;
/// With this many intervals for each worker, two seldom want the same one.
const INTERVALS_PER_WORKER: usize = 16;
/// With more, the ends of the bins would not stay in the first cache.
const MOST_INTERVALS: usize = 256;
/// Bins are this many messages short of a power of two, or their ends would share a set of a cache.
const STAGGER: usize = 16;
/// Where this many targets in a row go to one bin on average, copying them together pays for the
/// branch that is mispredicted.
const LONG_RUN: usize = 3;
/// The place of a later message in a bin is fetched this many ahead.
const AHEAD: usize = 16;

/// The width of an interval, as a power of two.
pub(super) fn interval_shift(vertices: usize, workers: usize) -> u32 {
    let intervals = MOST_INTERVALS.min(INTERVALS_PER_WORKER * workers);
    vertices.div_ceil(intervals).max(GROUP).next_power_of_two().ilog2()
}

/// The least memory of a worker's bins.
pub(super) fn cost(message_bytes: usize) -> u64 {
    (FEWEST_MESSAGES * (size_of::<VertexId>() + message_bytes)) as u64
}

/// How many messages each worker is to have room for, beside the `owed` bytes.
pub(super) fn capacity(rt: &Runtime, vertices: usize, message_bytes: usize, owed: u64) -> usize {
    let affordable = rt.memory().room().saturating_sub(owed) as usize
        / ROOM_DIVISOR
        / rt.threads()
        / (size_of::<VertexId>() + message_bytes);
    // Empty messages reach only a bitmap, which is in the cache in any case.
    let useful = if message_bytes == 0 { 0 } else { vertices / 2 };
    1 << affordable.min(useful).clamp(FEWEST_MESSAGES, MOST_MESSAGES).ilog2()
}

pub(crate) struct Bins<P: VertexProgram> {
    targets: LargeArray<VertexId>,
    messages: LargeArray<P::Message>,
    size: usize,
    /// What is still free of each bin.
    free: Box<[Range<u32>; MOST_INTERVALS]>,
    intervals: usize,
}

impl<P: VertexProgram> Bins<P> {
    pub(super) fn new(memory: &Memory, intervals: usize, capacity: usize) -> Result<Self> {
        let (memory, size) = (memory.for_worker(), capacity / intervals - STAGGER);
        let free =
            Box::new(std::array::from_fn(|bin| (bin * size) as u32..(bin * size + size) as u32));
        Ok(Self {
            targets: memory.unspecified(capacity)?,
            messages: memory.unspecified(capacity)?,
            size,
            free,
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
        let changes = || {
            targets
                .iter()
                .zip(&targets[1..])
                .map(|(a, b)| u32::from((a ^ b) >> inbox.shift != 0))
                .sum::<u32>()
        };
        if size_of::<P::Message>() > 0 && changes() as usize * LONG_RUN < targets.len() {
            self.add_runs(inbox, targets, message);
        } else {
            self.add_each(inbox, targets, message);
        }
    }

    #[inline]
    fn add_each(
        &mut self,
        inbox: &Inbox<'_, P>,
        targets: &[VertexId],
        message: impl Fn(usize) -> P::Message,
    ) {
        let (binned, shift) = (&mut *self.targets, inbox.shift);
        let messages = &mut self.messages[..binned.len()];
        for (index, &target) in targets.iter().enumerate() {
            // An empty message says nothing new to a vertex that has had one.
            if size_of::<P::Message>() == 0 && inbox.arrived.contains(target) {
                continue;
            }
            let free = &mut self.free[(target as usize >> shift) % MOST_INTERVALS];
            let Range { start, end } = *free;
            free.start = start + 1;
            (binned[start as usize], messages[start as usize]) = (target, message(index));
            prefetch(messages, start as usize + AHEAD);
            if start + 1 == end {
                empty(inbox, binned, messages, free, self.size);
            }
        }
    }

    #[inline]
    fn add_runs(
        &mut self,
        inbox: &Inbox<'_, P>,
        targets: &[VertexId],
        message: impl Fn(usize) -> P::Message,
    ) {
        let (shift, mut index) = (inbox.shift, 0);
        while let Some(bin) = targets.get(index).map(|&target| target as usize >> shift) {
            let (free, first) = (&mut self.free[bin % MOST_INTERVALS], index);
            let room = free.start as usize..free.end as usize;
            prefetch(&self.targets, room.start + 2 * AHEAD);
            prefetch(&self.messages, room.start + 2 * AHEAD);
            let places = self.targets[room.clone()].iter_mut().zip(&mut self.messages[room]);
            for (place, &target) in places.zip(&targets[first..]) {
                if target as usize >> shift != bin {
                    break;
                }
                (*place.0, *place.1) = (target, message(index));
                index += 1;
            }
            free.start += (index - first) as u32;
            if free.start == free.end {
                empty(inbox, &self.targets, &self.messages, free, self.size);
            }
        }
    }

    /// Delivers what the bins hold, from interval `first` on, so that workers keep apart.
    pub(super) fn flush(&mut self, inbox: &Inbox<'_, P>, first: usize) {
        for bin in (first..first + self.intervals).map(|bin| bin % self.intervals) {
            empty(inbox, &self.targets, &self.messages, &mut self.free[bin], self.size);
        }
    }
}

/// Delivers what the bin of `size` holds that ends with `free`.
#[inline(never)]
fn empty<P: VertexProgram>(
    inbox: &Inbox<'_, P>,
    targets: &[VertexId],
    messages: &[P::Message],
    free: &mut Range<u32>,
    size: usize,
) {
    let held = free.end as usize - size..free.start as usize;
    free.start = held.start as u32;
    let messages = &messages[held.clone()];
    inbox.deliver(&targets[held], |index| messages[index]);
}
