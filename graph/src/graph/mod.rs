//! A graph whose parts are read or built when they are first needed.

mod check;
mod copies;
mod entries;
mod ext;
mod in_degree;
mod mapped;
mod measure;
mod part;
mod resident;
mod store;

use std::ops::Deref;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use tiergraph_alloc::LargeArray;
use tiergraph_runtime::Runtime;

pub use self::copies::{from_stored_bytes, stored_copy};
pub use self::entries::Entries;
pub use self::ext::{GraphExt, PartBytes};
use self::part::Part;
use crate::build::Entry;
use crate::error::Fault;
use crate::stored::{Side, StoredFile};
use crate::{Csr, Error, Ids, Offsets, Origin, Result, Stats, VertexId, Weights, build};

/// An immutable simple graph: no self loops, and no repeated edges.
///
/// Each part is read from the stored file, or built, the first time that it is asked for, so a
/// run holds only what it uses. Ask for a part beforehand to keep that out of a timing.
///
/// ```
/// # use tiergraph_graph::Graph;
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let path = Graph::from_edges(&rt, 3, true, &[(0, 1, 2.0), (1, 2, 5.0)])?;
/// assert_eq!(path.outgoing(&rt)?.neighbors(1), [2]);
/// assert_eq!(path.incoming(&rt)?.neighbors(1), [0]);
/// assert_eq!(path.undirected(&rt)?.neighbors(1), [0, 2]);
/// # Ok::<(), tiergraph_graph::Error>(())
/// ```
#[derive(Debug)]
pub struct Graph {
    pub(crate) stats: Stats,
    pub(crate) origin: Origin,
    pub(crate) parts: Parts,
    /// The size of the files that it was built from.
    pub(crate) input_bytes: u64,
    /// The files that it came from.
    pub(crate) sources: Vec<PathBuf>,
    /// Why the input's weights cannot be used, which stops only those who ask for them.
    pub(crate) weight_fault: Option<Fault>,
    /// Built on demand from the outgoing edges, unless it is stored.
    pub(crate) incoming: Part<Csr>,
    /// Counted on demand.
    pub(crate) max_in_degree: Arc<OnceLock<usize>>,
}

#[derive(Debug)]
pub(crate) enum Parts {
    Resident {
        outgoing: Arc<Csr>,
        weights: Option<Arc<Weights>>,
        entries: Arc<LargeArray<Entry>>,
        ids: Arc<Ids>,
    },
    Stored {
        file: Arc<StoredFile>,
        offsets: Part<Offsets>,
        outgoing: Part<Csr>,
        weights: Part<Option<Weights>>,
        ids: Part<Ids>,
    },
}

impl Graph {
    pub(crate) fn stored(file: impl Into<Arc<StoredFile>>) -> Self {
        let file = file.into();
        let (stats, origin, sources) =
            (file.stats().clone(), file.origin(), vec![file.path.clone()]);
        let (offsets, outgoing, weights, ids) = Default::default();
        let parts = Parts::Stored { file, offsets, outgoing, weights, ids };
        Self {
            stats,
            origin,
            parts,
            input_bytes: 0,
            sources,
            weight_fault: None,
            incoming: Part::default(),
            max_in_degree: Arc::default(),
        }
    }

