//! What a graph's statistics say of the levels of a search in it.

use tiergraph_graph::Graph;

/// Whether a search may spread so fast that some level holds much of the graph. In a planar graph
/// the diameter is about the root of the size, and no level does.
pub(crate) fn may_have_wide_levels(graph: &Graph) -> bool {
    graph.stats().diameter.saturating_pow(2) < graph.vertex_count()
}

/// Whether the diameter is below the cube root of the size, which that of a mesh is not.
pub(crate) fn is_shallow(graph: &Graph) -> bool {
    graph.stats().diameter.saturating_pow(3) < graph.vertex_count()
}

/// Whether some level is also likely to hold much of the graph.
pub(crate) fn has_wide_levels(graph: &Graph) -> bool {
    may_have_wide_levels(graph) && (graph.stats().is_skewed() || is_shallow(graph))
}
