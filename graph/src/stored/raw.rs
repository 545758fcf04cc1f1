//! A stored graph as a file and places in it, for engines that do their own reading.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use super::header::Section;
use super::{Kind, Side, StoredFile};
use crate::{Error, ErrorExt, Result, Stats};

/// Where a section lies. Nothing is known of its contents.
#[derive(Clone, Debug)]
pub struct Extent {
    /// What messages call it.
    pub name: String,
    /// Its first byte in the file.
    pub start: u64,
    /// Its length.
    pub bytes: u64,
    /// The CRC-32 of its bytes.
    pub checksum: u32,
}

/// The edges of a graph, on storage.
#[derive(Debug)]
pub struct RawGraph {
    /// The open file.
    pub file: File,
    /// Its name, or the folder of one that has none.
    pub path: PathBuf,
    /// Whether `path` leads to the file, so that a later run can find it again.
    pub is_lasting: bool,
    /// Differs between any two graphs, as far as their checksums do.
    pub key: u64,
    /// What the header says.
    pub stats: Stats,
    /// The width of a target.
    pub vertex_bytes: usize,
    /// The offsets, and the targets.
    pub outgoing: [Extent; 2],
    /// As `outgoing`, if the graph is directed.
    pub incoming: Option<[Extent; 2]>,
    /// The weights of the outgoing edges.
    pub weights: Option<Extent>,
}

impl StoredFile {
    pub(crate) fn raw(&self) -> Result<RawGraph> {
        let (stats, vertex_bytes) = (self.stats().clone(), self.header.id_bytes as usize);
        let extent = |kind: Kind| {
            let &Section { start, bytes, checksum, .. } = self.section(kind)?;
            Ok::<_, Error>(Extent { name: kind.to_string(), start, bytes, checksum })
        };
        let side = |side: Side| {
            let [offsets, targets] = side.kinds().map(extent);
            Ok::<_, Error>([offsets?, targets?])
        };
        let outgoing = side(Side::Out)?;
        let identity = |it: fs::Metadata| (it.dev(), it.ino());
        let own = self.file.metadata().map(identity).map_err(Error::io(&self.path))?;
        Ok(RawGraph {
            file: self.file.try_clone().map_err(Error::io(&self.path))?,
            path: self.path.clone(),
            is_lasting: fs::metadata(&self.path).is_ok_and(|it| identity(it) == own),
            key: u64::from(self.header.checksum) << 32 | u64::from(outgoing[1].checksum),
            incoming: stats.directed.then(|| side(Side::In)).transpose()?,
            weights: stats.weights.map(|_| extent(Kind::Weights)).transpose()?,
            vertex_bytes,
            outgoing,
            stats,
        })
    }
}
