//! From the name of a graph to the graph.

use std::path::Path;

use tiergraph_runtime::Runtime;

use crate::draft::Draft;
use crate::generate::Generator;
use crate::read::{self, Weighing};
use crate::scratch::Workspace;
use crate::stored::{StoredFile, not_mappable};
use crate::{Error, Graph, LoadOptions, Result, build};

/// Where a graph's edges are while it is used. The names are those of the engines.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    strum::Display,
    strum::EnumString,
    strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Residence {
    /// Mapped if the file is on DAX and too large for DRAM, and otherwise in memory.
    #[default]
    Auto,
    /// Copied to the tier for edges.
    Memory,
    /// In the stored file itself: on persistent memory, or in the page cache. See
    /// [`Graph::guard`].
    Mapped,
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
        let workspace = Workspace::in_memory(rt, &options.scratch);
        open(rt, &workspace, &names, options, Weighing::Later)?.into_graph(rt, options)
    }
}

/// What some names stand for.
pub(crate) enum Opened {
    Stored(StoredFile),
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
    pub(crate) fn into_graph(self, rt: &Runtime, options: &LoadOptions) -> Result<Graph> {
        let graph = match self {
            Self::Draft(draft) => return draft.build(rt),
            Self::Stored(file) => Graph::stored(file),
        };
        if !(options.undirected && graph.stats().directed) {
            return Ok(graph);
        }
        let (mut built, origin) =
            (build::mirror(rt, graph.outgoing(rt)?, graph.weights(rt)?)?, graph.origin().clone());
        built.loops_dropped += origin.loops_dropped;
        built.repeats_merged += origin.repeats_merged;
        let (input_bytes, sources) = (graph.bytes_read(), graph.sources.clone());
        let mut mirrored = Graph::resident(rt, built, false, graph.into_ids(rt)?, origin.format)?;
        (mirrored.input_bytes, mirrored.sources) = (input_bytes, sources);
        Ok(mirrored)
    }
}
