//! A layout that is open for reading.

use std::ops::Range;
use std::sync::Arc;

use tiergraph_alloc::LargeArray;
use tiergraph_graph::Result;
use tiergraph_runtime::Monitor;

use super::format::Format;
use super::index::Entry;
use super::mapping::Mapping;
use super::page::{Seed, impossible};
use crate::device::{Page, STRIPE, Volume};
use crate::edges::Batch;
use crate::vertices::Active;

#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) format: Format,
    pub(crate) volume: Arc<Volume>,
    pub(crate) mapping: Option<Mapping>,
    /// In order of shard, and then of source.
    pub(crate) entries: LargeArray<Entry>,
    pub(crate) origin: Origin,
    pub(super) seed: Seed,
    pub(super) monitor: Monitor,
    /// The shards that pages of lists are assigned to.
    pub(super) shards: usize,
}

/// How a layout came to be there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Found,
    Built,
    /// It was built, and has no name.
    Temporary,
}

impl Layout {
    /// Assigns the stripes to this many `shards`, unless it has columns, which are its shards.
    pub(crate) fn assign_shards(&mut self, shards: usize) {
        if self.format.encoding.column_shift().is_none()
            && std::mem::replace(&mut self.shards, shards) != shards
        {
            self.entries
                .iter_mut()
                .for_each(|it| it.shard = (it.page as usize / STRIPE % shards) as u32);
            self.entries.sort_unstable_by_key(|entry| (entry.shard, entry.page));
        }
    }

    /// Fails unless `page` is what was written as that of `entry`.
    #[inline]
    pub(crate) fn check(&self, entry: &Entry, page: &Page) -> Result<()> {
        let number = entry.page as usize;
        let admit = |()| self.format.admits(page, entry).then_some(()).ok_or_else(impossible);
        let checked = self.seed.check(number, page).and_then(admit);
        checked.map_err(|cause| self.volume.member(number).error(cause))
    }

    /// As [`Format::decode`], with an error where that says no, or the run is cancelled.
    #[inline]
    pub(crate) fn decode(
        &self,
        page: &Page,
        entry: &Entry,
        sources: &Range<usize>,
        active: Active<'_>,
        batch: &mut Batch,
    ) -> Result<()> {
        self.monitor.check()?;
        let error = || self.volume.member(entry.page as usize).error(impossible());
        self.format.decode(page, entry, sources, active, batch).then_some(()).ok_or_else(error)
    }
}
