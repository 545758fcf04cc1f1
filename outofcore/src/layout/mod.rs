//! Layouts: the edges of a graph as pages in the form that an engine wants. A layout is a cache.
//! One that is missing, stale or damaged is built again from the `.tg`.

mod blocks;
mod format;
mod home;
mod index;
mod lists;
mod mapping;
mod page;
mod writer;

use std::ops::Range;
use std::sync::Arc;

use tiergraph_alloc::LargeArray;
use tiergraph_graph::Result;
use tiergraph_runtime::{Monitor, Runtime};

pub(crate) use self::blocks::column_shift;
pub(crate) use self::format::{Format, Stage};
pub(crate) use self::home::Home;
pub(crate) use self::index::Entry;
use self::index::Identity;
pub(crate) use self::mapping::Mapping;
use self::page::Seal;
pub(crate) use self::page::is_damage;
use self::writer::Writer;
use crate::Io;
use crate::batch::Batch;
use crate::bulk::Bulk;
use crate::device::{PAGE, Page, STRIPE, Volume};
use crate::scan::Source;
use crate::set::Active;

/// Room for as many single pages as are read at once while a layout is opened.
const OPENING_BUFFER: usize = 129 * PAGE;

#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) format: Format,
    pub(crate) volume: Arc<Volume>,
    pub(crate) mapping: Option<Mapping>,
    /// In order of shard, and then of source.
    pub(crate) entries: LargeArray<Entry>,
    pub(crate) origin: Origin,
    seal: Seal,
    monitor: Monitor,
    /// The shards that pages of lists are dealt to.
    shards: usize,
}

/// How a layout came to be there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Found,
    Built,
    /// It was built, and has no name.
    Temporary,
}

/// All that layouts are made from.
#[derive(Debug)]
pub(crate) struct Layouts {
    pub(crate) source: Source,
    pub(crate) home: Home,
    pub(crate) io: Io,
    /// Where the entries go.
    pub(crate) bulk: Bulk,
}

impl Layouts {
    /// The layout that an earlier run has left, or else a new one.
    pub(crate) fn find_or_build(&self, rt: &Runtime, format: Format) -> Result<Layout> {
        let found = self.home.find(&format.name());
        match found.map(|volume| self.open(rt, format, Arc::new(volume), Origin::Found)) {
            Some(Err(error)) if is_damage(&error) => self.build(rt, format),
            Some(opened) => opened,
            None => self.build(rt, format),
        }
    }

    pub(crate) fn build(&self, rt: &Runtime, format: Format) -> Result<Layout> {
        let (volume, files) = self.home.begin()?;
        let (volume, source) = (Arc::new(volume), &self.source);
        let mut writer = Writer::new(&source.device, &volume)?;
        format.encode(rt, self, &mut writer)?;
        writer.finish(self.identity(format, &volume))?;
        // Its name may be taken by another user's file, which is no reason to stop.
        let is_kept = self.home.is_lasting && self.home.keep(&format.name(), files).is_ok();
        self.open(rt, format, volume, if is_kept { Origin::Built } else { Origin::Temporary })
    }

    fn identity(&self, format: Format, volume: &Volume) -> Identity {
        let form = format!("{} in {} files", format.name(), volume.members().len());
        Identity { graph: self.source.raw.key, form: crc32fast::hash(form.as_bytes()).into() }
    }

    fn open(
        &self,
        rt: &Runtime,
        format: Format,
        volume: Arc<Volume>,
        origin: Origin,
    ) -> Result<Layout> {
        let (memory, device) = (rt.memory(), &self.source.device);
        let mut queue = device.queue(&volume, OPENING_BUFFER)?;
        let (identity, judge) = (self.identity(format, &volume), format.index_judge());
        let (seal, mut entries) = index::read(&self.bulk, &volume, &mut queue, identity, judge)?;
        let mapping = Mapping::of(&memory, &volume, self.io)?;
        if mapping.is_none() {
            device.measure(&mut queue, entries.len())?;
        }
        if format.column_shift.is_some() {
            entries.sort_unstable_by_key(|entry| (entry.shard, entry.page));
        }
        let monitor = rt.monitor().clone();
        Ok(Layout { format, volume, mapping, entries, origin, seal, monitor, shards: 1 })
    }
}

impl Layout {
    /// Deals the stripes to this many `shards`, unless it is a grid, whose shards are its columns.
    pub(crate) fn deal(&mut self, shards: usize) {
        if self.format.column_shift.is_none()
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
        let admit = |()| self.format.admits(page, entry).then_some(()).ok_or_else(page::impossible);
        let checked = self.seal.check(number, page).and_then(admit);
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
        let error = || self.volume.member(entry.page as usize).error(page::impossible());
        self.format.decode(page, entry, sources, active, batch).then_some(()).ok_or_else(error)
    }
}
