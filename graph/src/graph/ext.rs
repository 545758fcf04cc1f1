//! What the engines, the verifiers and the commands need of a graph, and its users do not.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use tiergraph_alloc::{Accounting, LargeArray, Memory, Placing, Windowing, window_bytes};
use tiergraph_runtime::{Affording, Runtime};

use super::{Entries, Graph, Parts};
use crate::build::{BATCH, transpose};
use crate::read::{Lines, Listing, read_vector};
use crate::scratch::default_folder;
use crate::stored::{EdgePieces, Side};
use crate::{Ids, ListReader, Offsets, RawGraph, Residence, Result, Stats, VertexId, Weights};

/// The sizes of a graph's parts.
#[derive(Clone, Copy, Debug, Default)]
pub struct PartBytes {
    /// The offsets and targets of the outgoing edges.
    pub outgoing: u64,
    /// Those of the incoming edges, if they are apart.
    pub incoming: u64,
    /// The weights.
    pub weights: u64,
    /// The user's own ids.
    pub ids: u64,
}

/// The methods of a [`Graph`] that are not promised to users.
pub trait GraphExt {
    /// The same graph. What it loads is there for this graph and for later views too, until it is
    /// [evicted](GraphExt::evict).
    fn view(&self) -> Graph;

    /// Frees the edges and weights that only views have loaded, once those views are dropped.
    fn evict(&self);

    /// Has the ids of a stored graph copied to files in `folder`, and not to memory, unless they
    /// are loaded already. Results can then be written with a few huge pages of them resident.
    fn keep_ids_in_files(&self, rt: &Runtime, folder: &Path) -> Result<()>;

    /// No less than the edges of any vertex, outgoing and incoming together. For a directed graph,
    /// the first call goes over the incoming offsets.
    fn most_edges_at_a_vertex(&self, rt: &Runtime) -> usize;

    /// The outgoing and the incoming edges of the vertices before `vertex`, which may be the number of
    /// vertices. It loads nothing of a stored graph, and checks nothing.
    fn edges_before(&self, rt: &Runtime, vertex: usize) -> Result<[usize; 2]>;

    /// The number of the vertices that have no edge.
    fn count_isolated(&self, rt: &Runtime) -> Result<usize>;

    /// The memory that each part would take that has not been read or built yet.
    fn unloaded_bytes(&self) -> PartBytes;

    /// The offsets of the outgoing edges, to keep in an answer: a copy, if the graph is mapped.
    fn lasting_offsets(&self, rt: &Runtime) -> Result<Offsets>;

    /// The stored file. A graph that has none is stored in `folder`, without a name.
    fn raw(&self, rt: &Runtime, folder: &Path) -> Result<RawGraph>;

    /// The entries that the graph's matrix has besides its edges.
    fn entries(&self, rt: &Runtime) -> Result<Entries<'_>>;

    /// Whether the input has weights, of which some differ. It reads until it finds two that do.
    fn has_unequal_weights(&self, rt: &Runtime) -> Result<bool>;

    /// The weights of the incoming edges of a directed graph, which are built on each call.
    fn incoming_weights(&self, rt: &Runtime) -> Result<Option<Weights>>;

    /// Reads a listing in which a line has an id and perhaps a value, or else stands for 1. A vertex that
    /// it leaves out is not a number.
    fn read_ids(&self, rt: &Runtime, listing: &Listing, memory: &Memory)
    -> Result<LargeArray<f64>>;

    /// As [`Graph::read_vector`].
    fn read_values(
        &self,
        rt: &Runtime,
        listing: &Listing,
        memory: &Memory,
    ) -> Result<LargeArray<f64>>;

    /// The ids, to keep when the graph is dropped.
    fn lasting_ids(&self, rt: &Runtime) -> Result<Arc<Ids>>;

    /// Whether its incoming edges are neither in memory nor stored, and so would take a sort of all edges.
    fn must_build_incoming(&self) -> bool;

    /// Whether it is mapped from persistent memory.
    fn is_on_dax(&self) -> bool;

    /// Whether the graph may be a matrix that was stored without those.
    fn may_lack_entries(&self) -> bool;

    /// The value that the input prescribes for `option` of `algorithm`.
    fn default_of(&self, algorithm: &str, option: &str) -> Option<&str>;

    /// Where temporary files go unless the user names a folder.
    fn default_scratch(&self) -> PathBuf;

