//! A graph, in the format of each system.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;
use tiergraph::{Graph, Runtime};
use tiergraph_graph::Stats;

use crate::process;
use crate::setup::Setup;

#[derive(Clone)]
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) k: String,
    /// The id of the vertex that searches start from.
    pub(crate) source: String,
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
        Self::open(name.to_owned(), k.to_owned(), stored)
    }

    fn open(name: String, k: String, stored: PathBuf) -> Result<Self> {
        let rt = Runtime::with_threads(1)?;
        let graph = Graph::load(&rt, &stored)?;
        let stats = graph.stats().clone();
        let source = graph.ids(&rt)?.get(stats.hub).to_string();
        Ok(Self { name, k, source, stored, stats })
    }

    /// The graph as its edge list gives it. Its ids have gaps where vertices had no edge, so they
    /// are a table.
    pub(crate) fn relisted(&self, setup: &Setup) -> Result<Self> {
        let stored = self.stored.with_extension("listed.tg");
        if !stored.exists() {
            let list = self.bare_edge_list(setup)?;
            process::run(
                setup.tiergraph()?.args(["import", "--undirected"]).args([&list, &stored]),
            )?;
        }
        Self::open(format!("{}, own ids", self.name), self.k.clone(), stored)
    }

    /// The same problem with the vertices renumbered, and the seconds that took.
    pub(crate) fn reordered(&self, setup: &Setup) -> Result<(Self, f64)> {
        let (mut import, stored) = (setup.tiergraph()?, self.stored.with_extension("reordered.tg"));
        import.args(["import", "--reorder", "--json", "--threads", &setup.threads.to_string()]);
        let output = process::run(import.args([&self.stored, &stored]))?.output;
        let summary: Value = serde_json::from_str(&output)?;
        let cost = summary["seconds"]["reorder"].as_f64().context("no time to reorder")?;
        Ok((Self { stored, ..self.clone() }, cost))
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

    /// Each edge once, as text, without the comments that GAP cannot read.
    pub(crate) fn bare_edge_list(&self, setup: &Setup) -> Result<PathBuf> {
        let path = self.stored.with_extension("el");
        if !path.exists() {
            let mut text = BufReader::new(File::open(self.exported(setup, "plain.txt")?)?);
            while text.fill_buf()?.starts_with(b"#") {
                text.skip_until(b'\n')?;
            }
            let mut bare = tempfile::NamedTempFile::new_in(&setup.data)?;
            io::copy(&mut text, &mut bare)?;
            bare.persist(&path)?.sync_all()?;
        }
        warm(&path).map(|()| path)
    }
}

/// Reads a file, so that no timing waits for the disk.
pub(crate) fn warm(path: &Path) -> Result<()> {
    let mut file = BufReader::with_capacity(1 << 20, File::open(path)?);
    Ok(io::copy(&mut file, &mut io::sink()).map(drop)?)
}
