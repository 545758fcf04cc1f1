//! A flood fill from each vertex that has no label yet, in order.

use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::Runtime;

use crate::Result;
use crate::error::compare;
use crate::neighbors::Neighbors;
use crate::queue::Queue;

pub(super) fn verify(rt: &Runtime, graph: &Graph, labels: &[VertexId]) -> Result<()> {
    let mut neighbors = Neighbors::new(rt, graph)?;
    let mut expected = rt.memory().zeroed(graph.vertex_count())?;
    expected.fill(VertexId::MAX);
    let mut queue = Queue::new(rt, graph)?;
    for first in 0..graph.vertex_count() as VertexId {
        if expected[first as usize] == VertexId::MAX {
            expected[first as usize] = first;
            queue.push(first);
        }
        while let Some(vertex) = queue.pop() {
            for next in neighbors.of(vertex)? {
                if expected[next] == VertexId::MAX {
                    expected[next] = first;
                    queue.push(next as VertexId);
                }
            }
        }
    }
    compare(rt, graph, |vertex| labels.get(vertex as usize), |vertex| expected.get(vertex as usize))
}

#[test]
fn split_and_merged_components_are_rejected() {
    use crate::test_graph::{array, assert_rejects};

    assert_rejects::<tiergraph_alloc::LargeArray<VertexId>>(
        |rt, _| array(rt, [0, 0, 0, 0, 4, 4, 6]),
        |rt, graph, answer| verify(rt, graph, answer),
        &[|answer| answer[3] = 3, |answer| answer[6] = 4],
    );
}