    /// Counts and estimates.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// How the graph was read.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.stats.vertices
    }

    /// Fails unless `vertex` is one of the graph's.
    pub fn check_vertex(&self, vertex: VertexId) -> Result<()> {
        let unknown = || Error::UnknownVertex { id: format!("#{vertex}") };
        ((vertex as usize) < self.vertex_count()).then_some(()).ok_or_else(unknown)
    }

    /// The offsets of the outgoing edges, which give out-degrees without the edges themselves.
    pub fn out_offsets(&self, rt: &Runtime) -> Result<&Offsets> {
        match &self.parts {
            Parts::Resident { outgoing, .. } => Ok(outgoing.offsets()),
            Parts::Stored { file, offsets, .. } => {
                offsets.get_or_load(|| file.offsets(rt, Side::Out))
            }
        }
    }

    /// The edges that leave each vertex.
    pub fn outgoing(&self, rt: &Runtime) -> Result<&Csr> {
        match &self.parts {
            Parts::Resident { outgoing, .. } => Ok(outgoing),
            Parts::Stored { file, outgoing, .. } => {
                outgoing.get_or_load(|| file.edges(rt, Side::Out, self.out_offsets(rt)?))
            }
        }
    }

    /// The edges that enter each vertex. In an undirected graph these are the outgoing ones.
    pub fn incoming(&self, rt: &Runtime) -> Result<&Csr> {
        if !self.stats.directed {
            return self.outgoing(rt);
        }
        self.incoming.get_or_load(|| match &self.parts {
            Parts::Resident { outgoing, .. } => Ok(build::transpose(rt, outgoing, None)?.edges),
            Parts::Stored { file, .. } => file.edges(rt, Side::In, self.out_offsets(rt)?),
        })
    }

    /// The edges without their direction. For a directed graph they are built on each call.
    pub fn undirected(&self, rt: &Runtime) -> Result<Undirected<'_>> {
        let outgoing = self.outgoing(rt)?;
        let merged = self.stats.directed.then(|| build::union(rt, outgoing, self.incoming(rt)?));
        Ok(Undirected { outgoing, merged: merged.transpose()? })
    }

    /// The weights of the outgoing edges. Without any, each edge weighs 1. Fails if the input had
    /// a column of weights in which some value was none.
    pub fn weights(&self, rt: &Runtime) -> Result<Option<&Weights>> {
        self.check_weights()?;
        match &self.parts {
            Parts::Resident { weights, .. } => Ok(weights.as_deref()),
            Parts::Stored { file, weights, .. } => {
                let needs_edges = self.stats.weights.is_some() && !self.stats.directed;
                let read = || file.weights(rt, needs_edges.then(|| self.outgoing(rt)).transpose()?);
                weights.get_or_load(read).map(Option::as_ref)
            }
        }
    }

    /// Fails as [`Graph::weights`] does if the input's weights cannot be used, and reads none.
    ///
    /// ```
    /// # use tiergraph_graph::Graph;
    /// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
    /// # let folder = tempfile::tempdir()?;
    /// let file = folder.path().join("roads.csv");
    /// std::fs::write(&file, "from,to,weight\n1,2,30\n2,3,n/a\n")?;
    /// let graph = Graph::load(&rt, file)?;
    /// assert!(graph.outgoing(&rt).is_ok() && graph.check_weights().is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check_weights(&self) -> Result<()> {
        self.weight_fault.as_ref().map_or(Ok(()), |fault| Err(fault.error()))
    }

    /// The user's own ids.
    pub fn ids(&self, rt: &Runtime) -> Result<&Ids> {
        match &self.parts {
            Parts::Resident { ids, .. } => Ok(ids),
            Parts::Stored { file, ids, .. } => ids.get_or_load(|| file.ids(rt)),
        }
    }

    /// Frees the edges and weights of a stored graph. They are read again when they are needed.
    pub fn unload(&mut self) {
        if let Parts::Stored { offsets, outgoing, weights, .. } = &mut self.parts {
            (*offsets, *outgoing, *weights, self.incoming) = Default::default();
        }
    }

    /// The bytes that have been read from files so far.
    pub fn bytes_read(&self) -> u64 {
        self.input_bytes + self.file().map_or(0, |file| file.bytes_read())
    }

    pub(crate) fn file(&self) -> Option<&Arc<StoredFile>> {
        match &self.parts {
            Parts::Resident { .. } => None,
            Parts::Stored { file, .. } => Some(file),
        }
    }
}

/// A graph's edges in both directions. Use it as a [`Csr`].
#[derive(Debug)]
pub struct Undirected<'a> {
    outgoing: &'a Csr,
    merged: Option<Csr>,
}

impl Deref for Undirected<'_> {
    type Target = Csr;

    fn deref(&self) -> &Csr {
        self.merged.as_ref().unwrap_or(self.outgoing)
    }
}
