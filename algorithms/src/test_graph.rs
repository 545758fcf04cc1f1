//! What the verifiers' tests share. They make their answers without `Problem::solve`, which would
//! compile every engine for every program a second time.

use tiergraph_alloc::{LargeArray, Pod};
use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::Runtime;

use crate::{Error, Result};

/// A directed triangle with a tail, a pair that it cannot reach, and an isolated vertex.
const EDGES: [(VertexId, VertexId, f64); 6] =
    [(0, 1, 1.0), (0, 2, 5.0), (1, 2, 2.0), (2, 3, 1.0), (4, 5, 0.0), (5, 4, 0.0)];

/// An array of one value for each vertex of the graph.
pub(crate) fn array<T: Pod + Send + Sync>(rt: &Runtime, values: [T; 7]) -> LargeArray<T> {
    rt.array_from(values.len(), |vertex| values[vertex]).unwrap()
}

/// Checks that `verify` accepts the `right` answer, and rejects it after each of `changes`.
pub(crate) fn assert_rejects<A>(
    right: impl Fn(&Runtime, &Graph) -> A,
    verify: impl Fn(&Runtime, &Graph, &A) -> Result<()>,
    changes: &[fn(&mut A)],
) {
    let rt = Runtime::with_threads(1).unwrap();
    let graph = Graph::from_edges(&rt, 7, true, &EDGES).unwrap();
    for (number, change) in changes.iter().enumerate() {
        let mut answer = right(&rt, &graph);
        verify(&rt, &graph, &answer).unwrap();
        change(&mut answer);
        let verdict = verify(&rt, &graph, &answer);
        assert!(matches!(verdict, Err(Error::Wrong(_))), "change {number}: {verdict:?}");
    }
}
