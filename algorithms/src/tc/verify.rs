//! Serial counting: each edge points to its end of greater degree, and the edges out of a
//! vertex's successors are looked up among its own.

use tiergraph_alloc::LargeVec;
use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::Runtime;

use super::Triangles;
use crate::error::compare;
use crate::kcore::distinct_neighbors;
use crate::{Error, Result};

pub(super) fn verify(rt: &Runtime, graph: &Graph, answer: &Triangles) -> Result<()> {
    let (outgoing, incoming, vertices) =
        (graph.outgoing(rt)?, graph.incoming(rt)?, graph.vertex_count());
    let memory = rt.memory();
    // Renumbering by degree keeps the lookups of a large graph in the cache.
    let (mut order, mut place) =
        (memory.zeroed::<VertexId>(vertices)?, memory.zeroed::<VertexId>(vertices)?);
    order.iter_mut().zip(0..).for_each(|(slot, vertex)| *slot = vertex);
    order.sort_by_key(|&vertex| outgoing.degree(vertex) + incoming.degree(vertex));
    order.iter().zip(0..).for_each(|(&vertex, index)| place[vertex as usize] = index);
    let (mut starts, mut heads) = (memory.zeroed::<usize>(vertices + 1)?, LargeVec::new(&memory)?);
    for (index, &vertex) in order.iter().enumerate() {
        let others = distinct_neighbors(outgoing, incoming, vertex).map(|other| place[other]);
        others.filter(|&other| other as usize > index).try_for_each(|other| heads.push(other))?;
        starts[index + 1] = heads.len();
    }
    let successors =
        |index: usize| heads[starts[index]..starts[index + 1]].iter().map(|&it| it as usize);

    let (mut is_successor, mut at) =
        (memory.zeroed::<u8>(vertices)?, memory.zeroed::<u64>(vertices)?);
    let (mut total, stage) = (0, rt.monitor().stage("verifying", heads.len() as u64));
    for first in 0..vertices {
        successors(first).for_each(|other| is_successor[other] = 1);
        for second in successors(first) {
            let closing: u64 = successors(second).map(|third| u64::from(is_successor[third])).sum();
            total += closing;
            if answer.per_vertex.is_some() {
                successors(second).for_each(|third| at[third] += u64::from(is_successor[third]));
                (at[first], at[second]) = (at[first] + closing, at[second] + closing);
            }
        }
        successors(first).for_each(|other| is_successor[other] = 0);
        stage.advance(successors(first).len() as u64);
    }
    if total != answer.total {
        return Err(Error::Wrong(format!(
            "{} triangles were counted, and there are {total}",
            answer.total
        )));
    }
    let Some(found) = answer.per_vertex() else { return Ok(()) };
    compare(
        rt,
        graph,
        |vertex| found[vertex as usize],
        |vertex| at[place[vertex as usize] as usize],
    )
}

#[test]
fn wrong_counts_are_rejected() {
    crate::test_graph::assert_rejects(
        &super::Tc { per_vertex: true, ..Default::default() },
        &[|answer| answer.total += 1, |answer| answer.per_vertex.as_mut().unwrap().swap(0, 3)],
    );
}
