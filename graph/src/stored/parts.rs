//! The parts of a stored graph, each validated as it is read.

use tiergraph_alloc::{FrozenArray, HUGE_PAGE, Memory};
use tiergraph_runtime::{Runtime, Sum};

use super::header::Kind;
use super::judges::{Any, Finite, Rising, SortedLists, StoredVertex};
use super::sections::PIECE;
use super::{Side, StoredFile};
use crate::ids::Table;
use crate::{Csr, Ids, Offsets, Result, VertexId, Weight, WeightType, Weights};

impl StoredFile {
    pub(crate) fn offsets(&self, rt: &Runtime, side: Side) -> Result<Offsets> {
        let kind = match side {
            Side::Out => Kind::OutOffsets,
            Side::In => Kind::InOffsets,
        };
        self.guard(|| {
            let starts =
                self.edge_array(rt, kind, self.stats().vertices + 1, |_| Rising(self.simd))?;
            self.check_starts(rt, kind, &starts, self.header.arcs).map(|()| Offsets::new(starts))
        })
    }

    /// Checks that `starts`, which rise within each piece, rise from 0 to `end`.
    fn check_starts(&self, rt: &Runtime, kind: Kind, starts: &[u64], end: u64) -> Result<()> {
        let memory = rt.memory();
        let rises =
            seams(starts).inspect(|_| memory.shed()).all(|seam| starts[seam - 1] <= starts[seam]);
        self.require(
            rises && starts[0] == 0 && starts.last() == Some(&end),
            kind,
            "is out of order",
        )
    }

    pub(crate) fn edges(&self, rt: &Runtime, side: Side, offsets: Offsets) -> Result<Csr> {
        let kind = match side {
            Side::Out => Kind::OutTargets,
            Side::In => Kind::InTargets,
        };
        let targets = self.guard(|| match self.header.id_bytes {
            own if own as usize == size_of::<VertexId>() => self.targets(rt, kind, &offsets),
            4 => self.converted::<u32>(rt, kind, &offsets),
            _ => self.converted::<u64>(rt, kind, &offsets),
        })?;
        Ok(Csr::new(offsets, targets))
    }

    fn targets<V: StoredVertex>(
        &self,
        rt: &Runtime,
        kind: Kind,
        offsets: &Offsets,
    ) -> Result<FrozenArray<V>> {
        let starts = offsets.as_slice();
        let targets = self.edge_array(rt, kind, self.stats().arcs, |first| {
            SortedLists::new(starts, first, self.simd)
        })?;
        let is_list_start = |seam: usize| starts.binary_search(&(seam as u64)).is_ok();
        let rises =
            seams(&targets).all(|seam| targets[seam - 1] < targets[seam] || is_list_start(seam));
        self.require(rises, kind, "is out of order").map(|()| targets)
    }

    /// The targets that a build with the other width of vertex stored.
    fn converted<V: StoredVertex>(
        &self,
        rt: &Runtime,
        kind: Kind,
        offsets: &Offsets,
    ) -> Result<FrozenArray<VertexId>> {
        let stored = self.targets::<V>(rt, kind, offsets)?;
        let memory = rt.memory().for_edges(self.stats().vertices);
        Ok(rt.array_in(&memory, stored.len(), |at| stored[at].into() as VertexId)?.into())
    }

    pub(crate) fn weights(&self, rt: &Runtime) -> Result<Option<Weights>> {
        let read = |kind: WeightType| match kind {
            WeightType::U8 => self.weights_as(rt).map(Weights::U8),
            WeightType::U16 => self.weights_as(rt).map(Weights::U16),
            WeightType::U32 => self.weights_as(rt).map(Weights::U32),
            WeightType::U64 => self.weights_as(rt).map(Weights::U64),
            WeightType::F32 => self.weights_as(rt).map(Weights::F32),
            WeightType::F64 => self.weights_as(rt).map(Weights::F64),
        };
        self.guard(|| self.stats().weights.map(read).transpose())
    }

    fn weights_as<W: Weight>(&self, rt: &Runtime) -> Result<FrozenArray<W>> {
        self.edge_array(rt, Kind::Weights, self.stats().arcs, |_| Finite)
    }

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

    pub(crate) fn id_table(&self, rt: &Runtime, memory: &Memory) -> Result<Table> {
        let vertices = self.stats().vertices;
        if self.header.section(Kind::IdNumbers).is_some() {
            let numbers = self.copy(rt, memory, Kind::IdNumbers, vertices, |_| Any)?;
            return Ok(Table::Numbers(numbers));
        }
        let Some(bytes) = self.header.section(Kind::NameText).map(|section| section.bytes) else {
            return Ok(Table::Counting { first: self.header.first_id, count: vertices });
        };
        let starts =
            self.copy(rt, memory, Kind::NameOffsets, vertices + 1, |_| Rising(self.simd))?;
        self.check_starts(rt, Kind::NameOffsets, &starts, bytes)?;
        let text = self.copy(rt, memory, Kind::NameText, bytes as usize, |_| Any)?;
        let broken = rt.reduce("names", 0..vertices, Sum, |block| {
            let name = |vertex: usize| &text[starts[vertex] as usize..starts[vertex + 1] as usize];
            let shed = |&vertex: &usize| {
                _ = (starts[vertex] ^ starts[vertex + 1] >= HUGE_PAGE as u64).then(|| memory.shed())
            };
            block.inspect(shed).filter(|&vertex| str::from_utf8(name(vertex)).is_err()).count()
        })?;
        self.require(broken == 0, Kind::NameText, "is not UTF-8")?;
        Ok(Table::Names { starts, text })
    }
}

/// The indices at which one piece of a section ends and the next begins.
fn seams<T>(items: &[T]) -> impl Iterator<Item = usize> + use<T> {
    (0..items.len()).step_by(PIECE / size_of::<T>()).skip(1)
}
