//! What a problem is posed on, and the parts of results that several problems share.

use std::path::PathBuf;

use tiergraph_alloc::{HUGE_PAGE, LargeArray, MOST_CPUS, Memory, Windowing, window_bytes};
use tiergraph_graph::{Graph, GraphExt, OutputFormat, VertexId};
use tiergraph_outofcore::Share;
use tiergraph_runtime::{Affording, Runtime};

use super::value::Value;
use crate::{Result, record};

/// An input that would take more than this fraction of the memory is kept in files.
const INPUT_DIVISOR: u64 = 8;
/// The vertices that a result lists.
const TOP: usize = 5;

/// A graph, and the options that all problems share.
#[derive(Clone, Copy, Debug)]
pub struct Context<'a> {
    /// The runtime.
    pub rt: &'a Runtime,
    /// The graph.
    pub graph: &'a Graph,
    /// The seed of whatever is sampled.
    pub seed: u64,
    /// The folders for temporary files.
    pub scratch: &'a [PathBuf],
    /// How each vertex's result will be written, if it will.
    pub output: Option<OutputFormat>,
}

impl Context<'_> {
    /// The least that stays resident of an input that is kept in files.
    pub fn window_bytes(&self) -> u64 {
        2 * window_bytes(self.rt.fewest_workers())
    }

    /// The folder for an input of `bytes`, if it is too large for memory.
    pub fn folder_for(&self, bytes: u64) -> Option<PathBuf> {
        let room = self.rt.memory().room();
        let is_large = bytes > self.window_bytes().min(room / 2).max(room / INPUT_DIVISOR);
        let folder = self.scratch.first().cloned();
        is_large.then(|| folder.unwrap_or_else(|| self.graph.default_scratch()))
    }

    /// Keeps the graph's ids in files if they are too large for memory, and says whether they are.
    pub fn place_ids(&self) -> Result<bool> {
        let folder = self.folder_for(self.graph.unloaded_bytes().ids);
        folder.iter().try_for_each(|folder| self.graph.keep_ids_in_files(self.rt, folder))?;
        Ok(folder.is_some())
    }

    /// What the inputs that are in files now could take of a budget that leaves `room`. A larger
    /// budget may keep them in memory.
    pub fn input_bytes_within(&self, room: u64) -> u64 {
        let bytes = self.rt.memory().resident_bytes(MOST_CPUS);
        // There are two at most: the ids and a vector.
        let most = 2 * self.window_bytes().max((room + bytes) / INPUT_DIVISOR);
        if bytes <= most { bytes + bytes.min(2 * HUGE_PAGE as u64) } else { 0 }
    }

    /// Has `read` make an array with a number for each vertex, in files if it is too large for memory.
    pub fn read_input(
        &self,
        read: impl FnOnce(&Memory) -> tiergraph_graph::Result<LargeArray<f64>>,
    ) -> Result<LargeArray<f64>> {
        let folder = self.folder_for(8 * self.graph.vertex_count() as u64);
        let _workers = folder.is_some().then(|| self.rt.afford("reading the vector", window_bytes));
        let memory = self.rt.memory();
        Ok(read(&folder.map_or(Ok(memory.clone()), |folder| memory.windowed(&folder))?)?)
    }

    /// The ids of `vertices`.
    pub(crate) fn ids(&self, vertices: &[VertexId]) -> Result<Value> {
        let ids = self.graph.ids(self.rt)?;
        Ok(vertices.iter().map(|&vertex| Value::from(ids.get(vertex))).collect())
    }

    /// The id of `source`, or of its default.
    pub(crate) fn source(&self, source: Option<VertexId>) -> Result<Value> {
        Ok(self.graph.ids(self.rt)?.get(source.unwrap_or(self.graph.stats().hub)).into())
    }

    /// The vertices of greatest score, and among equals the first. Each rank knows those of its `share`.
    pub(crate) fn top(
        &self,
        share: &Share,
        score: impl Fn(VertexId) -> f64 + Sync,
    ) -> Result<Value> {
        let rt = self.rt;
        let offer = |best: &mut Vec<(f64, VertexId)>, (score, vertex): (f64, VertexId)| {
            let is_before = |other: &(f64, VertexId)| (other.0, vertex) > (score, other.1);
            if !best.get(TOP - 1).is_some_and(is_before) {
                best.insert(best.partition_point(is_before), (score, vertex));
                best.truncate(TOP);
            }
        };
        let (mut found, mut best) = (rt.per_worker(Vec::new), Vec::new());
        rt.do_blocks_with("top", share.range(), &mut found, |best, block| {
            block.for_each(|vertex| offer(best, (score(vertex as VertexId), vertex as VertexId)));
        })?;
        found.into_values().flatten().for_each(|entry| offer(&mut best, entry));
        let (mut own, none) = ([[u64::MAX; 2]; TOP], [u64::MAX; 2]);
        own.iter_mut()
            .zip(best.drain(..))
            .for_each(|(slot, it)| *slot = [it.0.to_bits(), it.1 as usize as u64]);
        for [score, vertex] in share.ranks.all_gather(&own)?.into_iter().filter(|&it| it != none) {
            offer(&mut best, (f64::from_bits(score), vertex as VertexId));
        }
        let ids = self.graph.ids(rt)?;
        Ok(best.into_iter().map(|(score, it)| record!("id": ids.get(it), "value": score)).collect())
    }
}
