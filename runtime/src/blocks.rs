//! How a range is cut into blocks.

use std::ops::Range;

/// The fewest items in a block by default: a few microseconds of simple work.
const DEFAULT_GRAIN: usize = 1024;
/// The least cost of a block that is balanced by cost, which pays for finding its ends.
const COST_GRAIN: u64 = 1 << 14;
/// The greatest cost of a block, so that a loop soon notices that it should stop.
const COST_LIMIT: u64 = 1 << 20;
/// Blocks for each worker: enough that the last one to finish holds the others up very little.
const BLOCKS_PER_WORKER: u64 = 256;
/// Blocks meet at multiples of this, so each owns whole words of a bitmap.
const WORD: usize = 64;

/// A range of indices and a way to cut it. Any `Range<usize>` converts into one.
///
/// Each worker starts on one contiguous run of blocks. A loop of one block runs on the calling
/// thread and wakes no other. Unless [`Blocks::grain`] is set below 64, blocks meet at multiples
/// of 64 from the start of the range.
#[derive(Clone, Debug)]
pub struct Blocks<'a> {
    range: Range<usize>,
    grain: usize,
    cumulative: Option<&'a [u64]>,
}

impl From<Range<usize>> for Blocks<'_> {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { range, grain: DEFAULT_GRAIN, cumulative: None }
    }
}

impl<'a> Blocks<'a> {
    /// Blocks of `range` with at least `grain` items each. Items that take long want a small one.
    #[inline]
    pub fn grain(range: Range<usize>, grain: usize) -> Self {
        Self { range, grain: grain.max(1), cumulative: None }
    }

    /// Blocks of equal cost, where item `i` costs `1 + cumulative[i + 1] - cumulative[i]`.
    /// The offsets of a graph give blocks of vertices that are balanced by edges.
    pub fn balanced(cumulative: &'a [u64]) -> Self {
        let range = 0..cumulative.len().saturating_sub(1);
        Self { range, grain: WORD, cumulative: Some(cumulative) }
    }

    #[inline]
    pub(crate) fn items(&self) -> usize {
        self.range.len()
    }

    #[inline]
    pub(crate) fn cut(self, workers: usize) -> Cut<'a> {
        let edges = self.cumulative.and_then(<[u64]>::last);
        let total = self.items() as u64 + edges.unwrap_or(&0);
        let least = if edges.is_some() { COST_GRAIN } else { self.grain as u64 };
        let even = (total / (workers as u64 * BLOCKS_PER_WORKER)).min(COST_LIMIT);
        let step = even.max(least).max(total.div_ceil(u32::MAX.into()));
        let step = if self.grain >= WORD { step.next_multiple_of(WORD as u64) } else { step };
        Cut { count: total.div_ceil(step) as u32, step, blocks: self }
    }
}

/// Blocks, numbered.
#[derive(Debug)]
pub(crate) struct Cut<'a> {
    pub(crate) count: u32,
    step: u64,
    blocks: Blocks<'a>,
}

impl Cut<'_> {
    pub(crate) fn block(&self, number: u32) -> Range<usize> {
        self.start(number)..self.start(number + 1)
    }

    fn start(&self, number: u32) -> usize {
        let (range, cost) = (&self.blocks.range, u64::from(number) * self.step);
        let Some(cumulative) = self.blocks.cumulative.filter(|_| number > 0) else {
            return range.start.saturating_add(cost as usize).min(range.end);
        };
        let (mut low, mut high) = (0, range.end.div_ceil(WORD));
        while low < high {
            let middle = (low + high) / 2;
            if cumulative[middle * WORD] + ((middle * WORD) as u64) < cost {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        (low * WORD).min(range.end)
    }
}
