//! From the name of a graph to the graph.

use std::mem;
use std::path::Path;
use std::time::Duration;

use tiergraph_runtime::Runtime;

use crate::draft::Draft;
use crate::generate::Generator;
use crate::import::external;
use crate::read::{self, Weighing};
use crate::scratch::{LEAST_ROOM, Workspace, default_folder, nameless_file};
use crate::stored::{NewFile, StoredFile, not_mappable};
use crate::{Error, Graph, Imported, LoadOptions, Result};

/// Where a graph's edges are while it is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Residence {
    /// Mapped if the file is on DAX and too large for DRAM. Otherwise in memory, except that an
    /// input that may be too large to sort there is stored first, in a temporary file.
    /// The rules of [`Residence::Mapped`] hold whenever [`Graph::residence`] says so.
    #[default]
    Auto,
    /// Copied to the tier for edges.
    Memory,
    /// In the stored file itself: on persistent memory, or in the page cache.
    ///
    /// No process may write to the file or cut it while the graph lives, since the slices that
    /// the graph hands out are the file's own bytes. Deleting it, or renaming another file over it
    /// as [`Graph::store`] does, is harmless. [`Graph::guard`] says what is detected if the rule
    /// is broken.
    ///
    /// The first mapping installs a handler for SIGBUS, which stays for the life of the process.
    /// It passes any fault outside a mapped graph to the handler that was there before.
    Mapped,
    /// In the stored file, or a temporary one, for an out-of-core engine. A part that is asked
    /// for is still copied to memory.
    Storage,
}

impl Graph {
    /// Opens a stored graph, reads a file in any supported format (`-` is standard input), or
    /// runs a generator: `kron:SCALE`, `rmat:SCALE`, `urand:SCALE`, `road:SCALE` or `web:SCALE`.
    pub fn load(rt: &Runtime, name: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(rt, &[name], &LoadOptions::default())
    }

    /// As [`Graph::load`], with options. Several names, or the files of a folder, are the parts
    /// of one graph.
    pub fn load_with(
        rt: &Runtime,
        names: &[impl AsRef<Path>],
        options: &LoadOptions,
    ) -> Result<Self> {
        let names: Vec<&Path> = names.iter().map(AsRef::as_ref).collect();
        let default = || vec![default_folder(names.first().copied())];
        let folders = if options.scratch.is_empty() { default() } else { options.scratch.clone() };
        let (memory, is_open) =
            (rt.memory(), matches!(options.residence, Residence::Auto | Residence::Storage));
        // With no folder to write to, a graph that fits can still be loaded.
        let may_spill = is_open
            && memory.room() >= LEAST_ROOM as u64
            && (!options.scratch.is_empty() || nameless_file(&folders[0]).is_ok());
        let workspace = match may_spill {
            true => Workspace::spilling(rt, memory.room() as usize, &folders)?,
            false => Workspace::in_memory(rt, &folders),
        };
        let opened = open(rt, &workspace, &names, options, Weighing::Later);
        let loaded = opened.and_then(|opened| match opened {
            Opened::Draft(draft) if may_spill && draft.needs_storage(rt, &workspace, options) => {
                draft.spill(rt, &workspace)
            }
            opened => opened.into_graph(rt),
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
}

impl Draft {
    fn needs_storage(&self, rt: &Runtime, workspace: &Workspace, options: &LoadOptions) -> bool {
        // A tier that was named for the edges is where they are to be built.
        let is_for_dram = || rt.memory().for_edges(0).outgrows_dram(u64::MAX);
        !self.fits(rt, workspace) && (options.residence == Residence::Storage || is_for_dram())
    }

    /// Sorts the edges into a temporary file, and opens that.
    fn spill(mut self, rt: &Runtime, workspace: &Workspace) -> Result<Graph> {
        let folder = workspace.folder();
        let (new, file) = NewFile::nameless(&folder)?;
        let (sources, weight_fault) = (mem::take(&mut self.sources), self.weight_fault.take());
        let Imported { origin, bytes_read: input_bytes, .. } =
            external::store(rt, workspace, self, new, Duration::ZERO)?;
        workspace.tidy();
        let file = StoredFile::open(rt, &folder, file, &LoadOptions::default())?;
        Ok(Graph { origin, sources, weight_fault, input_bytes, ..Graph::stored(file) })
    }
}

/// What some names stand for.
pub(crate) enum Opened {
    Stored(Box<StoredFile>),
    Draft(Box<Draft>),
}

pub(crate) fn open(
    rt: &Runtime,
    workspace: &Workspace,
    names: &[&Path],
    options: &LoadOptions,
    weighing: Weighing,
) -> Result<Opened> {
    let generator = match names {
        [] => return Err(Error::invalid(Path::new("graph"), None, "no input was named")),
        [name] => Generator::parse(name)?,
        _ => None,
    };
    match generator {
        Some(_) if options.residence == Residence::Mapped => Err(not_mappable(names[0])),
        Some(generator) => Ok(Opened::Draft(generator.draft(options).into())),
        None => read::read(rt, workspace, names, options, weighing),
    }
}

impl Opened {
    pub(crate) fn into_graph(self, rt: &Runtime) -> Result<Graph> {
        match self {
            Self::Draft(draft) => draft.build(rt),
            Self::Stored(file) => Ok(Graph::stored(*file)),
        }
    }
}
