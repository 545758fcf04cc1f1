//! A graph, in the format of each system.

use std::path::{Path, PathBuf};

use anyhow::Result;
use tiergraph::graph::Stats;
use tiergraph::{Graph, Runtime};

use crate::process;
use crate::setup::Setup;

pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) k: String,
    pub(crate) stored: PathBuf,
    pub(crate) stats: Stats,
}

impl Input {
    /// Stores the graph of `NAME` or `NAME=K`. Most peers' kernels need it undirected.
    pub(crate) fn new(setup: &Setup, entry: &str) -> Result<Self> {
        let (name, k) = entry.rsplit_once('=').unwrap_or((entry, "100"));
        std::fs::create_dir_all(&setup.data)?;
        let stored = setup.data.join(format!("{}.tg", name.replace([':', '/'], "-")));
        // Other processes do the work, since a child's peak memory starts at this one's.
        if !stored.exists() {
            process::run(setup.tiergraph()?.args(["import", "--undirected", name]).arg(&stored))?;
        }
        let stats = Graph::load(&Runtime::with_threads(1)?, &stored)?.stats().clone();
        Ok(Self { name: name.to_owned(), k: k.to_owned(), stored, stats })
    }

    /// The graph in the format of `extension`, in the page cache. `plain.gr` has no weights.
    pub(crate) fn exported(&self, setup: &Setup, extension: &str) -> Result<PathBuf> {
        let path = self.stored.with_extension(extension);
        if !path.exists() {
            let flags = extension.starts_with("plain").then_some("--no-weights");
            process::run(setup.tiergraph()?.arg("export").args([&self.stored, &path]).args(flags))?;
        }
        warm(&path).map(|()| path)
    }
}

/// Reads a file, so that no timing waits for the disk.
pub(crate) fn warm(path: &Path) -> Result<()> {
    let mut file = std::io::BufReader::with_capacity(1 << 20, std::fs::File::open(path)?);
    Ok(std::io::copy(&mut file, &mut std::io::sink()).map(drop)?)
}
