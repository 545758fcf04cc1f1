//! From any input to a `.tg`, in whatever memory there is.
//!
//! A graph that fits is built in memory. A larger one is sorted on scratch files and written as it
//! is merged. Both ways give the same bytes.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tiergraph_runtime::Runtime;

use crate::read::{self, BadWeights, Opened};
use crate::scratch::{LEAST_ROOM, Workspace};
use crate::stored::NewFile;
use crate::{
    Error, ErrorExt, Graph, Imported, LoadOptions, Replacement, Result, external,
    refuse_overwriting,
};

impl Graph {
    /// Stores what [`Graph::load_with`] would load as a `.tg` at `output`, which appears whole or
    /// not at all. Unless the input is itself a `.tg`, it need not fit in memory.
    ///
    /// ```
    /// # use tiergraph_graph::{Graph, LoadOptions};
    /// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
    /// # let folder = tempfile::tempdir()?;
    /// let file = folder.path().join("road.tg");
    /// let imported = Graph::import(&rt, &["road:8"], &file, &LoadOptions::default())?;
    /// assert_eq!(Graph::check(&rt, &file)?.stats(), &imported.stats);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn import(
        rt: &Runtime,
        names: &[impl AsRef<Path>],
        output: impl AsRef<Path>,
        options: &LoadOptions,
    ) -> Result<Imported> {
        let room = rt.memory().room() as usize;
        if room < LEAST_ROOM {
            return Err(Error::too_little_memory(&rt.memory(), "importing", LEAST_ROOM as u64));
        }
        let names: Vec<&Path> = names.iter().map(AsRef::as_ref).collect();
        import_within(rt, room, &names, output.as_ref(), options)
    }
}

fn import_within(
    rt: &Runtime,
    room: usize,
    names: &[&Path],
    output: &Path,
    options: &LoadOptions,
) -> Result<Imported> {
    // A place that cannot be written is better found now than after a long read.
    let beside: PathBuf = Replacement::begin(output)?.folder().to_owned();
    let folders = if options.scratch.is_empty() { &[beside][..] } else { &options.scratch };
    let (began, workspace) = (Instant::now(), Workspace::spilling(rt, room, folders)?);
    let opened = read::open(rt, &workspace, names, options, BadWeights::Fail)?;
    if let Opened::Unsorted(unsorted) = &opened {
        refuse_overwriting(output, &unsorted.sources)?;
    }
    let mut imported = match opened {
        Opened::Unsorted(unsorted) if !unsorted.fits(rt, &workspace) => {
            external::store(rt, &workspace, *unsorted, NewFile::begin(output)?, began.elapsed())?
        }
        opened => {
            let graph = Graph::from_opened(rt, opened)?;
            let loading = began.elapsed();
            graph.store_as_imported(rt, output, loading)?
        }
    };
    let (read, written) = workspace.traffic();
    (imported.bytes_read, imported.scratch_bytes) = (imported.bytes_read + read, written);
    Ok(imported)
}

impl Graph {
    fn store_as_imported(&self, rt: &Runtime, path: &Path, loading: Duration) -> Result<Imported> {
        Ok(Imported {
            file_bytes: self.store(rt, path)?,
            stats: self.stats().clone(),
            origin: self.origin().clone(),
            bytes_read: self.bytes_read(),
            scratch_bytes: 0,
            loading,
        })
    }
}

#[cfg(test)]
mod tests;
