//! From the edges that a reader gives to a graph, in memory or in a temporary file.

use std::mem;
use std::path::Path;
use std::time::Duration;

use tiergraph_alloc::{Accounting, LargeArray, Memory, Placing};
use tiergraph_runtime::Runtime;

use crate::read::{Listing, Opened};
use crate::scratch::{LEAST_ROOM, Workspace, default_folder, nameless_file};
use crate::stored::{NewFile, StoredFile};
use crate::unsorted::UnsortedGraph;
use crate::{Error, ErrorExt, Graph, GraphExt, Imported, LoadOptions, Residence, Result, external};

/// Gives the edges of a graph, within the room of a workspace.
pub(crate) type Open<'a> = dyn Fn(&Workspace) -> Result<Opened> + 'a;

impl Graph {
    /// Loads what `open` gives, whose first input has this `name`.
    pub(crate) fn load_opened(
        rt: &Runtime,
        name: Option<&Path>,
        options: &LoadOptions,
        open: &Open<'_>,
    ) -> Result<Self> {
        let default = || vec![default_folder(name)];
        let folders = if options.scratch.is_empty() { default() } else { options.scratch.clone() };
        let (memory, is_open) =
            (rt.memory(), !matches!(options.residence, Residence::Memory | Residence::Mapped));
        // With no folder to write to, a graph that fits can still be loaded.
        let may_spill = is_open
            && memory.room() >= LEAST_ROOM as u64
            && (!options.scratch.is_empty() || nameless_file(&folders[0]).is_ok());
        let workspace = match may_spill {
            true => Workspace::spilling(rt, memory.room() as usize, &folders)?,
            false => Workspace::in_memory(rt, &folders),
        };
        let loaded = open(&workspace).and_then(|opened| match opened {
            Opened::Unsorted(unsorted)
                if may_spill && unsorted.needs_storage(rt, &workspace, options) =>
            {
                unsorted.spill(rt, &workspace)
            }
            opened => Self::from_opened(rt, opened),
        });
        match loaded {
            Err(error) if is_open && error.is_over_budget() && workspace.room() < LEAST_ROOM => {
                Err(Error::too_little_memory(&memory, "reading the graph", LEAST_ROOM as u64))
            }
            Ok(graph) if options.residence == Residence::Storage && graph.file().is_none() => {
                let file = graph.to_nameless_file(rt, &folders[0])?;
                Ok(Self {
                    origin: graph.origin,
                    sources: graph.sources,
                    weight_fault: graph.weight_fault,
                    input_bytes: graph.input_bytes,
                    ..Self::stored(file)
                })
            }
            loaded => loaded,
        }
    }

    /// Reads a value for each vertex into an array of `memory`. The file, which may be compressed,
    /// has ids and values, in any format of results, and a vertex that it leaves out has 0.
    /// Or it has just the values of all vertices, in order of id, perhaps as a Matrix Market array.
    pub fn read_vector(
        &self,
        rt: &Runtime,
        path: &Path,
        memory: &Memory,
    ) -> Result<LargeArray<f64>> {
        self.read_values(rt, &Listing::File(path.into()), memory)
    }
}

impl UnsortedGraph {
    fn needs_storage(&self, rt: &Runtime, workspace: &Workspace, options: &LoadOptions) -> bool {
        // A tier that was named for the edges is where they are to be built.
        let is_for_dram = || rt.memory().for_edges(0).outgrows_dram(u64::MAX);
        !self.fits(rt, workspace) && (options.residence == Residence::Storage || is_for_dram())
    }

    /// Sorts the edges into a temporary file, and opens that.
    pub(crate) fn spill(mut self, rt: &Runtime, workspace: &Workspace) -> Result<Graph> {
        let folder = workspace.folder();
        let (new, file) = NewFile::nameless(&folder)?;
        let (sources, weight_fault) = (mem::take(&mut self.sources), self.weight_fault.take());
        let Imported { origin, bytes_read: input_bytes, .. } =
            external::store(rt, workspace, self, new, Duration::ZERO)?;
        workspace.trim_heap();
        let file = StoredFile::open(rt, &folder, file, &LoadOptions::default())?;
        Ok(Graph { origin, sources, weight_fault, input_bytes, ..Graph::stored(file) })
    }
}
