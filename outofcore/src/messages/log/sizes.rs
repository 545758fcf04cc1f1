//! How a worker's memory for messages is shared among its logs and its buffers.

use std::ops::Range;

use tiergraph_alloc::{Memory, Pod};
use tiergraph_graph::Result;

use super::logs::Logs;
use crate::device::{PAGE, Pool};
use crate::messages::budget::{MessageBudget, SPARE_DIVISOR};
use crate::messages::update::Update;
use crate::vertices::{Intervals, TASKS_PER_WORKER};

/// With more, the ends of the logs would not stay in the cache.
const MOST_INTERVALS: usize = 1024;
/// Beyond what the workers need, there are no more intervals than can have blocks of this size.
const GOOD_BLOCK: usize = 4 * PAGE;
/// Sorting more at a time leaves the cache.
const MOST_SORTED_BYTES: usize = 4 << 20;
/// A split has up to this many parts.
const MOST_WAYS: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) struct LogSizes {
    pub(crate) intervals: Intervals,
    pub(crate) block_bytes: usize,
    /// The full blocks that a set of logs may keep in memory.
    held: usize,
    /// The updates that are sorted at a time, and the most parts of a split.
    pub(crate) sorted: usize,
    pub(crate) ways: usize,
}

impl LogSizes {
    /// For a program without a combiner, which may send along all its `edges` at once. It fills one
    /// set of logs while it reads another.
    pub(crate) fn uncombined<M: Pod>(budget: MessageBudget, edges: usize) -> Self {
        let sorted = MOST_SORTED_BYTES.min(budget.bytes / 8) / size_of::<Update<M>>();
        Self::new::<M>(budget, 2, 2 * edges / sorted.max(1), |_| false)
    }

    /// For `sets` of logs, with as many as are `wanted` if they can be had. There is room to sort
    /// and to split, unless the intervals are narrow enough as they are.
    pub(crate) fn new<M: Pod>(
        budget: MessageBudget,
        sets: usize,
        wanted: usize,
        is_enough: impl Fn(Intervals) -> bool,
    ) -> Self {
        let MessageBudget { vertices, workers, bytes, .. } = budget;
        let divide = |tops: usize, sorting: usize| {
            let for_workers = (TASKS_PER_WORKER * workers).min(tops / Logs::<M>::bytes(1, PAGE));
            let affordable = MOST_INTERVALS.min(tops / Logs::<M>::bytes(1, GOOD_BLOCK));
            let intervals = Intervals::about(wanted.min(affordable).max(for_workers), vertices);
            let overhead = Logs::<M>::bytes(intervals.count(), 0);
            let block_bytes = Pool::block_bytes(tops.saturating_sub(overhead), intervals.count());
            let each = 2 * size_of::<Update<M>>() + size_of::<M>();
            let sorted = (sorting * 2 / 3 / each).min(MOST_SORTED_BYTES / size_of::<Update<M>>());
            let ways = (sorting / 3 / Logs::<M>::bytes(1, block_bytes)).clamp(2, MOST_WAYS);
            let used = sets * Logs::<M>::bytes(intervals.count(), block_bytes)
                + sorting.min(sorted * each + Logs::<M>::bytes(ways, block_bytes));
            // An array may take up to a huge page more than it has, and the heap keeps a little.
            let held = (bytes - bytes / 8).saturating_sub(used + used / 2) / sets / block_bytes;
            Self { intervals, block_bytes, held, sorted, ways }
        };
        let plain = divide(bytes * 3 / 4 / sets, 0);
        if is_enough(plain.intervals) { plain } else { divide(bytes / 2 / sets, bytes * 3 / 8) }
    }

    /// One set of logs.
    pub(crate) fn logs<M: Pod>(self, memory: &Memory) -> Result<Logs<M>> {
        let Intervals { vertices, shift } = self.intervals;
        let all = Range { start: 0, end: vertices };
        Logs::new(memory, &all, shift, Pool::new(memory, self.block_bytes, self.held))
    }

    /// How much more memory a run needs so that `bytes` more of it are left spare.
    pub(crate) fn bytes_to_spare(bytes: u64) -> u64 {
        bytes * SPARE_DIVISOR as u64
    }
}
