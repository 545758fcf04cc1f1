//! Finding, building and opening the layouts of a graph.

use std::sync::Arc;

use tiergraph_graph::Result;
use tiergraph_runtime::Runtime;

use super::format::Format;
use super::index::{self, Identity};
use super::location::Location;
use super::mapping::Mapping;
use super::opened::{Layout, Origin};
use super::page::is_damage;
use super::writer::Writer;
use crate::Io;
use crate::device::{PAGE, Volume};
use crate::edges::StoredGraph;
use crate::vertices::ArrayMemory;

/// Space for as many single pages as are read at once while a layout is opened.
const OPENING_BUFFER: usize = 129 * PAGE;

/// All that layouts are made from.
#[derive(Debug)]
pub(crate) struct Layouts {
    pub(crate) graph: StoredGraph,
    pub(crate) location: Location,
    pub(crate) io: Io,
    /// Where the entries go.
    pub(crate) arrays: ArrayMemory,
}

impl Layouts {
    /// The layout that an earlier run has left, or else a new one.
    pub(crate) fn find_or_build(&self, rt: &Runtime, format: Format) -> Result<Layout> {
        let found = self.location.find(&format.name());
        match found.map(|volume| self.open(rt, format.clone(), Arc::new(volume), Origin::Found)) {
            Some(Err(error)) if is_damage(&error) => self.build(rt, format),
            Some(opened) => opened,
            None => self.build(rt, format),
        }
    }

    pub(crate) fn build(&self, rt: &Runtime, format: Format) -> Result<Layout> {
        let (volume, files) = self.location.begin()?;
        let volume = Arc::new(volume);
        let mut writer = Writer::new(&self.graph.device, &volume)?;
        self.encode(rt, &format, &mut writer)?;
        writer.finish(self.identity(&format, &volume))?;
        // Its name may be taken by another user's file, which is no reason to stop.
        let is_kept = self.location.is_lasting && self.location.keep(&format.name(), files).is_ok();
        self.open(rt, format, volume, if is_kept { Origin::Built } else { Origin::Temporary })
    }

    /// Writes the edges as pages.
    fn encode(&self, rt: &Runtime, format: &Format, writer: &mut Writer) -> Result<()> {
        let (selection, stats) = (format.selection, &self.graph.raw.stats);
        let stage = rt.monitor().stage("building a layout", selection.most_edges(stats) as u64);
        let mut encoder = format.encoding.encoder(&rt.memory(), selection.weight_bytes())?;
        self.graph.for_each(rt, selection, &self.location.folders, &mut |batch| {
            rt.monitor().check()?;
            encoder.add(batch, writer).map(|()| stage.advance(batch.len as u64))
        })?;
        encoder.finish(writer)
    }

    fn identity(&self, format: &Format, volume: &Volume) -> Identity {
        let form = format!("{} in {} files", format.name(), volume.members().len());
        Identity { graph: self.graph.raw.key, form: crc32fast::hash(form.as_bytes()).into() }
    }

    fn open(
        &self,
        rt: &Runtime,
        format: Format,
        volume: Arc<Volume>,
        origin: Origin,
    ) -> Result<Layout> {
        let (memory, device) = (rt.memory(), &self.graph.device);
        let mut queue = device.queue(&volume, OPENING_BUFFER)?;
        let (identity, validator) = (self.identity(&format, &volume), format.index_validator());
        let (seed, mut entries) =
            index::read(&self.arrays, &volume, &mut queue, identity, validator)?;
        let mapping = Mapping::of(&memory, &volume, self.io)?;
        if mapping.is_none() {
            device.measure(&mut queue, entries.len())?;
        }
        if format.encoding.column_shift().is_some() {
            entries.sort_unstable_by_key(|entry| (entry.shard, entry.page));
        }
        let monitor = rt.monitor().clone();
        Ok(Layout { format, volume, mapping, entries, origin, seed, monitor, shards: 1 })
    }
}
