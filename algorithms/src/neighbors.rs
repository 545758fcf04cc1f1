//! What the verifiers that ignore direction read.

use tiergraph_graph::{Graph, GraphExt, ListReader, VertexId};
use tiergraph_runtime::Runtime;

use crate::Result;

/// The distinct neighbours of each vertex in either direction, found without a merged graph.
pub(crate) struct Neighbors<'a> {
    outgoing: ListReader<'a>,
    incoming: Option<ListReader<'a>>,
}

impl<'a> Neighbors<'a> {
    /// The other end of each edge of `vertex`, so twice for one that has an edge each way.
    pub(crate) fn each(&mut self, vertex: VertexId) -> Result<impl Iterator<Item = usize>> {
        Ok(self.lists(vertex)?.into_iter().flatten().map(|&it| it as usize))
    }

    /// The outgoing list, and the incoming one if the graph is directed.
    fn lists(&mut self, vertex: VertexId) -> Result<[&[VertexId]; 2]> {
        let into = self.incoming.as_mut().map(|lists| lists.get(vertex)).transpose()?;
        Ok([self.outgoing.get(vertex)?.targets, into.map_or(&[], |list| list.targets)])
    }

    pub(crate) fn new(rt: &Runtime, graph: &'a Graph) -> Result<Self> {
        let incoming =
            graph.stats().directed.then(|| graph.list_reader(rt, true, false)).transpose()?;
        Ok(Self { outgoing: graph.list_reader(rt, false, false)?, incoming })
    }

    pub(crate) fn of(&mut self, vertex: VertexId) -> Result<impl Iterator<Item = usize>> {
        let [out, into] = self.lists(vertex)?;
        Ok(out
            .iter()
            .chain(into.iter().filter(move |it| out.binary_search(it).is_err()))
            .map(|&it| it as usize))
    }
}
