//! What a call takes its graph from.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;
use tiergraph_graph::{self as graph, EdgeFrame, Shape, Source, paths};

use crate::frame::Frame;

/// A frame of edges, and what its ends are.
#[pyclass(frozen, module = "_tiergraph.native")]
pub(crate) struct Edges {
    frame: Arc<dyn graph::Frame>,
    is_table: bool,
    vertices: Option<u64>,
    matrix: Option<[u64; 2]>,
    ids: Option<Arc<dyn graph::Frame>>,
    ends: OnceLock<[usize; 2]>,
}

#[pymethods]
impl Edges {
    /// One of the keywords, or none, says which [`Shape`] it has.
    #[new]
    #[pyo3(signature = (frame, *, is_table = false, vertices = None, matrix = None, ids = None))]
    fn new(
        frame: &Frame,
        is_table: bool,
        vertices: Option<u64>,
        matrix: Option<[u64; 2]>,
        ids: Option<&Frame>,
    ) -> Self {
        let (frame, ids) = (frame.shared(), ids.map(Frame::shared));
        Self { frame, is_table, vertices, matrix, ids, ends: OnceLock::new() }
    }

    /// The columns of the sources and of the targets, once it has been read.
    #[getter]
    fn ends(&self) -> Vec<usize> {
        self.ends.get().into_iter().flatten().copied().collect()
    }
}

impl Edges {
    fn shape(&self) -> Shape<'_> {
        match (self.matrix, &self.ids) {
            (Some(counts), _) => Shape::Matrix(counts),
            (_, Some(ids)) => Shape::Listed(&**ids),
            _ if self.is_table => Shape::Table,
            _ => Shape::Arrays(self.vertices),
        }
    }
}

/// A graph that has been loaded.
#[pyclass(frozen, module = "_tiergraph.native")]
pub(crate) struct Graph(pub(crate) graph::Graph);

#[derive(FromPyObject)]
pub(crate) enum Input {
    Graph(Py<Graph>),
    Edges(Py<Edges>),
    Named(Vec<PathBuf>),
}

impl Input {
    pub(crate) fn names(&self) -> Vec<&Path> {
        if let Self::Named(names) = self { paths(names) } else { Vec::new() }
    }

    /// Has `read` take it as the library's source.
    pub(crate) fn with<T>(&self, read: impl FnOnce(Source<'_>) -> T) -> T {
        match self {
            Self::Graph(graph) => read(Source::Graph(&graph.get().0)),
            Self::Named(names) => read(Source::Named(&paths(names))),
            Self::Edges(edges) => {
                let edges = edges.get();
                let frame = EdgeFrame::new(&*edges.frame, edges.shape());
                let outcome = read(Source::Frame(&frame));
                frame.ends().map(|ends| edges.ends.get_or_init(|| ends));
                outcome
            }
        }
    }
}
