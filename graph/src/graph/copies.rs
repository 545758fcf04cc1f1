//! The same graph again: with other options, or in another process.

use std::fs::File;
use std::io::Write;

use tiergraph_alloc::Accounting;
use tiergraph_runtime::Runtime;

use super::{Graph, GraphExt, Parts};
use crate::build::Entry;
use crate::scratch::{default_folder, nameless_file};
use crate::stored::StoredFile;
use crate::{Error, ErrorExt, LoadOptions, Residence, Result};

impl Graph {
    /// A view, if that is what loading with `options` would give. The parts of a stored graph stay
    /// with it, so they are shared only where nothing is said of where they lie or what they may take.
    pub(crate) fn view_for(&self, rt: &Runtime, options: &LoadOptions) -> Result<Option<Self>> {
        let is_mapped = self.residence() == Residence::Mapped;
        let is_placed = match options.residence {
            Residence::Mapped => is_mapped,
            Residence::Memory => !is_mapped,
            _ => true,
        };
        if options.reshapes(self.stats()) || !is_placed || rt.memory().has_tier_for_edges() {
            return Ok(None);
        }
        let drops_weights = options.no_weights && self.stats.weights.is_some();
        let mut view = self.view();
        match &mut view.parts {
            Parts::Stored { .. } if drops_weights || !rt.memory().has_defaults() => {
                return Ok(None);
            }
            Parts::Resident { weights, entries, .. } if drops_weights => {
                let unit = |at: usize| Entry { value: 1.0, ..entries[at] };
                (*weights, *entries) = (None, rt.array_from(entries.len(), unit)?.into());
                view.stats.weights = None;
            }
            _ => {}
        }
        Ok(Some(view))
    }
}

/// A stored graph that holds all of `graph`, to be read from its start.
pub fn stored_copy(rt: &Runtime, graph: &Graph) -> Result<File> {
    graph.check_weights()?;
    graph.raw(rt, &graph.default_scratch()).map(|raw| raw.file)
}

/// The graph in memory that `bytes` of a stored one hold. It keeps no file open.
pub fn from_stored_bytes(rt: &Runtime, bytes: &[u8], options: &LoadOptions) -> Result<Graph> {
    let folder = &default_folder(None);
    let mut file = nameless_file(folder)?;
    file.write_all(bytes).map_err(Error::scratch(folder))?;
    Graph::copied(rt, StoredFile::open(rt, folder, file, options)?)
}
