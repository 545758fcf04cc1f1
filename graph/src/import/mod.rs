//! From any input to a `.tg`, in whatever memory there is.
//!
//! A graph that fits is built in memory. A larger one is sorted on scratch files and written as it
//! is merged. Both ways give the same bytes.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use tiergraph_runtime::{Affording, Runtime};

use crate::build::Entry;
use crate::load::Open;
use crate::read::Opened;
use crate::scratch::{LEAST_ROOM, Workspace};
use crate::stored::NewFile;
use crate::unsorted::{builders, building_bytes};
use crate::{
    Entries, Error, ErrorExt, Graph, Imported, LoadOptions, Replacement, Result, Stats, VertexId,
    WeightType, external, refuse_overwriting,
};

/// Reordering in memory takes up to so many times the bytes of the graph, beside those and beside
/// what its workers take.
const REORDERING_FACTOR: u64 = 6;

pub(crate) fn room_to_import(rt: &Runtime) -> Result<usize> {
    let refusal = || Error::too_little_memory(&rt.memory(), "importing", LEAST_ROOM as u64);
    Some(rt.memory().room() as usize).filter(|&room| room >= LEAST_ROOM).ok_or_else(refusal)
}

/// A place that cannot be written is better found now than after a long read.
fn workspace_for(
    rt: &Runtime,
    room: usize,
    output: &Path,
    options: &LoadOptions,
) -> Result<Workspace> {
    let beside: PathBuf = Replacement::begin(output)?.folder().to_owned();
    let folders = if options.scratch.is_empty() { &[beside][..] } else { &options.scratch };
    Workspace::spilling(rt, room, folders)
}

fn with_traffic(mut imported: Imported, workspace: &Workspace) -> Imported {
    let (read, written) = workspace.traffic();
    (imported.bytes_read, imported.scratch_bytes) = (imported.bytes_read + read, written);
    imported
}

pub(crate) fn reorder_within(
    rt: &Runtime,
    room: usize,
    open: &Open<'_>,
    output: &Path,
    options: &LoadOptions,
) -> Result<Imported> {
    let (began, workspace) = (Instant::now(), workspace_for(rt, room, output, options)?);
    let graph = match open(&workspace)? {
        Opened::Unsorted(unsorted) if !unsorted.fits(rt, &workspace) => {
            unsorted.spill(rt, &workspace)?
        }
        opened => Graph::from_opened(rt, opened)?,
    };
    refuse_overwriting(output, &graph.sources)?;
    let (loading, bytes) = (began.elapsed(), graph.bytes(rt)?);
    let needed = (1 + REORDERING_FACTOR) * bytes + building_bytes(rt, room as u64);
    if needed <= room as u64 {
        let _workers = rt.limit_step("sorting", builders(rt, room as u64));
        let reordered = graph.reordered(rt)?;
        let reordering = began.elapsed() - loading;
        drop(graph);
        let imported = reordered.store_as_imported(rt, output, loading)?;
        return Ok(with_traffic(Imported { reordering, ..imported }, &workspace));
    }
    let (origin, bytes_read) = (graph.reordered_origin(), graph.input_bytes);
    let stored = || graph.to_nameless_file(rt, &workspace.folder()).map(Arc::new);
    let file = graph.file().cloned().map_or_else(stored, Ok)?;
    drop(graph);
    let imported = external::reorder(rt, &workspace, &file, origin, NewFile::begin(output)?)?;
    let (reordering, bytes_read) = (began.elapsed() - loading, bytes_read + file.bytes_read());
    Ok(with_traffic(Imported { loading, reordering, bytes_read, ..imported }, &workspace))
}

pub(crate) fn import_within(
    rt: &Runtime,
    room: usize,
    open: &Open<'_>,
    output: &Path,
    options: &LoadOptions,
) -> Result<Imported> {
    let (began, workspace) = (Instant::now(), workspace_for(rt, room, output, options)?);
    let opened = open(&workspace)?;
    if let Opened::Unsorted(unsorted) = &opened {
        refuse_overwriting(output, &unsorted.sources)?;
    }
    let imported = match opened {
        Opened::Stored(file) if file.file_bytes() > room as u64 / 2 => {
            refuse_overwriting(output, &[&file.path])?;
            external::copy(rt, &workspace, &Arc::from(file), NewFile::begin(output)?)?
        }
        Opened::Unsorted(unsorted) if !unsorted.fits(rt, &workspace) => {
            external::store(rt, &workspace, *unsorted, NewFile::begin(output)?, began.elapsed())?
        }
        opened => {
            let graph = Graph::from_opened(rt, opened)?;
            let loading = began.elapsed();
            graph.store_as_imported(rt, output, loading)?
        }
    };
    Ok(with_traffic(imported, &workspace))
}

impl Graph {
    /// About the bytes of all its parts.
    fn bytes(&self, rt: &Runtime) -> Result<u64> {
        if let Some(file) = self.file() {
            return Ok(file.file_bytes());
        }
        let Stats { vertices, arcs, directed, weights, .. } = *self.stats();
        let side = 8 * vertices + size_of::<VertexId>() * arcs;
        let others = (8 + self.ids(rt)?.mean_text()) * vertices
            + weights.map_or(0, WeightType::bytes) * arcs
            + size_of::<Entry>() * Entries::of(rt, self)?.len();
        Ok(((side << usize::from(directed)) + others) as u64)
    }

    pub(crate) fn store_as_imported(
        &self,
        rt: &Runtime,
        path: &Path,
        loading: Duration,
    ) -> Result<Imported> {
        Ok(Imported {
            file_bytes: self.store(rt, path)?,
            stats: self.stats().clone(),
            origin: self.origin().clone(),
            bytes_read: self.bytes_read(),
            scratch_bytes: 0,
            loading,
            reordering: Duration::ZERO,
        })
    }
}

#[cfg(test)]
mod tests;
