//! Writing a stored graph.

use std::os::unix::fs::FileExt;
use std::path::Path;

use bytemuck::{Zeroable, cast_slice};
use crc32fast::Hasher;
use tiergraph_alloc::HUGE_PAGE;
use tiergraph_runtime::Runtime;

use super::header::{HEADER_BYTES, Header, Kind, MAGIC, Section, VERSION, section_start};
use crate::ids::Table;
use crate::{Error, Graph, Replacement, Result, VertexId};

impl Graph {
    /// Writes the graph as a `.tg`, and returns its size. The file appears whole or not at all.
    pub fn store(&self, rt: &Runtime, path: impl AsRef<Path>) -> Result<u64> {
        let path = path.as_ref();
        let replacement = Replacement::begin(path)?;
        let (file, mut header) = (replacement.file(), self.header(rt)?);
        for (slot, (kind, bytes)) in self.sections(rt)?.into_iter().enumerate() {
            let start = section_start(header.file_bytes, bytes.len() as u64);
            let pages = bytes.chunks(HUGE_PAGE).zip((start..).step_by(HUGE_PAGE));
            let sums = rt.try_map("write", pages, |(page, at)| {
                let mut sum = Hasher::new();
                sum.update(page);
                file.write_all_at(page, at).map(|()| sum).map_err(Error::io(path))
            })?;
            let mut checksum = Hasher::new();
            sums.iter().for_each(|page| checksum.combine(page));
            let (kind, checksum, bytes) = (kind as u32, checksum.finalize(), bytes.len() as u64);
            header.table[slot] = Section { kind, checksum, start, bytes };
            (header.section_count, header.file_bytes) = (slot as u32 + 1, start + bytes);
        }
        header.checksum = header.computed_checksum();
        file.set_len(header.file_bytes).map_err(Error::io(path))?;
        file.write_all_at(bytemuck::bytes_of(&header), 0).map_err(Error::io(path))?;
        self.check_unchanged()?;
        let _syncing = rt.monitor().stage("syncing", 0);
        replacement.commit().map(|()| header.file_bytes)
    }

    /// The header of a file with no section yet.
    fn header(&self, rt: &Runtime) -> Result<Header> {
        let stats = self.stats();
        Ok(Header {
            magic: MAGIC,
            version: VERSION,
            file_bytes: HEADER_BYTES as u64,
            id_bytes: size_of::<VertexId>() as u32,
            directed: stats.directed.into(),
            weight_type: stats.weights.map_or(0, |kind| kind as u32),
            vertices: stats.vertices as u64,
            arcs: stats.arcs as u64,
            first_id: if let Table::Counting { first, .. } = self.ids(rt)?.0 { first } else { 0 },
            max_degree: stats.max_degree as u64,
            hub: stats.hub.into(),
            diameter: stats.diameter as u64,
            span: stats.span as u64,
            loops_dropped: self.origin().loops_dropped,
            repeats_merged: self.origin().repeats_merged,
            ..Header::zeroed()
        })
    }

    fn sections(&self, rt: &Runtime) -> Result<Vec<(Kind, &[u8])>> {
        let outgoing = self.outgoing(rt)?;
        let mut sections = vec![
            (Kind::OutOffsets, cast_slice(outgoing.offsets().as_slice())),
            (Kind::OutTargets, cast_slice(outgoing.targets())),
        ];
        sections.extend(self.weights(rt)?.map(|weights| (Kind::Weights, weights.bytes())));
        if self.stats().directed {
            let incoming = self.incoming(rt)?;
            sections.push((Kind::InOffsets, cast_slice(incoming.offsets().as_slice())));
            sections.push((Kind::InTargets, cast_slice(incoming.targets())));
        }
        match &self.ids(rt)?.0 {
            Table::Counting { .. } => {}
            Table::Numbers(numbers) => sections.push((Kind::IdNumbers, cast_slice(numbers))),
            Table::Names { starts, text } => {
                sections
                    .extend([(Kind::NameOffsets, cast_slice(starts)), (Kind::NameText, &text[..])]);
            }
        }
        Ok(sections)
    }
}
