//! Storing a graph that is in memory.

use std::path::Path;

use bytemuck::cast_slice;
use tiergraph_runtime::Runtime;

use super::{Entries, Graph};
use crate::ids::IdTable;
use crate::stored::{Kind, NewFile, SectionWriter, StoredFile};
use crate::{LoadOptions, Result, refuse_overwriting};

impl Graph {
    /// Writes the graph as a `.tg`, and returns its size. The file appears whole or not at all,
    /// and never in place of one that the graph was read from.
    pub fn store(&self, rt: &Runtime, path: impl AsRef<Path>) -> Result<u64> {
        self.check_weights()?;
        refuse_overwriting(path.as_ref(), &self.sources)?;
        self.store_in(rt, NewFile::begin(path.as_ref())?)
    }

    pub(crate) fn to_nameless_file(&self, rt: &Runtime, folder: &Path) -> Result<StoredFile> {
        let (new, file) = NewFile::nameless(folder)?;
        self.store_in(rt, new)?;
        StoredFile::open(rt, folder, file, &LoadOptions::default())
    }

    fn store_in(&self, rt: &Runtime, mut file: NewFile) -> Result<u64> {
        for (kind, bytes) in self.sections(rt)? {
            file.write_section(rt, kind, bytes)?;
        }
        let entries = Entries::of(rt, self)?;
        if entries.len() > 0 {
            let mut section = SectionWriter::new(&file, Kind::Entries);
            entries.pieces().try_for_each(|piece| section.extend(&file, &entries.read(piece)?))?;
            section.finish(&mut file)?;
        }
        let first_id =
            if let IdTable::Counting { first, .. } = self.ids(rt)?.table { first } else { 0 };
        self.check_unchanged()?;
        file.commit(rt, self.stats(), self.origin(), first_id)
    }

    fn sections(&self, rt: &Runtime) -> Result<Vec<(Kind, &[u8])>> {
        let outgoing = self.outgoing(rt)?;
        let weights = if self.stats().weights.is_some() { self.weights(rt)? } else { None };
        let mut sections = vec![
            (Kind::OutOffsets, cast_slice(outgoing.offsets().as_slice())),
            (Kind::OutTargets, cast_slice(outgoing.targets())),
        ];
        sections.extend(weights.map(|weights| (Kind::Weights, weights.bytes())));
        if self.stats().directed {
            let incoming = self.incoming(rt)?;
            sections.push((Kind::InOffsets, cast_slice(incoming.offsets().as_slice())));
            sections.push((Kind::InTargets, cast_slice(incoming.targets())));
        }
        match &self.ids(rt)?.table {
            IdTable::Counting { .. } => {}
            IdTable::Numbers(numbers) => sections.push((Kind::IdNumbers, cast_slice(numbers))),
            IdTable::Names { starts, text } => {
                sections
                    .extend([(Kind::NameOffsets, cast_slice(starts)), (Kind::NameText, &text[..])]);
            }
        }
        Ok(sections)
    }
}
