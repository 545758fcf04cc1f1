//! Using a stored graph in place, where another process can still change it.

use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use tiergraph_alloc::MappedFile;
use tiergraph_runtime::Runtime;

use super::StoredFile;
use crate::cause::Cause;
use crate::{Error, Graph, LoadOptions, Offsets, Residence, Result, VertexId};

pub(crate) fn not_mappable(path: &Path) -> Error {
    Error::invalid(path, None, "only a stored graph can be mapped; `tiergraph import` makes one")
}

impl StoredFile {
    /// Maps the file, if that is where its edges should stay.
    pub(super) fn map(&self, rt: &Runtime, options: &LoadOptions) -> Result<Option<MappedFile>> {
        let obstacle = if options.undirected && self.stats().directed {
            Some(Cause::with_remedy(
                "a directed graph cannot be mapped as undirected",
                "import it with `undirected`",
            ))
        } else if self.header.id_bytes as usize != size_of::<VertexId>() {
            Some("its vertices are not as wide as this build's; to map it, import it again".into())
        } else {
            None
        };
        let map = || self.file.try_clone().and_then(MappedFile::new).map_err(Error::io(&self.path));
        let memory = rt.memory().for_edges(self.stats().vertices);
        match (options.residence, obstacle) {
            (Residence::Mapped, Some(cause)) => Err(Error::invalid(&self.path, None, cause)),
            (Residence::Mapped, None) => map().map(Some),
            (Residence::Auto, None) if memory.outgrows_dram(self.header.file_bytes) => {
                Ok(map().ok().filter(|file| file.medium().is_dax()))
            }
            _ => Ok(None),
        }
    }

    fn check_unchanged(&self) -> Result<()> {
        match &self.mapped {
            Some(mapped) if !mapped.is_unchanged() => {
                Err(Error::Changed { path: self.path.clone() })
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn guard<T, E: From<Error>>(
        &self,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        self.check_unchanged()?;
        outcome.unwrap_or_else(|payload| panic::resume_unwind(payload))
    }
}

impl Graph {
    /// Where the edges are: in memory, or mapped.
    pub fn residence(&self) -> Residence {
        let is_mapped = self.file().is_some_and(|file| file.mapped.is_some());
        if is_mapped { Residence::Mapped } else { Residence::Memory }
    }

    /// Fails if the graph is mapped, and its file has been written or cut since, or could not be
    /// read. Replacing or deleting the file does no harm.
    pub fn check_unchanged(&self) -> Result<()> {
        self.file().map_or(Ok(()), StoredFile::check_unchanged)
    }

    /// Does `work` on the graph. If [`Graph::check_unchanged`] fails afterwards, its error stands
    /// in place of the result, or of a panic. The algorithms of this library guard themselves.
    ///
    /// No process may write to a [mapped](Residence::Mapped) file or cut it. This detects a breach
    /// of that rule, and does not make one safe: until `work` ends, it may see other values than
    /// those that were validated.
    ///
    /// | Event | How it is detected |
    /// |---|---|
    /// | The file is written or cut | Its length or its time of last write differs |
    /// | A page is gone, or cannot be read | The library's SIGBUS handler maps zeros in place of the file, and records that |
    /// | A write that leaves the length and the time, as one through a shared mapping may | It is not |
    ///
    /// ```
    /// # use tiergraph_graph::{Error, Graph, LoadOptions, Residence};
    /// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
    /// # let folder = tempfile::tempdir()?;
    /// # let file = folder.path().join("road.tg");
    /// # Graph::load(&rt, "road:8")?.store(&rt, &file)?;
    /// let mut options = LoadOptions::default();
    /// options.residence = Residence::Mapped;
    /// let graph = Graph::load_with(&rt, &[file], &options)?;
    /// let arcs = graph.guard(|| Ok::<_, Error>(graph.outgoing(&rt)?.targets().len()))?;
    /// assert_eq!(arcs, graph.stats().arcs);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn guard<T, E: From<Error>>(&self, work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        match self.file() {
            Some(file) => file.guard(work),
            None => work(),
        }
    }

    /// The offsets of the outgoing edges, to keep in an answer: a copy, if the graph is mapped.
    #[doc(hidden)]
    pub fn lasting_offsets(&self, rt: &Runtime) -> Result<Offsets> {
        let offsets = self.out_offsets(rt)?;
        match (self.residence(), offsets.as_slice()) {
            (Residence::Mapped, starts) => {
                Ok(Offsets::new(rt.array_from(starts.len(), |vertex| starts[vertex])?))
            }
            _ => Ok(offsets.clone()),
        }
    }
}
