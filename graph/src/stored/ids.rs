//! The user's own ids in a stored graph, validated as they are read.

use tiergraph_alloc::{HUGE_PAGE, Memory, Windowing};
use tiergraph_runtime::{Runtime, Sum};

use super::validators::Any;
use super::{Kind, StoredFile};
use crate::ids::IdTable;
use crate::{Ids, Result};

impl StoredFile {
    /// The size of the sections that hold the ids.
    pub(crate) fn id_bytes(&self) -> usize {
        let sections = [Kind::IdNumbers, Kind::NameOffsets, Kind::NameText];
        sections
            .iter()
            .filter_map(|&kind| self.header.section(kind))
            .map(|it| it.bytes as usize)
            .sum()
    }

    /// The ids are always copied, so that writing an answer does not rest on the mapped file.
    pub(crate) fn ids(&self, rt: &Runtime) -> Result<Ids> {
        self.id_table(rt, &rt.memory()).map(Ids::new)
    }

    pub(crate) fn id_table(&self, rt: &Runtime, memory: &Memory) -> Result<IdTable> {
        let vertices = self.stats().vertices;
        if self.header.section(Kind::IdNumbers).is_some() {
            return Ok(IdTable::Numbers(self.copy(rt, memory, Kind::IdNumbers, |_| Any)?.0));
        }
        let Some(bytes) = self.header.section(Kind::NameText).map(|section| section.bytes) else {
            return Ok(IdTable::Counting { first: self.header.first_id, count: vertices });
        };
        let (starts, _) = self.copy(rt, memory, Kind::NameOffsets, |_| self.rising(bytes))?;
        self.check_starts(memory, Kind::NameOffsets, &starts, bytes, bytes)?;
        let (text, _) = self.copy(rt, memory, Kind::NameText, |_| Any)?;
        let broken = rt.reduce("names", 0..vertices, Sum, |block| {
            let name = |vertex: usize| &text[starts[vertex] as usize..starts[vertex + 1] as usize];
            let evict = |&vertex: &usize| {
                _ = (starts[vertex] ^ starts[vertex + 1] >= HUGE_PAGE as u64)
                    .then(|| memory.evict_windows())
            };
            block.inspect(evict).filter(|&vertex| str::from_utf8(name(vertex)).is_err()).count()
        })?;
        self.require(broken == 0, Kind::NameText, "is not UTF-8")?;
        Ok(IdTable::Names { starts, text })
    }
}
