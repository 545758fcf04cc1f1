//! The edges on storage: the layouts that are open, and the workers that read them.

mod cache;
mod pages;
pub(crate) mod quota;
mod shard;
mod stream;

use std::path::PathBuf;

use tiergraph_alloc::{HUGE_PAGE, Memory};
use tiergraph_graph::{Graph, GraphExt, Result, Stats};
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

pub(crate) use self::cache::Cache;
pub(crate) use self::shard::{Order, Reader, Shard};
pub(crate) use self::stream::{Stream, Windows};
use crate::batch::Side;
use crate::bulk::{Bulk, resident_bytes};
use crate::device::{Device, PAGE};
use crate::layout::{Entry, Format, Home, Layout, Layouts, Origin};
use crate::scan::Source;
use crate::{EngineKind, EngineOptions, Io, Traffic};

/// The buffer of a worker's queue, when memory is short and when it is not.
const SMALL_BUFFER: usize = 256 << 10;
const LARGE_BUFFER: usize = HUGE_PAGE;
/// The queues get large buffers if those take at most this fraction of the memory.
const BUFFER_DIVISOR: u64 = 32;

pub(crate) struct Store {
    kind: EngineKind,
    pub(crate) layouts: Layouts,
    open: Vec<Layout>,
    readers: Option<PerWorker<Reader>>,
    /// What the queues may take beyond the least.
    spare_bytes: u64,
}

/// A layout that is ready.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prepared {
    /// Its files; none if it is temporary.
    pub files: Vec<PathBuf>,
    /// Their size.
    pub bytes: u64,
    /// Whether it had to be built.
    pub was_built: bool,
}

impl Store {
    pub(crate) fn new(rt: &Runtime, graph: &Graph, options: &EngineOptions) -> Result<Self> {
        let folder = options.scratch.first().cloned().unwrap_or_else(|| graph.default_scratch());
        let raw = graph.raw(rt, &folder)?;
        let home = Home::new(&raw, &options.scratch, folder)?;
        let source = Source::new(rt, raw, Device::new(rt.memory(), rt.threads(), options))?;
        let windowed =
            options.kind.sweeps().then(|| rt.memory().windowed(&home.folders[0])).transpose()?;
        let bulk = Bulk { plain: rt.memory().for_worker(), windowed, workers: rt.threads() };
        let layouts = Layouts { source, home, io: options.io, bulk };
        Ok(Self {
            kind: options.kind,
            layouts,
            open: Vec::new(),
            readers: None,
            spare_bytes: rt.memory().room() / BUFFER_DIVISOR,
        })
    }

    /// The least memory in which an engine of `kind` reads layouts of `formats`, one at a time.
    pub(crate) fn least_bytes(
        memory: &Memory,
        workers: usize,
        stats: &Stats,
        formats: &[Format],
        kind: EngineKind,
    ) -> u64 {
        let pages = || formats.iter().map(|format| format.most_pages(stats) as u64);
        let entries = pages().map(|pages| memory.cost(pages * size_of::<Entry>() as u64));
        if kind.sweeps() {
            return entries.map(|bytes| resident_bytes(bytes, 1, workers)).sum();
        }
        // Rounding up to huge pages may double the array of a shard.
        let shards = pages().max().unwrap_or(0) * 2 * Shard::PAGE_COST as u64;
        entries.sum::<u64>() + shards + (workers * (SMALL_BUFFER + Reader::BYTES)) as u64
    }

    /// No less than what rounds over `format` may still take, should it have to be built again.
    pub(crate) fn owed_bytes(&self, rt: &Runtime, format: Format) -> u64 {
        let (stats, workers) = (&self.layouts.source.raw.stats, rt.threads());
        let queues = if self.readers.is_none() { workers * self.buffer_bytes(rt) } else { 0 };
        Self::least_bytes(&rt.memory(), workers, stats, &[format], self.kind)
            + format.building_bytes(stats)
            + queues as u64
    }

    /// Lets the queues, which outlast a step, grow by no more than `bytes`.
    pub(crate) fn limit_queues(&mut self, bytes: u64) {
        self.spare_bytes = self.spare_bytes.min(bytes);
    }

    fn buffer_bytes(&self, rt: &Runtime) -> usize {
        (self.spare_bytes as usize / rt.threads()).clamp(SMALL_BUFFER, LARGE_BUFFER)
    }

    /// Opens or builds the layout of `side` unless it is open, and gives its place among those.
    fn open(&mut self, rt: &Runtime, side: Side) -> Result<usize> {
        if let Some(place) = self.open.iter().position(|layout| layout.format.side == side) {
            return Ok(place);
        }
        let format = Format::new(self.kind, &self.layouts.source.raw.stats, side);
        self.open.push(self.layouts.find_or_build(rt, format)?);
        Ok(self.open.len() - 1)
    }

    /// The layout of `side`, with its entries in order of source.
    pub(crate) fn in_order(&mut self, rt: &Runtime, side: Side) -> Result<&Layout> {
        let place = self.open(rt, side)?;
        self.open[place].deal(1);
        Ok(&self.open[place])
    }

    /// Builds the layout of `side` again.
    pub(crate) fn rebuild(&mut self, rt: &Runtime, side: Side) -> Result<()> {
        let place = self.open(rt, side)?;
        let format = self.open.remove(place).format;
        self.readers = None;
        self.open.insert(place, self.layouts.build(rt, format)?);
        Ok(())
    }

    /// Whether it holds no memory yet.
    pub(crate) fn is_fresh(&self) -> bool {
        self.open.is_empty()
    }

    /// Has the layout of `side` ready.
    pub(crate) fn prepare(&mut self, rt: &Runtime, side: Side) -> Result<Prepared> {
        let place = self.open(rt, side)?;
        let (layout, home) = (&self.open[place], &self.layouts.home);
        Ok(Prepared {
            files: if layout.origin == Origin::Temporary {
                Vec::new()
            } else {
                home.paths(&layout.format.name())
            },
            bytes: (layout.volume.pages()? * PAGE) as u64,
            was_built: layout.origin != Origin::Found,
        })
    }

    /// Gives each worker a reader, unless it has one.
    fn equip(&mut self, rt: &Runtime, layout: usize) -> Result<()> {
        if self.readers.is_none() {
            let bytes = self.buffer_bytes(rt);
            let (device, volume) = (&self.layouts.source.device, &self.open[layout].volume);
            let reader = || device.queue(volume, bytes).map(Reader::new);
            self.readers = Some(rt.try_per_worker(reader)?);
        }
        Ok(())
    }

    pub(crate) fn traffic(&self) -> Traffic {
        let queues =
            self.readers.iter().flat_map(PerWorker::iter).map(|reader| reader.queue.traffic);
        queues.fold(self.layouts.source.device.retired(), |all, more| all + more)
    }

    /// How the layouts are reached, whether that is past the page cache, and the queues' depth.
    pub(crate) fn access(&self) -> Access {
        let device = &self.layouts.source.device;
        let is_mapped = self.open.iter().any(|layout| layout.mapping.is_some());
        let is_direct = self.layouts.source.is_direct()
            && self.open.iter().all(|layout| layout.volume.is_direct());
        Access {
            io: if is_mapped { Io::Mapped } else { device.method() },
            is_direct,
            queue_depth: device.depth(),
        }
    }
}

/// How an engine has reached storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Access {
    /// The way; never [`Io::Auto`].
    pub io: Io,
    /// Whether the requests went past the page cache.
    pub is_direct: bool,
    /// The most requests that each worker had in flight.
    pub queue_depth: usize,
}