    /// A reader of the incoming lists or of the outgoing ones, and of the weights of those if
    /// they are asked for. The edges are loaded only if there is ample room.
    fn list_reader(
        &self,
        rt: &Runtime,
        is_incoming: bool,
        with_weights: bool,
    ) -> Result<ListReader<'_>>;
}

impl GraphExt for Graph {
    fn view(&self) -> Graph {
        let parts = match &self.parts {
            Parts::Resident { outgoing, weights, entries, ids } => Parts::Resident {
                entries: entries.clone(),
                outgoing: outgoing.clone(),
                weights: weights.clone(),
                ids: ids.clone(),
            },
            Parts::Stored { file, offsets, outgoing, weights, ids } => Parts::Stored {
                file: file.clone(),
                offsets: offsets.share(),
                outgoing: outgoing.share(),
                weights: weights.share(),
                ids: ids.share(),
            },
        };
        Graph {
            stats: self.stats.clone(),
            origin: self.origin.clone(),
            parts,
            input_bytes: self.input_bytes,
            sources: self.sources.clone(),
            weight_fault: self.weight_fault.clone(),
            incoming: self.incoming.share(),
            max_in_degree: self.max_in_degree.clone(),
        }
    }

    fn has_unequal_weights(&self, rt: &Runtime) -> Result<bool> {
        let Stats { arcs, weights, .. } = self.stats;
        if weights.is_none() || arcs == 0 || self.origin.has_made_up_weights {
            return Ok(false);
        }
        let edges = match self.file() {
            Some(file) => EdgePieces::stored(file, Side::Out, true),
            None => EdgePieces::resident(self.outgoing(rt)?, self.weights(rt)?),
        };
        let (first, is_found) = (edges.weights(0..1)?.bits(0), AtomicBool::new(false));
        let look = |(): &mut (), batches: Range<usize>| {
            for start in batches.map(|it| it * BATCH).take_while(|_| !is_found.load(Relaxed)) {
                let len = BATCH.min(arcs - start);
                let weights = edges.weights(start..start + len)?;
                (0..len).any(|at| weights.bits(at) != first).then(|| is_found.store(true, Relaxed));
            }
            Result::<()>::Ok(())
        };
        look(&mut (), 0..1)?;
        let rest = if is_found.load(Relaxed) { 0..0 } else { 1..arcs.div_ceil(BATCH) };
        rt.try_blocks_with("compare weights", rest, &mut rt.per_worker(|| ()), look)?;
        Ok(is_found.into_inner())
    }

    fn incoming_weights(&self, rt: &Runtime) -> Result<Option<Weights>> {
        let Some(weights) = self.weights(rt)? else { return Ok(None) };
        Ok(transpose(rt, self.outgoing(rt)?, Some(weights))?.weights)
    }

    fn read_ids(
        &self,
        rt: &Runtime,
        listing: &Listing,
        memory: &Memory,
    ) -> Result<LargeArray<f64>> {
        read_vector(rt, self.ids(rt)?, self.vertex_count(), listing, memory, Lines::Ids)
    }

    fn read_values(
        &self,
        rt: &Runtime,
        listing: &Listing,
        memory: &Memory,
    ) -> Result<LargeArray<f64>> {
        read_vector(rt, self.ids(rt)?, self.vertex_count(), listing, memory, Lines::Values)
    }

    fn lasting_ids(&self, rt: &Runtime) -> Result<Arc<Ids>> {
        match &self.parts {
            Parts::Resident { ids, .. } => Ok(ids.clone()),
            Parts::Stored { file, ids, .. } => ids.shared(|| file.ids(rt)).cloned(),
        }
    }

    fn must_build_incoming(&self) -> bool {
        self.stats.directed && self.file().is_none() && !self.incoming.is_loaded()
    }

    fn is_on_dax(&self) -> bool {
        self.file().is_some_and(|file| file.is_on_dax())
    }

    fn evict(&self) {
        self.incoming.evict();
        if let Parts::Stored { offsets, outgoing, weights, .. } = &self.parts {
            offsets.evict();
            outgoing.evict();
            weights.evict();
        }
    }

    fn keep_ids_in_files(&self, rt: &Runtime, folder: &Path) -> Result<()> {
        let Parts::Stored { file, ids, .. } = &self.parts else { return Ok(()) };
        let load = || {
            let _workers = rt.afford("loading ids", |workers| 2 * window_bytes(workers));
            let memory = rt.memory().windowed(folder)?;
            Ok(Ids { table: file.id_table(rt, &memory)?, windowed: Some(memory) })
        };
        ids.get_or_load(load).map(drop)
    }

