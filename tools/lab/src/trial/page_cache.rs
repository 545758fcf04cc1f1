//! Bringing a graph into the page cache or out of it, and seeing whether that worked.

use std::fs::File;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::{AccessFlags, access, geteuid};
use tiergraph_alloc::{Memory, cached_share, evict};

use super::TrialGraph;

/// A file counts as warm from this share of it on, and as cold below the rest.
const NEARLY_ALL: f64 = 0.95;

#[derive(Clone, Copy, Debug, strum::Display, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum PageCache {
    Warm,
    Cold,
}

impl PageCache {
    /// Acts on the graph's own files alone. Returns the share of the graph that is then cached,
    /// if the kernel tells.
    pub(super) fn prepare(self, graph: &TrialGraph) -> Option<f64> {
        let path = &graph.path;
        let room = || Memory::new(&Default::default()).map_or(0, |it| it.room());
        match self {
            _ if graph.medium(false).is_dax() => return None,
            Self::Warm => {
                let cached = share(path);
                if cached == Some(1.0) || graph.bytes() >= room() {
                    return cached;
                }
                let _ = File::open(path).and_then(|mut file| io::copy(&mut file, &mut io::sink()));
            }
            Self::Cold => {
                let folders = graph.folders.iter().filter_map(|it| it.path().read_dir().ok());
                folders.flatten().flatten().for_each(|layout| _ = evict(&layout.path()));
                let _ = evict(path);
            }
        }
        share(path)
    }
}

fn share(path: &Path) -> Option<f64> {
    let file = File::open(path).ok()?;
    let is_own = file.metadata().ok()?.uid() == geteuid().as_raw();
    (is_own || access(path, AccessFlags::W_OK).is_ok()).then(|| cached_share(&file).ok())?
}

/// A word for the `shares` that were cached before each trial.
pub(super) fn warmth(shares: &[f64]) -> &'static str {
    match shares {
        [] => "unknown",
        _ if shares.iter().all(|&it| it >= NEARLY_ALL) => "warm",
        _ if shares.iter().all(|&it| it <= 1.0 - NEARLY_ALL) => "cold",
        _ => "partly-warm",
    }
}
