//! What the verifiers that ignore direction read.

use tiergraph_graph::{Graph, ListReader, VertexId};
use tiergraph_runtime::Runtime;

use crate::Result;

/// The distinct neighbours of each vertex in either direction, found without a merged graph.
pub(crate) struct Neighbors<'a> {
    outgoing: ListReader<'a>,
    incoming: Option<ListReader<'a>>,
}

impl<'a> Neighbors<'a> {
    pub(crate) fn new(rt: &Runtime, graph: &'a Graph) -> Result<Self> {
        let incoming =
            graph.stats().directed.then(|| graph.list_reader(rt, true, false)).transpose()?;
        Ok(Self { outgoing: graph.list_reader(rt, false, false)?, incoming })
    }

    pub(crate) fn of(&mut self, vertex: VertexId) -> Result<impl Iterator<Item = usize>> {
        let out = self.outgoing.get(vertex)?.targets;
        let into = self
            .incoming
            .as_mut()
            .map_or(Ok(&[][..]), |lists| lists.get(vertex).map(|it| it.targets))?;
        Ok(out
            .iter()
            .chain(into.iter().filter(move |it| out.binary_search(it).is_err()))
            .map(|&it| it as usize))
    }
}
