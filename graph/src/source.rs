//! Whatever a graph is loaded or imported from.

use std::path::Path;
use std::sync::Arc;

use tiergraph_runtime::Runtime;

use crate::import::{import_within, reorder_within, room_to_import};
use crate::read::{self, BadWeights, EdgeFrame, Opened};
use crate::scratch::Workspace;
use crate::{Graph, Imported, LoadOptions, Residence, Result, refuse_overwriting};

/// So few rows are built in less time than a scratch file is made.
const FEW_ROWS: usize = 1 << 10;

/// The input of a graph.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// Files, folders or a generator.
    Named(&'a [&'a Path]),
    /// Edges in another program's memory.
    Frame(&'a EdgeFrame<'a>),
    /// Another graph, which takes the options that a stored one does.
    Graph(&'a Graph),
}

impl Source<'_> {
    /// As [`Graph::load_with`]. Where the options change nothing, a graph gives a view.
    pub fn load(self, rt: &Runtime, options: &LoadOptions) -> Result<Graph> {
        let load = |name: Option<&Path>, options: &LoadOptions| {
            let open = |workspace: &_| self.open(rt, workspace, options, BadWeights::Defer);
            Graph::load_opened(rt, name, options, &open)
        };
        match self {
            Self::Named(names) => load(names.first().copied(), options),
            Self::Frame(it)
                if it.frame.rows() <= FEW_ROWS && options.residence == Residence::Auto =>
            {
                load(None, &LoadOptions { residence: Residence::Memory, ..options.clone() })
            }
            Self::Frame(_) => load(None, options),
            Self::Graph(graph) => {
                let mut loaded = match graph.view_for(rt, options)? {
                    Some(view) => view,
                    None => load(graph.sources.first().map(|it| &**it), options)?,
                };
                if !options.reshapes(graph.stats()) {
                    loaded.origin = graph.origin.clone();
                }
                let has_own_weights = !options.for_reading()?.no_weights;
                loaded.weight_fault = graph.weight_fault.clone().filter(|_| has_own_weights);
                loaded.sources = graph.sources.clone();
                Ok(loaded)
            }
        }
    }

    /// As [`Graph::import`], or as [`Graph::import_reordered`] if it is to `reorder`.
    pub fn import(
        self,
        rt: &Runtime,
        output: &Path,
        options: &LoadOptions,
        reorder: bool,
    ) -> Result<Imported> {
        if let Self::Graph(graph) = self {
            refuse_overwriting(output, &graph.sources)?;
            (!options.for_reading()?.no_weights).then(|| graph.check_weights()).transpose()?;
            if let Some(view) =
                graph.view_for(rt, options)?.filter(|it| it.file().is_none() && !reorder)
            {
                return Graph { weight_fault: None, ..view }.store_as_imported(
                    rt,
                    output,
                    Default::default(),
                );
            }
        }
        let import = if reorder { reorder_within } else { import_within };
        let open = |workspace: &_| self.open(rt, workspace, options, BadWeights::Fail);
        import(rt, room_to_import(rt)?, &open, output, options)
    }

    pub(crate) fn open(
        self,
        rt: &Runtime,
        workspace: &Workspace,
        options: &LoadOptions,
        bad_weights: BadWeights,
    ) -> Result<Opened> {
        let reading = &options.for_reading()?;
        let opened = match self {
            Self::Named(names) => read::open(rt, workspace, names, reading, bad_weights)?,
            Self::Frame(edges) => read::open_frame(rt, workspace, edges, reading)?,
            Self::Graph(graph) => {
                let stored = || graph.to_nameless_file(rt, &workspace.folder()).map(Arc::new);
                let file = graph.file().cloned().map_or_else(stored, Ok)?;
                Opened::Stored(file.reopen(rt, reading)?.into())
            }
        };
        opened.reshaped(rt, workspace, options)
    }
}

/// `names` as paths.
pub fn paths(names: &[impl AsRef<Path>]) -> Vec<&Path> {
    names.iter().map(AsRef::as_ref).collect()
}

impl Graph {
    /// Opens a stored graph, reads a file in any supported format (`-` is standard input), or
    /// runs a generator: `kron:SCALE`, `rmat:SCALE`, `urand:SCALE`, `road:SCALE`, `web:SCALE` or
    /// `crawl:SCALE`.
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
        Source::Named(&paths(names)).load(rt, options)
    }

    /// Stores what [`Graph::load_with`] would load as a `.tg` at `output`, which appears whole or
    /// not at all. It need not fit in memory.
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
        Source::Named(&paths(names)).import(rt, output.as_ref(), options, false)
    }

    /// As [`Graph::import`], with the vertices in the order of [`Graph::reordered`].
    pub fn import_reordered(
        rt: &Runtime,
        names: &[impl AsRef<Path>],
        output: impl AsRef<Path>,
        options: &LoadOptions,
    ) -> Result<Imported> {
        Source::Named(&paths(names)).import(rt, output.as_ref(), options, true)
    }
}
