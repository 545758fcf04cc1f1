//! The rounds of one program over one layout, and the cache that lasts for them.

use tiergraph_graph::Result;
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use super::cache::Cache;
use super::shard::{Order, Reader, Shard};
use super::{Store, quota};
use crate::batch::{Side, Sink};
use crate::layout::is_damage;
use crate::set::Active;

/// The cache leaves this fraction of the room, for the heap and for the rest of the machine.
const SPARED_DIVISOR: u64 = 32;
/// A debug build pages in this much more code than the budget keeps back for that.
const DEBUG_CODE: u64 = if cfg!(debug_assertions) { 4 << 20 } else { 0 };

pub(crate) struct Stream<'a> {
    rt: &'a Runtime,
    store: &'a mut Store,
    /// The place of the layout in the store.
    layout: usize,
    cache_limit: u64,
    windows: Option<Windows>,
    /// They are made for the first round, so that the cache knows what the program has left.
    shards: Option<Vec<Shard>>,
    round: u32,
    has_rebuilt: bool,
}

/// The order of a grid's blocks when state lies in files. Each row is read for a group of
/// columns at a time, so that the messages of the group stay in memory while the sources go by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Windows {
    pub(crate) columns: usize,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(
        rt: &'a Runtime,
        store: &'a mut Store,
        side: Side,
        cache_limit: u64,
        windows: Option<Windows>,
    ) -> Result<Self> {
        let layout = store.open(rt, side)?;
        Ok(Self {
            rt,
            store,
            layout,
            cache_limit,
            windows,
            shards: None,
            round: 0,
            has_rebuilt: false,
        })
    }

    /// Gives the edges of the `active` vertices to the workers' `sinks`. It says `false` if the
    /// layout proved to be damaged and was built again; then only some have been given.
    pub(crate) fn round(
        &mut self,
        active: Active<'_>,
        sinks: &mut PerWorker<&mut Sink<'_>>,
    ) -> Result<bool> {
        match self.read(active, sinks) {
            Err(error) if is_damage(&error) && !self.has_rebuilt => {
                (self.shards, self.has_rebuilt) = (None, true);
                self.store
                    .rebuild(self.rt, self.store.open[self.layout].format.side)
                    .map(|()| false)
            }
            read => read.map(|()| true),
        }
    }

    fn read(&mut self, active: Active<'_>, sinks: &mut PerWorker<&mut Sink<'_>>) -> Result<()> {
        self.store.equip(self.rt, self.layout)?;
        self.store.open[self.layout].deal(self.rt.threads());
        let shards = match self.shards.take() {
            Some(shards) => shards,
            None => self.new_shards()?,
        };
        let (shards, layout) = (self.shards.insert(shards), &self.store.open[self.layout]);
        let readers = self.store.readers.iter_mut().flat_map(PerWorker::iter_mut);
        let mut workers: PerWorker<_> = readers.zip(sinks.iter_mut()).collect();
        let vertices = self.store.layouts.source.raw.stats.vertices;
        let (group, row) = match self.windows.zip(layout.format.column_shift) {
            Some((windows, shift)) => (windows.columns, 1 << shift),
            None => (usize::MAX, vertices),
        };
        self.round = self.round.wrapping_add(1);
        for shards in shards.chunks_mut(group) {
            let mut next = 0;
            while let Some(source) = active.first(next..vertices) {
                let start = source / row * row;
                next = vertices.min(start + row);
                let order = Order {
                    layout,
                    sources: start..next,
                    active,
                    round: self.round,
                    is_ordered: false,
                };
                self.rt.try_map_with(
                    "scatter",
                    &mut *shards,
                    &mut workers,
                    |(reader, sink), shard| shard.read(&order, reader, **sink),
                )?;
            }
        }
        quota::rebalance(&mut Vec::from_iter(shards.iter_mut().map(|shard| &mut shard.cache)));
        Ok(())
    }

    /// The shards, whose caches share what is left of the memory.
    fn new_shards(&self) -> Result<Vec<Shard>> {
        let (memory, layout) = (self.rt.memory().for_worker(), &self.store.open[self.layout]);
        let (room, pages) = (memory.room(), layout.entries.len());
        let kept = room / SPARED_DIVISOR
            + DEBUG_CODE
            + (self.rt.threads() * Reader::BYTES) as u64
            + (2 * pages * Shard::PAGE_COST) as u64;
        let is_cached = layout.mapping.is_none() && self.windows.is_none();
        let bytes = if is_cached { room.saturating_sub(kept).min(self.cache_limit) } else { 0 };
        let sizes: Vec<_> =
            layout.entries.chunk_by(|a, b| a.shard == b.shard).map(<[_]>::len).collect();
        let (caches, mut start) =
            (quota::caches(&memory, &sizes, bytes as usize / Cache::PAGE_COST)?, 0);
        let shard = |(size, cache)| {
            start += size;
            Shard { entries: start - size..start, cache }
        };
        Ok(sizes.into_iter().zip(caches).map(shard).collect())
    }
}
