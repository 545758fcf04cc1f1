//! The levels of a breadth-first search, each as a list.

use tiergraph_alloc::LargeArray;
use tiergraph_graph::{Direction, EdgeMap, Graph, VertexId};
use tiergraph_runtime::Runtime;

use crate::Result;

pub(super) struct Levels {
    order: LargeArray<VertexId>,
    /// Where each level starts in `order`, and then where the last ends.
    starts: Vec<usize>,
}

impl Levels {
    pub(super) fn from(rt: &Runtime, graph: &Graph, source: VertexId) -> Result<Self> {
        let (mut order, mut starts) = (rt.memory().zeroed(graph.vertex_count())?, vec![0]);
        let mut search = EdgeMap::new(rt, graph, Direction::Auto)?;
        search.activate(source)?;
        while !search.frontier().is_empty() {
            let start = starts[starts.len() - 1];
            let end = start + search.frontier().len();
            search.frontier().copy_to(rt, &mut order[start..end]);
            starts.push(end);
            search.visit("expand", |_| ())?;
        }
        Ok(Self { order, starts })
    }

    /// The levels, from that of the source.
    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = &[VertexId]> + ExactSizeIterator {
        self.starts.windows(2).map(|ends| &self.order[ends[0]..ends[1]])
    }
}
