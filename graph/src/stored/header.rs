//! The header and the section table, as they lie in the file.

use bytemuck::{Pod, Zeroable};
use tiergraph_alloc::HUGE_PAGE;

use crate::build::{Entry, MOST_VERTICES};
use crate::{Stats, VertexId, WeightType};

/// The first byte is not ASCII and the last is a line feed, so a transfer as text shows.
pub(crate) const MAGIC: [u8; 8] = *b"\x89TGRAPH\n";
pub(super) const VERSION: u32 = 1;
/// The header and its table, padded with zeros. Small sections are aligned to this as well.
pub(super) const HEADER_BYTES: usize = 4096;
/// The limit on the bytes of [`Kind::Defaults`], which is that of a file of properties.
const MOST_DEFAULTS: u64 = 1 << 20;
const SLOTS: usize = 165;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    pub(super) magic: [u8; 8],
    pub(super) version: u32,
    /// The CRC-32 of all that follows it in the header.
    pub(super) checksum: u32,
    pub(super) file_bytes: u64,
    pub(super) id_bytes: u32,
    pub(super) directed: u32,
    /// A [`WeightType`], or 0.
    pub(super) weight_type: u32,
    pub(super) section_count: u32,
    pub(super) vertices: u64,
    pub(super) arcs: u64,
    /// The id of vertex 0, where no section has the ids.
    pub(super) first_id: u64,
    pub(super) max_degree: u64,
    pub(super) hub: u64,
    pub(super) diameter: u64,
    pub(super) loops_dropped: u64,
    pub(super) repeats_merged: u64,
    pub(super) span: u64,
    pub(super) table: [Section; SLOTS],
    /// 1 if loops or repeats were dropped, and [`Kind::Entries`] has all that are entries of a matrix.
    pub(super) has_all_entries: u64,
    pub(super) reserved: [u64; 2],
}

const _: () = assert!(size_of::<Header>() == HEADER_BYTES);

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Section {
    /// A [`Kind`], or a later release's, which is skipped.
    pub(super) kind: u32,
    /// The CRC-32 of its bytes.
    pub(super) checksum: u32,
    pub(super) start: u64,
    pub(super) bytes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::FromRepr)]
#[strum(serialize_all = "kebab-case")]
#[repr(u32)]
pub(crate) enum Kind {
    OutOffsets = 1,
    OutTargets,
    Weights,
    InOffsets,
    InTargets,
    IdNumbers,
    NameOffsets,
    NameText,
    Entries,
    Defaults,
}

/// The edges that leave each vertex, or those that enter it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Out,
    In,
}

impl Side {
    /// The sections of its offsets and of its targets.
    pub(crate) fn kinds(self) -> [Kind; 2] {
        match self {
            Self::Out => [Kind::OutOffsets, Kind::OutTargets],
            Self::In => [Kind::InOffsets, Kind::InTargets],
        }
    }
}

/// Where a section of `bytes` starts if the one before it ends at `end`.
pub(super) fn section_start(end: u64, bytes: u64) -> u64 {
    end.next_multiple_of(if bytes >= HUGE_PAGE as u64 { HUGE_PAGE } else { HEADER_BYTES } as u64)
}

impl Header {
    pub(super) fn computed_checksum(&self) -> u32 {
        crc32fast::hash(&bytemuck::bytes_of(self)[std::mem::offset_of!(Self, file_bytes)..])
    }

    pub(super) fn sections(&self) -> &[Section] {
        &self.table[..SLOTS.min(self.section_count as usize)]
    }

    pub(super) fn section(&self, kind: Kind) -> Option<&Section> {
        self.sections().iter().find(|section| section.kind == kind as u32)
    }

    /// The graph that the header describes, unless no graph could be so.
    pub(super) fn stats(&self) -> Option<Stats> {
        let mut end = HEADER_BYTES as u64;
        for section in self.sections() {
            let is_placed = section.start >= end && section.start % HEADER_BYTES as u64 == 0;
            end = section.start.checked_add(section.bytes).filter(|_| is_placed)?;
        }
        let is_possible = end <= self.file_bytes
            && self.section_count as usize <= SLOTS
            && self.directed <= 1
            && matches!(
                (self.id_bytes, self.vertices),
                (4, ..=0xffff_ffff) | (8, ..=MOST_VERTICES)
            )
            && self.arcs <= self.file_bytes / 4
            && (self.directed == 1 || self.arcs.is_multiple_of(2))
            && self.hub.max(self.max_degree).max(self.diameter) < self.vertices
            && self.first_id.checked_add(self.vertices - 1).is_some();
        let weights = match self.weight_type {
            0 => None,
            code => Some(WeightType::from_repr(code)?),
        };
        is_possible.then_some(Stats {
            vertices: self.vertices as usize,
            arcs: self.arcs as usize,
            directed: self.directed == 1,
            weights,
            max_degree: self.max_degree as usize,
            hub: self.hub as VertexId,
            diameter: self.diameter as usize,
            span: self.span as usize,
        })
    }

    /// A section that a graph of `stats` needs and lacks, has no use for, or has the wrong size of.
    pub(super) fn mismatched_section(&self, stats: &Stats) -> Option<Kind> {
        let bytes = |kind: Kind| self.section(kind).map(|section| section.bytes);
        let (starts, text) = (8 * (self.vertices + 1), bytes(Kind::NameText));
        let per_arc = |bytes: usize| self.arcs.saturating_mul(bytes as u64);
        let targets = per_arc(self.id_bytes as usize);
        let sizes = [
            (Kind::OutOffsets, Some(starts)),
            (Kind::OutTargets, Some(targets)),
            (Kind::Weights, stats.weights.map(|kind| per_arc(kind.bytes()))),
            (Kind::InOffsets, stats.directed.then_some(starts)),
            (Kind::InTargets, stats.directed.then_some(targets)),
            (
                Kind::IdNumbers,
                bytes(Kind::IdNumbers).filter(|_| text.is_none()).map(|_| starts - 8),
            ),
            (Kind::NameOffsets, text.map(|_| starts)),
            (Kind::Entries, bytes(Kind::Entries).filter(|it| it % size_of::<Entry>() as u64 == 0)),
            (Kind::Defaults, bytes(Kind::Defaults).filter(|&it| it <= MOST_DEFAULTS)),
        ];
        sizes.into_iter().find(|&(kind, size)| bytes(kind) != size).map(|it| it.0)
    }
}
