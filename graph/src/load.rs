//! From the name of a graph to the graph.

use std::path::Path;

use tiergraph_runtime::Runtime;

use crate::generate::Generator;
use crate::stored::not_mappable;
use crate::{Error, Graph, Result, build, read};

/// How to read a graph.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Read each edge as going both ways, whatever the format says.
    pub undirected: bool,
    /// Ignore the weights, so that each edge weighs 1.
    pub no_weights: bool,
    /// The seed of a generator.
    pub seed: u64,
    /// Whether the edges of a stored graph are copied, or used in place.
    pub residence: Residence,
}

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

    /// As [`Graph::load`], with options. Several names must be edge lists, and make one graph.
    pub fn load_with(
        rt: &Runtime,
        names: &[impl AsRef<Path>],
        options: &LoadOptions,
    ) -> Result<Self> {
        let paths: Vec<&Path> = names.iter().map(AsRef::as_ref).collect();
        let generator = match paths[..] {
            [] => return Err(Error::invalid(Path::new("graph"), None, "no input was named")),
            [name] => Generator::parse(name)?,
            _ => None,
        };
        let mut graph = match generator {
            Some(_) if options.residence == Residence::Mapped => {
                return Err(not_mappable(paths[0]));
            }
            Some(generator) => generator.run(rt, options)?,
            None => read::read(rt, &paths, options)?,
        };
        if graph.file().is_none() {
            graph.input_bytes =
                paths.iter().filter_map(|it| it.metadata().ok()).map(|it| it.len()).sum();
        }
        if !(options.undirected && graph.stats().directed) {
            return Ok(graph);
        }
        let built = build::mirror(rt, graph.outgoing(rt)?, graph.weights(rt)?)?;
        let (format, input_bytes) = (graph.origin().format.clone(), graph.bytes_read());
        let mut mirrored = Self::resident(rt, built, false, graph.into_ids(rt)?, format)?;
        mirrored.input_bytes = input_bytes;
        Ok(mirrored)
    }
}
