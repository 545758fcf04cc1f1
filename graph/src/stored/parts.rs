//! The parts of a stored graph, each validated as it is read.

use tiergraph_alloc::LargeArray;
use tiergraph_runtime::{Runtime, Sum};

use super::file::PIECE;
use super::header::Kind;
use super::{Side, StoredFile};
use crate::ids::Table;
use crate::{Csr, Ids, Offsets, Result, Simd, VertexId, Weights, vectorized};

impl StoredFile {
    pub(crate) fn offsets(&self, rt: &Runtime, side: Side) -> Result<Offsets> {
        let kind = match side {
            Side::Out => Kind::OutOffsets,
            Side::In => Kind::InOffsets,
        };
        self.starts(rt, kind, self.header.arcs).map(Offsets::new)
    }

    /// A start for each vertex and one more, which rise from 0 to `end`.
    fn starts(&self, rt: &Runtime, kind: Kind, end: u64) -> Result<LargeArray<u64>> {
        let vertices = self.stats().vertices;
        let starts = self.read(rt, kind, vertices + 1, |_, piece: &[u64]| piece.is_sorted())?;
        let rises = seams(&starts).all(|seam| starts[seam - 1] <= starts[seam]);
        self.require(rises && starts[0] == 0 && starts[vertices] == end, kind, "is out of order")?;
        Ok(starts)
    }

    pub(crate) fn edges(&self, rt: &Runtime, side: Side, offsets: Offsets) -> Result<Csr> {
        let kind = match side {
            Side::Out => Kind::OutTargets,
            Side::In => Kind::InTargets,
        };
        let (starts, simd) = (offsets.as_slice(), Simd::detect());
        let targets = self.read(rt, kind, self.stats().arcs, |first, piece| {
            vectorized!(simd, are_sorted_lists(starts, first, piece))
        })?;
        let is_list_start = |seam: usize| starts.binary_search(&(seam as u64)).is_ok();
        let rises =
            seams(&targets).all(|seam| targets[seam - 1] < targets[seam] || is_list_start(seam));
        self.require(rises, kind, "is out of order")?;
        Ok(Csr::new(offsets, targets))
    }

    pub(crate) fn weights(&self, rt: &Runtime) -> Result<Option<Weights>> {
        let Some(kind) = self.stats().weights else { return Ok(None) };
        self.section(Kind::Weights, self.stats().arcs.saturating_mul(kind.bytes()))?;
        let mut weights = Weights::zeroed(&rt.memory(), kind, self.stats().arcs)?;
        match &mut weights {
            Weights::F32(all) => {
                self.read_into(rt, Kind::Weights, all, |_, it| it.iter().all(|w| w.is_finite()))
            }
            Weights::F64(all) => {
                self.read_into(rt, Kind::Weights, all, |_, it| it.iter().all(|w| w.is_finite()))
            }
            integers => self.read_into(rt, Kind::Weights, integers.bytes_mut(), |_, _| true),
        }?;
        Ok(Some(weights))
    }

    pub(crate) fn ids(&self, rt: &Runtime) -> Result<Ids> {
        let vertices = self.stats().vertices;
        if self.header.section(Kind::IdNumbers).is_some() {
            return Ok(Ids(Table::Numbers(self.read(rt, Kind::IdNumbers, vertices, |_, _| true)?)));
        }
        let Some(bytes) = self.header.section(Kind::NameText).map(|section| section.bytes) else {
            return Ok(Ids::counting(self.header.first_id, vertices));
        };
        let starts = self.starts(rt, Kind::NameOffsets, bytes)?;
        let text = self.read(rt, Kind::NameText, bytes as usize, |_, _| true)?;
        let broken = rt.reduce("names", 0..vertices, Sum, |block| {
            let name = |vertex: usize| &text[starts[vertex] as usize..starts[vertex + 1] as usize];
            block.filter(|&vertex| str::from_utf8(name(vertex)).is_err()).count()
        })?;
        self.require(broken == 0, Kind::NameText, "is not UTF-8")?;
        Ok(Ids(Table::Names { starts, text }))
    }
}

/// The indices at which one piece of a section ended and the next began.
fn seams<T>(items: &[T]) -> impl Iterator<Item = usize> + use<T> {
    (0..items.len()).step_by(PIECE / size_of::<T>()).skip(1)
}

/// Whether `piece`, the targets from position `first` on, has only vertices, and rises strictly
/// except where a list starts. Counting the falls takes no branch, and so is vectorized.
#[inline(always)]
fn are_sorted_lists(starts: &[u64], first: usize, piece: &[VertexId]) -> bool {
    let greatest = piece.iter().copied().fold(0, VertexId::max);
    let falls: u32 = piece.iter().zip(&piece[1..]).map(|(a, b)| u32::from(a >= b)).sum();
    let from = starts.partition_point(|&start| start <= first as u64);
    let to = starts.partition_point(|&start| start < (first + piece.len()) as u64);
    let falls_at_start = |pair: &[u64]| {
        let at = pair[1] as usize - first;
        u32::from((pair[0] != pair[1]) & (piece[at - 1] >= piece[at]))
    };
    let excused: u32 = starts[from - 1..to].windows(2).map(falls_at_start).sum();
    (greatest as usize) < starts.len() - 1 && falls == excused
}
