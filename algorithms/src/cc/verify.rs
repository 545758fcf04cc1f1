//! A flood fill from each vertex that has no label yet, in order.

use tiergraph_alloc::LargeVec;
use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::Runtime;

use crate::Result;
use crate::error::compare;

pub(super) fn verify(rt: &Runtime, graph: &Graph, labels: &[VertexId]) -> Result<()> {
    let sides = [graph.outgoing(rt)?, graph.incoming(rt)?];
    let sides = &sides[..1 + usize::from(graph.stats().directed)];
    let mut expected = rt.memory().zeroed(graph.vertex_count())?;
    expected.fill(VertexId::MAX);
    let (mut queue, mut head) = (LargeVec::new(&rt.memory())?, 0);
    for first in sides[0].vertices() {
        if expected[first as usize] == VertexId::MAX {
            expected[first as usize] = first;
            queue.push(first)?;
        }
        while let Some(&vertex) = queue.get(head) {
            head += 1;
            for &next in sides.iter().flat_map(|edges| edges.neighbors(vertex)) {
                if expected[next as usize] == VertexId::MAX {
                    expected[next as usize] = first;
                    queue.push(next)?;
                }
            }
        }
    }
    compare(rt, graph, |vertex| labels.get(vertex as usize), |vertex| expected.get(vertex as usize))
}

#[test]
fn split_and_merged_components_are_rejected() {
    let problem = super::Cc::default();
    crate::test_graph::assert_rejects(
        &problem,
        &[|answer| answer.labels[3] = 3, |answer| answer.labels[6] = 4],
    );
}
