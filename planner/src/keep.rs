//! The subgraph on the vertices that an algorithm or a file chooses.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use tiergraph_algorithms::catalog::Context;
use tiergraph_algorithms::cc::{Cc, Components};
use tiergraph_algorithms::kcore::Kcore;
use tiergraph_algorithms::scc::Scc;
use tiergraph_algorithms::{Error, Result};
use tiergraph_graph::{
    Graph, GraphExt, Imported, Listing, LoadOptions, Residence, Source, Subgraph, VertexId, paths,
};
use tiergraph_runtime::Runtime;

use crate::{Plan, Task};

/// The vertices that are kept of a graph, with their ids and the edges between them. Neither the graph nor its
/// subgraph need fit in memory.
///
/// ```
/// # use tiergraph_planner::Keep;
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let core = Keep::Core(8).load(&rt, &["kron:10"], &Default::default())?;
/// assert!(core.vertex_count() < 1024 && core.stats().mean_degree() >= 8.0);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keep {
    /// The largest weakly connected component, or of several the first.
    LargestCc,
    /// The same of the strongly connected ones.
    LargestScc,
    /// The core in which each vertex has so many neighbours.
    Core(u64),
    /// Those whose ids a file lists, each on a line.
    Listed(PathBuf),
}

impl FromStr for Keep {
    type Err = Error;

    /// `largest-cc`, `largest-scc`, `core:K`, or else the name of a file.
    fn from_str(text: &str) -> Result<Self> {
        Ok(match (text, text.strip_prefix("core:")) {
            ("largest-cc", _) => Self::LargestCc,
            ("largest-scc", _) => Self::LargestScc,
            (_, Some(k)) => {
                Self::Core(k.parse().or(Err(Error::Option("the K of core:K is a whole number")))?)
            }
            (path, None) => Self::Listed(path.into()),
        })
    }
}

impl fmt::Display for Keep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LargestCc => "largest-cc".fmt(f),
            Self::LargestScc => "largest-scc".fmt(f),
            Self::Core(k) => write!(f, "core:{k}"),
            Self::Listed(path) => path.display().fmt(f),
        }
    }
}

impl Keep {
    /// As [`Graph::load_with`], for these vertices.
    pub fn load(
        &self,
        rt: &Runtime,
        names: &[impl AsRef<Path>],
        options: &LoadOptions,
    ) -> Result<Graph> {
        Kept::By(self.clone()).load(rt, Source::Named(&paths(names)), options)
    }

    /// As [`Graph::import`] for these vertices, or as [`Graph::import_reordered`] if it is to `reorder`.
    pub fn import(
        &self,
        rt: &Runtime,
        names: &[impl AsRef<Path>],
        output: impl AsRef<Path>,
        options: &LoadOptions,
        reorder: bool,
    ) -> Result<Imported> {
        let kept = Kept::By(self.clone());
        kept.import(rt, Source::Named(&paths(names)), output.as_ref(), options, reorder)
    }
}

/// The vertices that a front keeps of any source.
#[derive(Clone)]
pub enum Kept {
    /// Every one.
    All,
    /// Those that this chooses.
    By(Keep),
    /// Those whose ids are listed.
    Listed(Listing),
}

type IsKept = Box<dyn Fn(VertexId) -> bool + Sync>;

impl Kept {
    /// As [`Source::load`], for these vertices.
    pub fn load(&self, rt: &Runtime, source: Source<'_>, options: &LoadOptions) -> Result<Graph> {
        Ok(match self {
            Self::All => source.load(rt, options)?,
            _ if options.residence == Residence::Mapped => {
                return Err(Error::Option("a subgraph must be imported before it can be mapped"));
            }
            _ => self.subgraph(rt, source, options)?.load(rt, options)?,
        })
    }

    /// As [`Source::import`], for these vertices.
    pub fn import(
        &self,
        rt: &Runtime,
        source: Source<'_>,
        output: &Path,
        options: &LoadOptions,
        reorder: bool,
    ) -> Result<Imported> {
        Ok(match self {
            Self::All => source.import(rt, output, options, reorder)?,
            _ => self.subgraph(rt, source, options)?.import(rt, output, options, reorder)?,
        })
    }

    fn subgraph(
        &self,
        rt: &Runtime,
        source: Source<'_>,
        options: &LoadOptions,
    ) -> Result<Subgraph> {
        let mut stored = options.clone();
        stored.residence = Residence::Storage;
        let graph = source.load(rt, &stored)?;
        let (which, is_kept): (String, IsKept) = match self {
            Self::All => ("all".to_owned(), Box::new(|_| true)),
            Self::By(keep) => (keep.to_string(), keep.choose(rt, &graph, options)?),
            Self::Listed(listing) => {
                ("those listed".to_owned(), listed(rt, &graph, listing, options)?)
            }
        };
        graph.evict();
        Ok(Subgraph::new(rt, graph, (&which, options), is_kept)?)
    }
}

impl Keep {
    fn choose(&self, rt: &Runtime, graph: &Graph, options: &LoadOptions) -> Result<IsKept> {
        match self {
            Self::LargestCc => in_largest(rt, solve(rt, graph, &Cc::default(), options)?),
            Self::LargestScc => in_largest(rt, solve(rt, graph, &Scc::default(), options)?),
            &Self::Core(k) => {
                let mut kcore = Kcore::default();
                kcore.k = Some(k);
                let cores = solve(rt, graph, &kcore, options)?;
                Ok(Box::new(move |vertex| cores.get(vertex) > 0))
            }
            Self::Listed(path) => listed(rt, graph, &Listing::File(path.clone()), options),
        }
    }
}

fn listed(rt: &Runtime, graph: &Graph, listing: &Listing, options: &LoadOptions) -> Result<IsKept> {
    let context = Context { rt, graph, seed: 0, scratch: &options.scratch, output: None };
    context.place_ids()?;
    let values = context.read_input(|memory| graph.read_ids(rt, listing, memory))?;
    Ok(Box::new(move |vertex| !values[vertex as usize].is_nan()))
}

fn solve<T: Task>(
    rt: &Runtime,
    graph: &Graph,
    task: &T,
    options: &LoadOptions,
) -> Result<T::Output> {
    let mut plan = crate::PlanOptions::default();
    plan.engine_options.scratch = options.scratch.clone();
    Plan::with_options(rt, graph, task, &plan)?.run()
}

fn in_largest(rt: &Runtime, components: Components) -> Result<IsKept> {
    let first = components.largest(rt)?;
    Ok(Box::new(move |vertex| components.labels()[vertex as usize] == first))
}
