//! Checking every byte and invariant of a stored graph.

use std::path::Path;

use tiergraph_runtime::Runtime;

use super::StoredFile;
use super::header::{HEADER_BYTES, Kind};
use crate::{Error, Graph, Result, Stats, VertexId};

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
        let measured = Stats::measure(rt, outgoing, stats.directed, stats.weights)?;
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

impl StoredFile {
    /// Checks what no part of the graph covers: the padding, and sections of unknown kinds.
    fn check_unread_bytes(&self) -> Result<()> {
        let mut end = HEADER_BYTES as u64;
        for section in self.header.sections() {
            let mut is_zero = true;
            self.stream(end..section.start, |bytes| {
                is_zero &= bytes.iter().all(|&byte| byte == 0);
                Ok(())
            })?;
            if !is_zero {
                return Err(self.damaged(format!("the padding after byte {end} is not zero")));
            }
            end = section.start + section.bytes;
            if Kind::from_repr(section.kind).is_none() {
                let mut checksum = crc32fast::Hasher::new();
                self.stream(section.start..end, |bytes| {
                    checksum.update(bytes);
                    Ok(())
                })?;
                if checksum.finalize() != section.checksum {
                    return Err(
                        self.damaged(format!("section {} fails its checksum", section.kind))
                    );
                }
            }
        }
        Ok(())
    }
}
