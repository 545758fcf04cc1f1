//! Checking every byte and invariant of a stored graph.

use std::path::Path;

use tiergraph_runtime::Runtime;

use super::measure::measure;
use super::{Entries, Graph};
use crate::{Error, Result, VertexId};

impl Graph {
    /// Opens a `.tg` and checks all of it: every checksum, the padding, and that it holds a
    /// simple graph whose two directions, ids and statistics agree.
    pub fn check(rt: &Runtime, path: impl AsRef<Path>) -> Result<Self> {
        let (path, graph) = (path.as_ref(), Self::load(rt, &path)?);
        let not_stored = || Error::invalid(path, None, "not a stored graph; `import` makes one");
        let file = graph.file().ok_or_else(not_stored)?;
        file.check_unread_bytes()?;
        let require =
            |holds: bool, fault: &str| holds.then_some(()).ok_or_else(|| file.damaged(fault));

        let (outgoing, stats) = (graph.outgoing(rt)?, graph.stats());
        graph.incoming(rt)?;
        graph.weights(rt)?;
        let entries = Entries::of(rt, &graph)?;
        rt.try_map("check", entries.pieces(), |piece| entries.read(piece).map(drop))?;
        let measured = measure(rt, outgoing, stats.directed, stats.weights)?;
        require(
            (measured.max_degree, measured.hub) == (stats.max_degree, stats.hub),
            "its statistics are wrong",
        )?;

        let ids = graph.ids(rt)?;
        let mut order = rt.array_from(stats.vertices, |vertex| vertex as VertexId)?;
        order.sort_unstable_by_key(|&vertex| ids.get(vertex));
        require(
            order.windows(2).all(|it| ids.get(it[0]) != ids.get(it[1])),
            "two vertices share an id",
        )?;
        Ok(graph)
    }
}
