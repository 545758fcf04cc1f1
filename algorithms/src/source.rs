//! Where a search starts.

use tiergraph_graph::{Graph, VertexId};

use crate::Result;

/// `source` or its default, if the graph has it.
pub(crate) fn source_of(graph: &Graph, source: Option<VertexId>) -> Result<VertexId> {
    let source = source.unwrap_or(graph.stats().hub);
    Ok(graph.check_vertex(source).map(|()| source)?)
}
