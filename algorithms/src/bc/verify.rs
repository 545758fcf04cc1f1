//! Brandes's algorithm as published, with the logarithms of the counts of paths.

use tiergraph_graph::{Graph, GraphExt, VertexId};
use tiergraph_runtime::Runtime;

use crate::Result;
use crate::error::check_each;
use crate::queue::Queue;

/// Relative; far above rounding, and far below one path more or less.
const TOLERANCE: f64 = 1e-7;

pub(super) fn verify(
    rt: &Runtime,
    graph: &Graph,
    sources: &[VertexId],
    scores: &[f64],
) -> Result<()> {
    let (mut lists, memory, vertices) =
        (graph.list_reader(rt, false, false)?, rt.memory(), graph.vertex_count());
    let array = || memory.zeroed::<f64>(vertices);
    let (mut expected, mut log_paths, mut dependency) = (array()?, array()?, array()?);
    let (mut level, mut queue) = (memory.zeroed::<VertexId>(vertices)?, Queue::new(rt, graph)?);
    let index = |&vertex: &VertexId| vertex as usize;
    for &source in sources {
        (level[index(&source)], log_paths[index(&source)]) = (1, 0.0);
        queue.push(source);
        while let Some(vertex) = queue.pop().as_ref().map(index) {
            for next in lists.get(vertex as VertexId)?.targets.iter().map(index) {
                if level[next] == 0 {
                    (level[next], log_paths[next]) = (level[vertex] + 1, log_paths[vertex]);
                    queue.push(next as VertexId);
                } else if level[next] == level[vertex] + 1 {
                    let (a, b) = (log_paths[next], log_paths[vertex]);
                    log_paths[next] = a.max(b) + (-(a - b).abs()).exp().ln_1p();
                }
            }
        }
        for vertex in queue[1..].iter().rev().map(index) {
            let neighbors = lists.get(vertex as VertexId)?.targets.iter().map(index);
            let children = neighbors.filter(|&next| level[next] == level[vertex] + 1);
            let through = |child: usize| {
                (log_paths[vertex] - log_paths[child]).exp() * (1.0 + dependency[child])
            };
            dependency[vertex] = children.map(through).sum();
            expected[vertex] += dependency[vertex];
        }
        queue.iter().for_each(|vertex| level[index(vertex)] = 0);
        queue.clear();
    }
    check_each(rt, graph, |vertex| {
        let (found, expected) = (scores[vertex as usize], expected[vertex as usize]);
        let is_close = (found - expected).abs() <= TOLERANCE * expected + 1e-200;
        (!is_close).then(|| format!("has the score {found}, and should have {expected}"))
    })
}

#[test]
fn wrong_scores_are_rejected() {
    use crate::test_graph::{array, assert_rejects};

    assert_rejects::<tiergraph_alloc::LargeArray<f64>>(
        |rt, _| array(rt, [0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 0.0]),
        |rt, graph, answer| verify(rt, graph, &[0, 1, 2, 3, 4, 5, 6], answer),
        &[|answer| answer[2] *= 1.0001, |answer| answer[6] = 1e-9, |answer| answer[1] = f64::NAN],
    );
}