    fn most_edges_at_a_vertex(&self, rt: &Runtime) -> usize {
        let Stats { directed, max_degree, vertices, .. } = self.stats;
        // Whatever keeps them from being counted is reported when the edges are read.
        let count = || self.count_in_degrees(rt).map_or(vertices, |it| it.0.min(vertices));
        max_degree + if directed { *self.max_in_degree.get_or_init(count) } else { 0 }
    }

    fn edges_before(&self, rt: &Runtime, vertex: usize) -> Result<[usize; 2]> {
        let start = |side: Side| -> Result<usize> {
            let edges = match (self.file(), side) {
                (Some(file), _) => EdgePieces::stored(file, side, false),
                (None, Side::Out) => EdgePieces::resident(self.outgoing(rt)?, None),
                (None, Side::In) => EdgePieces::resident(self.incoming(rt)?, None),
            };
            Ok((edges.starts(vertex..vertex + 1)?[0] as usize).min(self.stats.arcs))
        };
        let outgoing = start(Side::Out)?;
        Ok([outgoing, if self.stats.directed { start(Side::In)? } else { outgoing }])
    }

    fn count_isolated(&self, rt: &Runtime) -> Result<usize> {
        self.count_in_degrees(rt).map(|it| it.1)
    }

    fn unloaded_bytes(&self) -> PartBytes {
        let Stats { vertices, arcs, directed, weights: kind, .. } = self.stats;
        let unless = |is_there: bool, bytes: usize| if is_there { 0 } else { bytes as u64 };
        let side = 8 * (vertices + 1) + size_of::<VertexId>() * arcs;
        let mut bytes = PartBytes {
            incoming: unless(!directed || self.incoming.is_loaded(), side),
            ..PartBytes::default()
        };
        if let Parts::Stored { file, outgoing, weights, ids, .. } = &self.parts {
            bytes.outgoing = unless(outgoing.is_loaded(), side);
            bytes.weights = unless(weights.is_loaded(), kind.map_or(0, |it| it.bytes() * arcs));
            bytes.ids = unless(ids.is_loaded(), file.id_bytes());
        }
        bytes
    }

    fn lasting_offsets(&self, rt: &Runtime) -> Result<Offsets> {
        let offsets = self.out_offsets(rt)?;
        match (self.residence(), offsets.as_slice()) {
            (Residence::Mapped, starts) => {
                Ok(Offsets::new(rt.array_from(starts.len(), |vertex| starts[vertex])?))
            }
            _ => Ok(offsets.clone()),
        }
    }

    fn raw(&self, rt: &Runtime, folder: &Path) -> Result<RawGraph> {
        match self.file() {
            Some(file) => file.raw(),
            None => self.to_nameless_file(rt, folder)?.raw(),
        }
    }

    fn entries(&self, rt: &Runtime) -> Result<Entries<'_>> {
        Entries::of(rt, self)
    }

    fn may_lack_entries(&self) -> bool {
        self.origin.may_lack_entries
    }

    fn default_of(&self, algorithm: &str, option: &str) -> Option<&str> {
        self.origin.defaults.get(algorithm, option)
    }

    fn default_scratch(&self) -> PathBuf {
        default_folder(self.sources.first().map(PathBuf::as_path))
    }

    fn list_reader(
        &self,
        rt: &Runtime,
        is_incoming: bool,
        with_weights: bool,
    ) -> Result<ListReader<'_>> {
        let (stats, unloaded) = (self.stats(), self.unloaded_bytes());
        with_weights.then(|| self.check_weights()).transpose()?;
        let (is_incoming, kind) =
            (is_incoming && stats.directed, stats.weights.filter(|_| with_weights));
        let missing = if is_incoming {
            unloaded.incoming
        } else {
            unloaded.outgoing + kind.map_or(0, |_| unloaded.weights)
        };
        let is_too_large = rt.memory().for_edges(2 * stats.vertices).outgrows_dram(2 * missing);
        let Some(file) =
            self.file().filter(|file| missing > 0 && is_too_large && !file.is_mapped())
        else {
            let weights = if kind.is_some() { self.weights(rt)? } else { None };
            let edges = if is_incoming { self.incoming(rt)? } else { self.outgoing(rt)? };
            return Ok(ListReader::resident(rt, edges, weights));
        };
        ListReader::stored(rt, file, if is_incoming { Side::In } else { Side::Out }, kind)
    }
}
