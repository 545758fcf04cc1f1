//! The parents form a tree of edges from the source, and no edge leaves it unless it has the target.

use tiergraph_graph::{Graph, GraphExt, VertexId};
use tiergraph_runtime::Runtime;

use super::tree::Tree;
use crate::Result;
use crate::error::check_each;
use crate::queue::Queue;

/// What is found out about a vertex.
const IN_TREE: u8 = 1;
const REACHABLE: u8 = 2;

pub(super) fn verify(
    rt: &Runtime,
    graph: &Graph,
    source: VertexId,
    target: Option<VertexId>,
    answer: &Tree,
) -> Result<()> {
    let (mut lists, mut queue) = (graph.list_reader(rt, false, false)?, Queue::new(rt, graph)?);
    let mut found = rt.memory().zeroed::<u8>(graph.vertex_count())?;
    found[source as usize] =
        if answer.parent(source) == Some(source) { IN_TREE } else { REACHABLE };
    queue.push(source);
    while let Some(vertex) = queue.pop() {
        for &next in lists.get(vertex)?.targets.iter().filter(|&&next| next != source) {
            found[next as usize] |= REACHABLE;
            if answer.parent(next) == Some(vertex) {
                found[next as usize] |= IN_TREE;
                queue.push(next);
            }
        }
    }
    let may_stop = target.is_some_and(|target| answer.parent(target).is_some());
    check_each(rt, graph, |vertex| match (answer.parent(vertex), found[vertex as usize]) {
        (Some(_), 0 | REACHABLE) => {
            Some("has a parent that does not lead to it from the source".to_owned())
        }
        (None, REACHABLE) if !may_stop || vertex == source => Some("was not reached".to_owned()),
        _ => None,
    })
}

#[test]
fn wrong_trees_are_rejected() {
    use crate::test_graph::{array, assert_rejects};

    assert_rejects::<Tree>(
        |rt, _| Tree(array(rt, [0, 0, 0, 2, VertexId::MAX, VertexId::MAX, VertexId::MAX])),
        |rt, graph, answer| verify(rt, graph, 0, None, answer),
        &[
            |tree| tree.0[3] = VertexId::MAX,
            |tree| tree.0[3] = 1,
            |tree| tree.0[4..6].copy_from_slice(&[5, 4]),
            |tree| tree.0[0] = VertexId::MAX,
        ],
    );
}
