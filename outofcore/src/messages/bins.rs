//! Online binning (Kim and Swanson, "Blaze: Fast Graph Processing on Fast SSDs"): a worker sorts
//! its messages by interval, and delivers a whole bin under one lock, with plain writes.

use std::ops::Range;

use tiergraph_alloc::{LargeArray, Memory, prefetch};
use tiergraph_graph::{Result, VertexId};
use tiergraph_runtime::Runtime;

use super::slots::LockedSlots;
use crate::VertexProgram;
use crate::vertices::{GROUP, items, items_mut};

/// The messages in all the bins of a worker. Large bins fetch a line of slots once for several
/// messages, so they take up to a fraction of the memory that is free.
const FEWEST_MESSAGES: usize = 1 << 15;
const MOST_MESSAGES: usize = 1 << 22;
const FREE_DIVISOR: usize = 2;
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
pub(crate) fn interval_shift(vertices: usize, workers: usize) -> u32 {
    let intervals = MOST_INTERVALS.min(INTERVALS_PER_WORKER * workers);
    vertices.div_ceil(intervals).max(GROUP).next_power_of_two().ilog2()
}

/// The least memory of a worker's bins.
pub(crate) fn cost(message_bytes: usize) -> u64 {
    (FEWEST_MESSAGES * (size_of::<VertexId>() + message_bytes)) as u64
}

/// How many messages each worker is to have room for, beside the `reserved` bytes.
pub(crate) fn capacity(
    rt: &Runtime,
    vertices: usize,
    message_bytes: usize,
    reserved: u64,
) -> usize {
    let affordable = rt.memory().room().saturating_sub(reserved) as usize
        / FREE_DIVISOR
        / rt.threads()
        / (size_of::<VertexId>() + message_bytes);
    // Empty messages reach only a bitmap, which is in the cache in any case.
    let useful = if message_bytes == 0 { 0 } else { vertices / 2 };
    1 << affordable.min(useful).clamp(FEWEST_MESSAGES, MOST_MESSAGES).ilog2()
}

/// All its methods that name a program must be given the same.
pub(crate) struct Bins {
    targets: LargeArray<VertexId>,
    messages: LargeArray<u8>,
    size: usize,
    /// What is still free of each bin.
    free: Box<[Range<u32>; MOST_INTERVALS]>,
    intervals: usize,
}

impl Bins {
    pub(crate) fn new(
        memory: &Memory,
        intervals: usize,
        capacity: usize,
        message_bytes: usize,
    ) -> Result<Self> {
        let (memory, size) = (memory.for_worker(), capacity / intervals - STAGGER);
        let free =
            Box::new(std::array::from_fn(|bin| (bin * size) as u32..(bin * size + size) as u32));
        Ok(Self {
            targets: memory.unspecified(capacity)?,
            messages: memory.unspecified(capacity * message_bytes)?,
            size,
            free,
            intervals,
        })
    }

    /// Takes `message(index)` for each of `targets`.
    #[inline]
    pub(crate) fn add<P: VertexProgram>(
        &mut self,
        slots: &LockedSlots<'_>,
        targets: &[VertexId],
        message: impl Fn(usize) -> P::Message,
    ) {
        if size_of::<P::Message>() > 0 && has_long_runs(targets, slots.shift) {
            self.add_runs::<P>(slots, targets, message);
        } else {
            self.add_each::<P>(slots, targets, message);
        }
    }

    #[inline]
    fn add_each<P: VertexProgram>(
        &mut self,
        slots: &LockedSlots<'_>,
        targets: &[VertexId],
        message: impl Fn(usize) -> P::Message,
    ) {
        let (binned, shift) = (&mut *self.targets, slots.shift);
        let messages =
            &mut items_mut::<P::Message>(&mut self.messages, binned.len())[..binned.len()];
        for (index, &target) in targets.iter().enumerate() {
            // An empty message says nothing new to a vertex that has had one.
            if size_of::<P::Message>() == 0 && slots.arrived.contains(target) {
                continue;
            }
            let free = &mut self.free[(target as usize >> shift) % MOST_INTERVALS];
            let Range { start, end } = *free;
            free.start = start + 1;
            (binned[start as usize], messages[start as usize]) = (target, message(index));
            prefetch(messages, start as usize + AHEAD);
            if start + 1 == end {
                empty::<P>(slots, binned, messages, free, self.size);
            }
        }
    }

    #[inline]
    fn add_runs<P: VertexProgram>(
        &mut self,
        slots: &LockedSlots<'_>,
        targets: &[VertexId],
        message: impl Fn(usize) -> P::Message,
    ) {
        let messages = items_mut::<P::Message>(&mut self.messages, self.targets.len());
        let (shift, mut index) = (slots.shift, 0);
        while let Some(bin) = targets.get(index).map(|&target| target as usize >> shift) {
            let (free, first) = (&mut self.free[bin % MOST_INTERVALS], index);
            let span = free.start as usize..free.end as usize;
            prefetch(&self.targets, span.start + 2 * AHEAD);
            prefetch(messages, span.start + 2 * AHEAD);
            let places = self.targets[span.clone()].iter_mut().zip(&mut messages[span]);
            for (place, &target) in places.zip(&targets[first..]) {
                if target as usize >> shift != bin {
                    break;
                }
                (*place.0, *place.1) = (target, message(index));
                index += 1;
            }
            free.start += (index - first) as u32;
            if free.start == free.end {
                empty::<P>(slots, &self.targets, messages, free, self.size);
            }
        }
    }

    /// Delivers what the bins hold, from interval `first` on, so that workers keep apart.
    pub(crate) fn flush<P: VertexProgram>(&mut self, slots: &LockedSlots<'_>, first: usize) {
        let messages = items(&self.messages, self.targets.len());
        for bin in first..first + self.intervals {
            empty::<P>(
                slots,
                &self.targets,
                messages,
                &mut self.free[bin % self.intervals],
                self.size,
            );
        }
    }
}

/// Whether `targets` mostly lie in the same interval of `1 << shift` as the one before.
fn has_long_runs(targets: &[VertexId], shift: u32) -> bool {
    let changes = targets.iter().zip(&targets[1..]).map(|(a, b)| u32::from((a ^ b) >> shift != 0));
    changes.sum::<u32>() as usize * LONG_RUN < targets.len()
}

/// Delivers what the bin of `size` holds that ends with `free`.
#[inline(never)]
fn empty<P: VertexProgram>(
    slots: &LockedSlots<'_>,
    targets: &[VertexId],
    messages: &[P::Message],
    free: &mut Range<u32>,
    size: usize,
) {
    let held = free.end as usize - size..free.start as usize;
    free.start = held.start as u32;
    slots.deliver_all::<P>(&targets[held.clone()], &messages[held]);
}
