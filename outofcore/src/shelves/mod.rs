//! The edges interval by interval, for rounds that go through the vertices in order. Only the pages
//! that have an active vertex are read.

mod annex;
mod edge_log;
mod scribe;
mod visit;

use std::sync::Arc;

use tiergraph_alloc::Memory;
use tiergraph_graph::Result;

pub(crate) use self::annex::List;
use self::annex::{Annex, Places};
use self::edge_log::EdgeLog;
use self::scribe::Scribe;
pub(crate) use self::visit::Visit;
use crate::EdgeWeight;
use crate::batch::Batch;
use crate::device::{Buffer, Device, PAGE};
use crate::intervals::Intervals;
use crate::layout::Layout;
use crate::resident::Lists;
use crate::spool::{Drive, Head, Spool};
use crate::store::{Cache, Reader, Shard, quota};

/// The buffer with which an annex is written and read.
const ANNEX_BUFFER: usize = 260 << 10;
/// The most edges that one visit copies to the edge log.
const STRAGGLERS: usize = 1 << 14;
/// There is no cache if its table would take more than this fraction of it.
const TABLE_DIVISOR: usize = 4;

/// The edges as the graph has them.
pub(crate) enum Base<'a> {
    Resident(Lists<'a>),
    Stored(&'a Layout),
}

/// What all intervals have in common.
pub(crate) struct Library<'a> {
    base: Base<'a>,
    /// There are none if no list can move.
    places: Option<Places>,
    logs_edges: bool,
    intervals: Intervals,
    round: u32,
}

/// The edges of one interval.
#[derive(Default)]
pub(crate) struct Shelf {
    /// There is none if the edges are resident.
    shard: Option<Shard>,
    annex: Annex,
    log: EdgeLog,
    has_changed: bool,
}

/// What each worker reads and changes lists with.
pub(crate) struct Librarian<'a, W: EdgeWeight> {
    reader: Option<Reader>,
    batch: Batch,
    list: List<W>,
    recalling: Head<'a>,
    scribe: Scribe<'a>,
}

impl<'a> Library<'a> {
    /// With memory for `places`, lists can be changed, and copied if it `logs_edges`.
    pub(crate) fn new(
        base: Base<'a>,
        intervals: Intervals,
        places: Option<&Memory>,
        logs_edges: bool,
    ) -> Result<Self> {
        let allocate = |memory: &Memory| {
            memory
                .zeroed(intervals.vertices)
                .map(|all| Places { all: all.into(), memory: memory.clone() })
        };
        Ok(Self {
            base,
            places: places.map(allocate).transpose()?,
            logs_edges,
            intervals,
            round: 0,
        })
    }

    /// A shelf for each interval. Their caches share `bytes`.
    pub(crate) fn shelves(&self, memory: &Memory, bytes: usize) -> Result<Vec<Shelf>> {
        let Base::Stored(Layout { entries, mapping, .. }) = self.base else {
            return Ok((0..self.intervals.count()).map(|_| Shelf::default()).collect());
        };
        let entries_of = |number: usize| {
            let vertices = self.intervals.get(number);
            let start = entries.partition_point(|entry| (entry.last as usize) < vertices.start);
            let end = entries.partition_point(|entry| (entry.first as usize) < vertices.end);
            memory.shed();
            start..end
        };
        let parts: Vec<_> = (0..self.intervals.count()).map(entries_of).collect();
        let sizes: Vec<usize> = parts.iter().map(|part| part.len()).collect();
        let table = sizes
            .iter()
            .map(|size| memory.cost((size * Shard::PAGE_COST) as u64) as usize)
            .sum::<usize>();
        let is_cached = mapping.is_none() && table * TABLE_DIVISOR <= bytes;
        let pages = if is_cached { (bytes - table) / Cache::PAGE_COST } else { 0 };
        let shelf =
            |(entries, cache)| Shelf { shard: Some(Shard { entries, cache }), ..Shelf::default() };
        Ok(parts
            .into_iter()
            .zip(quota::caches(&memory.for_worker(), &sizes, pages)?)
            .map(shelf)
            .collect())
    }

    /// A librarian who reads the layout with `buffer`.
    pub(crate) fn librarian<'s, W: EdgeWeight>(
        &self,
        memory: &Memory,
        device: &Arc<Device>,
        spool: &'s Spool,
        buffer: Buffer,
    ) -> Result<Librarian<'s, W>> {
        let for_annex = if self.places.is_some() { ANNEX_BUFFER } else { 2 * PAGE };
        let Drive { reading, writing } = Drive::new(spool, Buffer::new(memory, for_annex)?);
        let reader = match self.base {
            Base::Resident(_) => None,
            Base::Stored(layout) => Some(Reader::new(device.queue_with(&layout.volume, buffer)?)),
        };
        let (list, scribe) = (List::new(&memory.for_worker())?, Scribe::new(writing));
        Ok(Librarian { reader, batch: Batch::new(), list, recalling: reading, scribe })
    }

    /// Moves the caches' memory to where the last round needed it.
    pub(crate) fn begin_round(&mut self, shelves: &mut [Shelf]) {
        let shards = shelves.iter_mut().filter_map(|shelf| shelf.shard.as_mut());
        let mut caches: Vec<_> = shards.map(|shard| &mut shard.cache).collect();
        quota::rebalance(&mut caches);
        self.round = self.round.wrapping_add(1);
        caches.into_iter().for_each(|cache| cache.begin_round(self.round));
    }
}

impl<W: EdgeWeight> Librarian<'_, W> {
    /// The memory of one, beside the buffer for the layout and the longest list.
    pub(crate) fn bytes(has_annex: bool) -> usize {
        let annex =
            if has_annex { ANNEX_BUFFER + Scribe::BYTES + 24 * STRAGGLERS } else { 2 * PAGE };
        Reader::BYTES + Batch::BYTES + annex
    }

    /// Waits for what it is writing.
    pub(crate) fn settle(&mut self) -> Result<()> {
        self.scribe.head.settle()
    }
}
