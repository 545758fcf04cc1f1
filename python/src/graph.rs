//! Loading, storing and exporting a graph.

use std::os::fd::IntoRawFd;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use tiergraph_algorithms::catalog::{Context, record};
use tiergraph_alloc::Accounting;
use tiergraph_cli::commands::{format_to_export, losses};
use tiergraph_graph::{
    self as graph, LoadOptions, Origin, Residence, Source, from_stored_bytes, stored_copy,
};
use tiergraph_planner::{EngineName, Observer};

use crate::arrays::IdArrays;
use crate::errors::{Fault, worded};
use crate::input::{Graph, Input};
use crate::keywords::Options;
use crate::summary::to_python;
use crate::work::{Work, perform};

impl Work {
    /// The graph of `input`, as the keywords shape it.
    pub(crate) fn load(&self, input: &Input, options: &LoadOptions) -> Result<graph::Graph, Fault> {
        self.show("loading");
        let graph = input.with(|source| self.options.kept().load(&self.rt, source, options))?;
        self.warn_of(input, graph.origin());
        Ok(graph)
    }

    /// A graph has warned of how it was read when it was loaded.
    fn warn_of(&self, input: &Input, origin: &Origin) {
        let is_new = !matches!(input, Input::Graph(_));
        origin.warnings.iter().filter(|_| is_new).for_each(|it| self.warn(it));
    }

    pub(crate) fn context<'a>(&'a self, graph: &'a graph::Graph) -> Context<'a> {
        let read = &self.options.read;
        Context { rt: &self.rt, graph, seed: read.seed, scratch: read.scratch(), output: None }
    }
}

/// Under a budget, a tier for the edges or an engine that reads a file, a graph waits in one. Each
/// call then starts with nothing in memory, as a command does.
#[pyfunction]
pub(crate) fn load(
    input: Input,
    keywords: &Bound<'_, PyDict>,
    watcher: &Bound<'_, PyAny>,
) -> PyResult<Graph> {
    perform(watcher, Options::of(keywords)?, move |work| {
        let mut options = work.options.loading();
        let is_in_memory = [EngineName::Auto, EngineName::MEMORY].contains(&work.options.engine())
            && work.rt.memory().has_defaults();
        options.residence = if is_in_memory { Residence::Auto } else { Residence::Storage };
        work.load(&input, &options).map(Graph)
    })
}

/// Stores the graph of `input` at `path`.
#[pyfunction]
pub(crate) fn save(
    input: Input,
    path: PathBuf,
    reorder: bool,
    keywords: &Bound<'_, PyDict>,
    watcher: &Bound<'_, PyAny>,
) -> PyResult<()> {
    perform(watcher, Options::of(keywords)?, move |work| {
        work.show("saving");
        let (kept, options) = (work.options.kept(), work.options.loading());
        let imported =
            input.with(|source| kept.import(&work.rt, source, &path, &options, reorder))?;
        work.warn_of(&input, &imported.origin);
        Ok(())
    })
}

impl Graph {
    /// Does `task` on the graph, which keeps nothing of it that a budget has counted.
    fn perform<T: Send + 'static>(
        graph: Py<Self>,
        keywords: &Bound<'_, PyDict>,
        watcher: &Bound<'_, PyAny>,
        task: impl FnOnce(&Work, &graph::Graph) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        perform(watcher, Options::of(keywords)?, move |work| {
            task(work, &Source::Graph(&graph.get().0).load(&work.rt, &work.options.loading())?)
        })
    }
}

#[pymethods]
impl Graph {
    /// Its counts, and how it was read.
    fn info<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let (stats, origin) = (self.0.stats(), self.0.origin());
        let info = record!(
            "vertices": stats.vertices,
            "edges": stats.edges(),
            "directed": stats.directed,
            "weights": stats.weights.map(|kind| kind.to_string()),
            "max_degree": stats.max_degree,
            "estimated_diameter": stats.diameter,
            "format": worded(&origin.format, origin.remedy()),
            "loops_dropped": origin.loops_dropped,
            "repeats_merged": origin.repeats_merged,
        );
        to_python(py, &info, None)
    }

    fn ids(
        graph: Py<Self>,
        keywords: &Bound<'_, PyDict>,
        watcher: &Bound<'_, PyAny>,
    ) -> PyResult<IdArrays> {
        Self::perform(graph, keywords, watcher, |work, graph| IdArrays::of(&work.context(graph)))
    }

    /// Returns what the format does not keep.
    fn export(
        graph: Py<Self>,
        path: PathBuf,
        format: Option<&str>,
        keywords: &Bound<'_, PyDict>,
        watcher: &Bound<'_, PyAny>,
    ) -> PyResult<Vec<String>> {
        let named = format
            .map(tiergraph_cli::options::format)
            .transpose()
            .map_err(PyValueError::new_err)?;
        let format = format_to_export(named, &path).map_err(|all| {
            PyValueError::new_err(format!(
                "{}: the extension, or format=, must be one of {all}",
                path.display()
            ))
        })?;
        Self::perform(graph, keywords, watcher, move |work, graph| {
            work.show("exporting");
            graph.export(&work.rt, &path, format)?;
            Ok(losses(&work.rt, graph, format)?)
        })
    }

    /// The descriptor of a stored copy, which the caller must close.
    fn stored(
        graph: Py<Self>,
        keywords: &Bound<'_, PyDict>,
        watcher: &Bound<'_, PyAny>,
    ) -> PyResult<i32> {
        let file = Self::perform(graph, keywords, watcher, |work, graph| {
            Ok(stored_copy(&work.rt, graph)?)
        })?;
        Ok(file.into_raw_fd())
    }

    /// The graph that the `bytes` of a stored one hold.
    #[staticmethod]
    fn of_stored(
        bytes: PyBackedBytes,
        keywords: &Bound<'_, PyDict>,
        watcher: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        perform(watcher, Options::of(keywords)?, move |work| {
            Ok(Self(from_stored_bytes(&work.rt, &bytes, &work.options.loading())?))
        })
    }
}
