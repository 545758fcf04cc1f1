//! The entries of a stored matrix that are no edges, which are read a few at a time.

use std::ops::Range;

use bytemuck::{Zeroable, cast_slice_mut};
use tiergraph_runtime::Runtime;

use super::{Kind, StoredFile};
use crate::Result;
use crate::build::Entry;
use crate::weights::is_weight;

impl StoredFile {
    /// The number of entries. The first call checks their sum.
    pub(crate) fn count_entries(&self, rt: &Runtime) -> Result<usize> {
        let Some(section) = self.header.section(Kind::Entries) else { return Ok(0) };
        if self.entries_checked.get().is_none() {
            self.check_sum(rt, Kind::Entries)?;
            self.entries_checked.get_or_init(|| ());
        }
        Ok(section.bytes as usize / size_of::<Entry>())
    }

    /// The entries in `range`, which are in order of row, and not before the one that precedes them.
    pub(crate) fn entries(&self, range: Range<usize>) -> Result<Vec<Entry>> {
        let (kind, first) = (Kind::Entries, range.start.saturating_sub(1));
        let mut entries = vec![Entry::zeroed(); range.end - first];
        let start = self.section(kind)?.start + (first * size_of::<Entry>()) as u64;
        self.read_at(start, cast_slice_mut(&mut entries))?;
        let is_possible =
            |it: &Entry| it.row.max(it.column) < self.header.vertices && is_weight(it.value);
        let is_valid = entries.iter().all(is_possible) && entries.is_sorted_by_key(|it| it.row);
        self.require(is_valid, kind, "holds impossible values")?;
        entries.drain(..range.start - first);
        if self.no_weights {
            entries.iter_mut().for_each(|it| it.value = 1.0);
        }
        Ok(entries)
    }
}
