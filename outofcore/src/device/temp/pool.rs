//! The blocks in which a worker keeps what need not be written yet.

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_graph::Result;

use crate::device::page::PAGE;

/// Pages that are written and read together.
pub(crate) type Block = LargeArray<u8>;

/// Larger requests gain nothing, and several of these fit in any queue.
const LARGEST_BLOCK: usize = 16 * PAGE;

/// Blocks are allocated when they are first needed, and then used again.
pub(crate) struct Pool {
    memory: Memory,
    pub(crate) block_bytes: usize,
    /// The blocks that the worker may have.
    pub(crate) quota: usize,
    made: usize,
    free: Vec<Block>,
}

impl Pool {
    /// The size of each of `count` blocks that share about `bytes`.
    pub(crate) fn block_bytes(bytes: usize, count: usize) -> usize {
        1 << (bytes / count.max(1)).clamp(PAGE, LARGEST_BLOCK).ilog2()
    }

    pub(crate) fn new(memory: &Memory, block_bytes: usize, quota: usize) -> Self {
        Self { memory: memory.for_worker(), block_bytes, quota, made: 0, free: Vec::new() }
    }

    /// How many more can be taken within the quota.
    pub(crate) fn left(&self) -> usize {
        (self.quota + self.free.len()).saturating_sub(self.made)
    }

    pub(crate) fn take(&mut self) -> Result<Block> {
        self.made += usize::from(self.free.is_empty());
        Ok(self.free.pop().map_or_else(|| self.memory.unspecified(self.block_bytes), Ok)?)
    }

    pub(crate) fn give(&mut self, block: Block) {
        self.free.push(block);
    }
}
