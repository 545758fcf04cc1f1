//! Why there are no distances.

use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::Runtime;

use crate::Error;

pub(crate) const TOO_FAR: Error = Error::Overflow("a distance is too large for 64 bits");

/// The error for the edge between `ends`, whose `weight` is negative.
pub(crate) fn negative_weight(
    rt: &Runtime,
    graph: &Graph,
    ends: [VertexId; 2],
    weight: f64,
) -> Error {
    graph.ids(rt).map_or_else(Error::from, |ids| {
        let [from, to] = ends.map(|vertex| ids.get(vertex).to_string());
        Error::NegativeWeight { from, to, weight }
    })
}
