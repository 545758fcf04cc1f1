//! The least memory that building and reading some layouts takes.

use std::sync::Arc;

use tiergraph_alloc::Accounting;

use super::selection::Selection;
use crate::Io;
use crate::cache::{Reader, Shard};
use crate::device::PAGE;
use crate::engine::Context;
use crate::layout::{Encoding, Entry, Format};
use crate::vertices::resident_bytes;

/// The buffer of a worker's queue when memory is short.
pub(super) const SMALL_BUFFER: usize = 256 << 10;

/// For layouts that are built and read one at a time.
pub(crate) struct LayoutBytes {
    pub(crate) building: u64,
    /// To read them as a [`Stream`](super::stream::Stream), with their indexes in memory.
    pub(crate) streaming: u64,
    /// What stays resident of their indexes where those lie in files.
    pub(crate) windowed: u64,
    /// The layouts themselves, if they are mapped.
    pub(crate) mapped: u64,
}

impl LayoutBytes {
    pub(crate) fn new(
        cx: Context<'_>,
        encoding: &Arc<dyn Encoding>,
        selections: &[Selection],
    ) -> Self {
        let (memory, workers, stats) = (cx.rt.memory(), cx.rt.threads(), cx.graph.stats());
        let formats =
            || selections.iter().map(|&selection| Format::new(encoding, stats, selection));
        let pages = || formats().map(|format| format.most_pages(stats) as u64);
        let indexes = || pages().map(|pages| memory.cost(pages * size_of::<Entry>() as u64));
        // Rounding up to huge pages may double the array of a shard.
        let shards = pages().max().unwrap_or(0) * 2 * Shard::PAGE_COST as u64;
        let readers = (workers * (SMALL_BUFFER + Reader::BYTES)) as u64;
        Self {
            building: formats().map(|format| format.building_bytes()).max().unwrap_or(0),
            streaming: indexes().sum::<u64>() + shards + readers,
            windowed: indexes().map(|bytes| resident_bytes(bytes, 1, workers)).sum(),
            mapped: if cx.options.io == Io::Mapped {
                pages().sum::<u64>() * PAGE as u64
            } else {
                0
            },
        }
    }

    /// All that an engine needs which streams them, and keeps its state while it builds one.
    pub(crate) fn streamed(&self) -> u64 {
        self.streaming + self.mapped + self.building
    }
}
