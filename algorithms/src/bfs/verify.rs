//! The textbook search with a queue.

use tiergraph_alloc::LargeVec;
use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::Runtime;

use crate::error::compare;
use crate::{Distance, Distances, Result};

pub(super) fn verify(
    rt: &Runtime,
    graph: &Graph,
    source: VertexId,
    answer: &Distances,
) -> Result<()> {
    let edges = graph.outgoing(rt)?;
    // One more than the depth, so that zero is unreached.
    let mut level = rt.memory().zeroed::<VertexId>(graph.vertex_count())?;
    let (mut queue, mut head) = (LargeVec::new(&rt.memory())?, 0);
    level[source as usize] = 1;
    queue.push(source)?;
    while let Some(&vertex) = queue.get(head) {
        head += 1;
        for &next in edges.neighbors(vertex) {
            if level[next as usize] == 0 {
                level[next as usize] = level[vertex as usize] + 1;
                queue.push(next)?;
            }
        }
    }
    let expected =
        |vertex: VertexId| u64::from(level[vertex as usize]).checked_sub(1).map(Distance::Integer);
    compare(rt, graph, |vertex| answer.get(vertex), expected)?;
    answer.verify_parents(rt, graph, source, None)
}

#[test]
fn wrong_depths_and_parents_are_rejected() {
    crate::test_graph::assert_rejects(
        &super::Bfs { parents: true, ..Default::default() },
        &[
            |answer| answer.set(3, 3),
            |answer| answer.set(3, u8::MAX),
            |answer| answer.set(6, 1),
            |answer| answer.parents.as_mut().unwrap()[2] = 1,
            |answer| answer.parents.as_mut().unwrap()[4] = 5,
        ],
    );
}
