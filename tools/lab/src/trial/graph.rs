//! A graph as a `.tg` that other processes can open, and private folders for its layouts.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::{Value, json};
use tiergraph_algorithms::Result;
use tiergraph_alloc::{Medium, PrivateFolder, Tier, is_in_ram, medium_of};
use tiergraph_cli::driver::Driver;
use tiergraph_cli::failure::{Failure, Outcome, worded};
use tiergraph_cli::options::{MachineArgs, ReadArgs};
use tiergraph_cli::process::interrupt::is_interrupted;
use tiergraph_cli::text::extent;
use tiergraph_graph::{
    self as graph, ErrorExt, GraphExt, RawGraph, Residence, Source, Stats, nameless_file,
};

/// A graph on storage, perhaps in a file that has no name and so needs no cleaning up.
pub(super) struct Stored {
    name: String,
    raw: RawGraph,
    folders: Vec<PathBuf>,
    /// The doubts about how it was read.
    pub(super) warnings: Vec<String>,
}

pub(crate) struct TrialGraph {
    pub(crate) name: String,
    pub(crate) stats: Stats,
    pub(super) checksum: u64,
    pub(super) path: PathBuf,
    /// The folders of the tier `storage`.
    pub(crate) storage: Vec<PathBuf>,
    pub(super) folders: Vec<PrivateFolder>,
    /// What copying it to its tier took.
    pub(super) copy_seconds: f64,
}

impl Stored {
    pub(super) fn open(
        name: &Path,
        machine: &MachineArgs,
        read: &ReadArgs,
        source: Option<&str>,
    ) -> Outcome<Self> {
        let (edges_on, state_on, pages, placement) = <(Tier, Tier, _, _)>::default();
        let machine = MachineArgs { edges_on, state_on, pages, placement, ..machine.clone() };
        let (driver, mut options) = (Driver::start(&machine, false)?, read.options());
        options.residence = Residence::Storage;
        let open = || -> Result<Self> {
            let graph = read.kept().load(&driver.rt, Source::Named(&[name]), &options)?;
            // The stored file would have no weights, and no trace of what is wrong with them.
            graph.check_weights()?;
            source.map(|id| graph.ids(&driver.rt)?.find(id)).transpose()?;
            let mut folders = options.scratch.clone();
            folders.extend(folders.is_empty().then(|| graph.default_scratch()));
            let raw = graph.raw(&driver.rt, &folders[0])?;
            let name = name.display().to_string();
            let warnings = graph
                .origin()
                .warnings
                .iter()
                .map(|it| format!("{name}: {}", worded(it, it.remedy())));
            Ok(Self { warnings: warnings.collect(), name, raw, folders })
        };
        driver.timed("loading", open).map(|it| it.0).map_err(Failure::on(name))
    }
}

fn private_folders(within: &[PathBuf]) -> graph::Result<Vec<PrivateFolder>> {
    within.iter().map(|it| PrivateFolder::create(it).map_err(graph::Error::io(it))).collect()
}

/// Copies `file` into `folder`, and waits until no writing is left to disturb a trial.
fn copy(mut file: &File, folder: &PrivateFolder) -> graph::Result<PathBuf> {
    /// Ctrl-C waits for the disk to take this much.
    const AT_ONCE: u64 = 64 << 20;
    let path = folder.path().join("graph.tg");
    let copied = file.rewind().and_then(|()| File::create_new(&path)).and_then(|mut new| {
        while io::copy(&mut file.take(AT_ONCE), &mut new)? > 0 {
            new.sync_data()?;
            (!is_interrupted()).then_some(()).ok_or(ErrorKind::Interrupted)?;
        }
        Ok(())
    });
    copied.map_err(graph::Error::io(folder.path().parent().unwrap_or(&path)))?;
    Ok(path)
}

impl TrialGraph {
    pub(super) fn new(Stored { name, raw, folders: storage, .. }: Stored) -> Outcome<Self> {
        let folders = private_folders(&storage)?;
        // A name such as /dev/stdin would mean another file to another process.
        let path = match raw.path.canonicalize().ok().filter(|_| raw.is_lasting) {
            Some(path) => path,
            None => copy(&raw.file, &folders[0])?,
        };
        Ok(Self {
            name,
            stats: raw.stats,
            checksum: raw.key,
            path,
            storage,
            folders,
            copy_seconds: 0.0,
        })
    }

    /// The same graph with no layouts yet, which go to `storage`. So does a copy, if it `moves`.
    pub(super) fn without_layouts(&self, storage: &[PathBuf], moves: bool) -> graph::Result<Self> {
        let (folders, mut path, mut copy_seconds) =
            (private_folders(storage)?, self.path.clone(), 0.0);
        if moves {
            let began = Instant::now();
            path = copy(&File::open(&path).map_err(graph::Error::io(&path))?, &folders[0])?;
            copy_seconds = began.elapsed().as_secs_f64();
        }
        let (name, stats, storage) = (self.name.clone(), self.stats.clone(), storage.to_vec());
        Ok(Self { name, stats, checksum: self.checksum, path, storage, folders, copy_seconds })
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.path.metadata().map_or(0, |it| it.len())
    }

    /// Whether its layouts would lie in the page cache itself, where direct I/O reaches no device.
    pub(crate) fn has_storage_in_ram(&self) -> bool {
        self.storage.iter().any(|it| is_in_ram(it))
    }

    /// What its layouts are on, or else the graph itself.
    pub(super) fn medium(&self, of_layouts: bool) -> Medium {
        let file = match of_layouts {
            true => nameless_file(self.folders[0].path()).ok(),
            false => File::open(&self.path).ok(),
        };
        file.as_ref().map_or(Medium::OrdinaryFile, medium_of)
    }

    pub(super) fn description(&self) -> String {
        format!("{}: {}, checksum {:016x}", self.name, extent(&self.stats), self.checksum)
    }

    pub(super) fn json(&self) -> Value {
        let stats = &self.stats;
        json!({"name": self.name, "checksum": format!("{:016x}", self.checksum),
               "vertices": stats.vertices, "edges": stats.edges(), "directed": stats.directed})
    }
}
