//! How a range is cut into blocks.

use std::ops::Range;

/// The fewest items in a block by default: a few microseconds of simple work.
const DEFAULT_GRAIN: usize = 1024;
/// The least cost of a block that is balanced by cost, which pays for finding its ends.
const COST_GRAIN: u64 = 1 << 14;
/// The greatest cost of a block, so that a loop soon notices that it should stop.
const COST_LIMIT: u64 = 1 << 20;
/// A block of words is at most one huge page, which is what stays resident of an array in a file.
const ITEM_LIMIT: u64 = 1 << 18;
/// Blocks for each worker: enough that the last one to finish holds the others up very little.
const BLOCKS_PER_WORKER: u64 = 256;
/// The bits in a word of a bitmap.
const WORD: usize = 64;

/// A range of indices and a way to cut it. Any `Range<usize>` converts into one.
///
/// Each worker starts on one contiguous run of blocks. A loop of one block runs on the calling
/// thread and wakes no other. Except in [`Blocks::items`], blocks meet at multiples of 64
/// from the start of the range, so that each owns whole words of a bitmap.
#[derive(Clone, Debug)]
pub struct Blocks<'a> {
    range: Range<usize>,
    grain: usize,
    is_aligned: bool,
    cumulative: Option<&'a [u64]>,
}

impl From<Range<usize>> for Blocks<'_> {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { range, grain: DEFAULT_GRAIN, is_aligned: true, cumulative: None }
    }
}

impl<'a> Blocks<'a> {
    /// Blocks of `range` with at least `grain` items each. Items that take long want a small one.
    #[inline]
    pub fn grain(range: Range<usize>, grain: usize) -> Self {
        Self { range, grain: grain.max(1), is_aligned: true, cumulative: None }
    }

    /// Blocks of about `grain` positions in a list of `len` items. Each worker gets the same
    /// number of them, which matters in a round that has only a few.
    #[inline]
    pub fn items(len: usize, grain: usize) -> Self {
        Self { is_aligned: false, ..Self::grain(0..len, grain) }
    }

    /// Blocks of equal cost, where item `i` costs `1 + cumulative[i + 1] - cumulative[i]`.
    /// The offsets of a graph give blocks of vertices that are balanced by edges.
    pub fn balanced(cumulative: &'a [u64]) -> Self {
        let range = 0..cumulative.len().saturating_sub(1);
        Self { range, grain: WORD, is_aligned: true, cumulative: Some(cumulative) }
    }

    #[inline]
    pub(crate) fn size(&self) -> usize {
        self.range.len()
    }

    #[inline]
    pub(crate) fn cut(self, workers: usize) -> Cut<'a> {
        let edges = self.cumulative.and_then(<[u64]>::last);
        let total = self.size() as u64 + edges.unwrap_or(&0);
        let (least, limit) = if edges.is_some() {
            (COST_GRAIN, COST_LIMIT)
        } else {
            (self.grain as u64, ITEM_LIMIT)
        };
        let even = (total / (workers as u64 * BLOCKS_PER_WORKER)).min(limit);
        let step = even.max(least).max(total.div_ceil(u32::MAX.into()));
        let step = match total.div_ceil(step) {
            _ if self.is_aligned => step.next_multiple_of(WORD as u64),
            count if count > workers as u64 => {
                total.div_ceil(count.next_multiple_of(workers as u64).min(u32::MAX.into()))
            }
            count => total.div_ceil(count.max(1)).max(1),
        };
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
