//! Label propagation with shortcutting (Stergiou, Rughwani and Tsioutsiouliklis, "Shortcutting
//! Label Propagation for Distributed Connected Components").
//!
//! A label is a vertex of the same component, so its own label serves as well. Taking that
//! reaches past the neighbours, and lets a label cross a long path in few rounds.

use tiergraph_alloc::{AtomicArray, LargeArray};
use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::{Runtime, Sum};

use crate::Result;
use crate::both_ways::BothWays;

pub(super) fn labels(rt: &Runtime, graph: &Graph) -> Result<LargeArray<VertexId>> {
    let (edges, vertices) = (BothWays::new(rt, graph)?, graph.vertex_count());
    let label = AtomicArray::from(rt.array_from(vertices, |vertex| vertex as VertexId)?);
    let sent = rt.atomic_array(vertices, VertexId::MAX)?;
    let propagate = |&vertex: &usize| {
        let own = label[vertex].load();
        let is_lower = own < sent[vertex].load();
        if is_lower {
            sent[vertex].store(own);
            for other in edges.neighbors(vertex as VertexId) {
                if let Some(old) = label[other].update(|old| (own < old).then_some(own)) {
                    label[old].lower(own);
                }
            }
        }
        is_lower
    };
    while rt.reduce("propagate", edges.outgoing.blocks(), Sum, |block| {
        block.filter(propagate).count()
    })? > 0
    {
        rt.do_all("shortcut", 0..vertices, |vertex| {
            _ = label[vertex].lower(label[label[vertex].load()].load())
        })?;
    }
    Ok(label.into())
}
