//! Reading the pages of one shard that have active sources.

use std::ops::Range;

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_graph::Result;

use super::cache::Cache;
use crate::batch::{Batch, DUE, Sink};
use crate::device::{PAGE, Page, Queue};
use crate::layout::{Entry, Layout, Stage};
use crate::set::Active;

/// Reading up to this many unwanted pages costs less than a further request does.
const BRIDGED_PAGES: u32 = 2;

/// A cached page is fetched this many pages ahead, which covers a miss to DRAM.
const AHEAD: usize = 4;

/// Pages in order of source, which one worker reads at a time. So their cache needs no lock.
pub(super) struct Shard {
    /// Its part of the layout's entries. Within the shard, pages are numbered from 0.
    entries: Range<usize>,
    pub(super) cache: Cache,
    /// Room for the list of the wanted pages.
    wanted: LargeArray<u32>,
}

/// What each worker reads with.
pub(super) struct Reader {
    pub(super) queue: Queue,
    pub(super) batch: Batch,
}

/// What all shards are asked for.
pub(super) struct Order<'a> {
    pub(super) layout: &'a Layout,
    pub(super) sources: Range<usize>,
    pub(super) active: Active<'a>,
    pub(super) round: u32,
}

impl Shard {
    /// The memory of each page of a shard, beside the cache.
    pub(super) const PAGE_COST: usize = 8;

    pub(super) fn new(memory: &Memory, entries: Range<usize>, cache: Cache) -> Result<Self> {
        Ok(Self { wanted: memory.unspecified(entries.len())?, entries, cache })
    }

    /// Gives `sink` the edges that `order` asks for.
    pub(super) fn read(
        &mut self,
        order: &Order<'_>,
        reader: &mut Reader,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let (&Order { layout, active, .. }, Reader { queue, batch }) = (order, reader);
        let entries = &layout.entries[self.entries.clone()];
        (batch.len, batch.kind) = (0, layout.format.side.weights);
        let mut decode = |entry: &Entry, page: &Page| {
            layout.format.decode(page, entry, active, batch);
            batch.pass_on(DUE, sink);
        };
        match &layout.mapping {
            Some(mapping) => wanted(entries, order).try_for_each(|number| {
                let entry = &entries[number];
                let page = mapping.page(&layout.volume, entry.page as usize);
                queue.traffic.bytes_read += PAGE as u64;
                layout.check(entry, page).map(|()| decode(entry, page))
            })?,
            None => self.fetch(order, queue, decode)?,
        }
        batch.pass_on(1, sink);
        Ok(())
    }

    /// Gives each wanted page to `decode`. Those of the cache fill the waits for the others.
    fn fetch(
        &mut self,
        order: &Order<'_>,
        queue: &mut Queue,
        mut decode: impl FnMut(&Entry, &Page),
    ) -> Result<()> {
        let (layout, cache) = (order.layout, &mut self.cache);
        let entries = &layout.entries[self.entries.clone()];
        cache.begin_round(order.round);
        let (hits, misses) =
            split(&mut self.wanted, wanted(entries, order), |page| cache.claim(page));
        queue.turn_to(&layout.volume)?;
        queue.traffic.bytes_cached += (hits.len() * PAGE) as u64;
        let (mut asked, mut arrived, mut served) = (0, 0, 0);
        loop {
            while let Some((count, pages)) = request(entries, &misses[asked..], queue)
                && queue.read(pages.start, pages.len() * PAGE)
            {
                asked += count;
            }
            let due = (hits.len() * asked).checked_div(misses.len()).unwrap_or(hits.len());
            if served < due {
                queue.send()?;
                for (index, &hit) in (served..).zip(&hits[served..due]) {
                    for (distance, stage) in [(2 * AHEAD, Stage::Place), (AHEAD, Stage::Edges)] {
                        if let Some(&later) = hits.get(index + distance) {
                            let (entry, page) =
                                (&entries[later as usize], cache.get(later as usize));
                            order.active.first(entry.sources()).inspect(|&source| {
                                layout.format.prefetch(page, entry, source, stage)
                            });
                        }
                    }
                    decode(&entries[hit as usize], cache.get(hit as usize));
                }
                served = due;
            }
            let Some((first, pages)) = queue.next()? else { return Ok(()) };
            for &miss in &misses[arrived..asked] {
                let entry = &entries[miss as usize];
                let Some(page) = pages.get(entry.page as usize - first) else { break };
                layout.check(entry, page)?;
                decode(entry, page);
                cache.offer(miss as usize, page);
                arrived += 1;
            }
        }
    }
}

/// The pages that have an active source. Where there are few, it leaps from one to the next.
fn wanted(entries: &[Entry], order: &Order<'_>) -> impl Iterator<Item = usize> {
    let (mut next, Range { start, end }) = (0, order.sources.clone());
    std::iter::from_fn(move || {
        loop {
            let source = order.active.first((entries.get(next)?.first as usize).max(start)..end)?;
            let (rest, is_before) =
                (&entries[next..], |entry: &Entry| (entry.last as usize) < source);
            let mut reach = 1;
            while rest.get(reach - 1).is_some_and(is_before) {
                reach *= 2;
            }
            next +=
                reach / 2 + rest[reach / 2..rest.len().min(reach - 1)].partition_point(is_before);
            if entries.get(next)?.first as usize <= source {
                next += 1;
                return Some(next - 1);
            }
        }
    })
}

/// Lists in `room` the `pages` that are hits, and the others.
fn split(
    room: &mut [u32],
    pages: impl Iterator<Item = usize>,
    mut is_hit: impl FnMut(usize) -> bool,
) -> (&[u32], &[u32]) {
    let (mut hits, mut misses) = (0, room.len());
    for page in pages {
        if is_hit(page) {
            (room[hits], hits) = (page as u32, hits + 1);
        } else {
            (room[misses - 1], misses) = (page as u32, misses - 1);
        }
    }
    room[misses..].reverse();
    (&room[..hits], &room[misses..])
}

/// How many of the first `misses` lie near enough to be read together, and the pages to read.
fn request(entries: &[Entry], misses: &[u32], queue: &Queue) -> Option<(usize, Range<usize>)> {
    let page = |miss: u32| entries[miss as usize].page;
    let first = page(*misses.first()?) as usize;
    let limit = first + queue.reach(first);
    let is_near = |pair: &&[u32]| {
        page(pair[1]) <= page(pair[0]) + 1 + BRIDGED_PAGES && (page(pair[1]) as usize) < limit
    };
    let further = misses.windows(2).take_while(is_near).count();
    Some((further + 1, first..page(misses[further]) as usize + 1))
}
