//! What the verifiers' tests share.

use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::Runtime;

use crate::{Error, Problem};

/// A directed triangle with a tail, a pair that it cannot reach, and an isolated vertex.
const EDGES: [(VertexId, VertexId, f64); 6] =
    [(0, 1, 1.0), (0, 2, 5.0), (1, 2, 2.0), (2, 3, 1.0), (4, 5, 0.0), (5, 4, 0.0)];

/// Checks that the verifier accepts the right answer, and rejects it after each change in `spoil`.
pub(crate) fn assert_rejects<P: Problem>(problem: &P, spoil: &[fn(&mut P::Answer)]) {
    let rt = Runtime::with_threads(1).unwrap();
    let graph = Graph::from_edges(&rt, 7, true, &EDGES).unwrap();
    for (number, spoil) in spoil.iter().enumerate() {
        let mut answer = problem.solve(&rt, &graph).unwrap();
        problem.verify(&rt, &graph, &answer).unwrap();
        spoil(&mut answer);
        let verdict = problem.verify(&rt, &graph, &answer);
        assert!(matches!(verdict, Err(Error::Wrong(_))), "change {number}: {verdict:?}");
    }
}
