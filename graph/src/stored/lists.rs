//! One neighbour list at a time, from memory or straight from the stored file. That lets a serial
//! verifier check an answer for a graph that does not fit.

use std::ops::Range;

use bytemuck::pod_read_unaligned;
use tiergraph_alloc::LargeVec;
use tiergraph_runtime::{Monitor, Runtime};

use super::{Kind, Side, StoredFile};
use crate::{Csr, Result, VertexId, WeightType, Weights};

/// The least that is read at once, which serves several vertices that follow each other.
const LEAST_READ: u64 = 2048;

/// Gives the lists of one direction.
pub struct ListReader<'a> {
    source: Source<'a>,
    kind: Option<WeightType>,
    monitor: Monitor,
}

enum Source<'a> {
    Resident(&'a Csr, &'a [u8]),
    Stored(Box<Stored<'a>>),
}

struct Stored<'a> {
    offsets: Window<'a>,
    targets: Window<'a>,
    weights: Option<Window<'a>>,
    list: LargeVec<VertexId>,
}

/// The part of a section that was read last.
struct Window<'a> {
    file: &'a StoredFile,
    kind: Kind,
    section: Range<u64>,
    /// The bytes of one item.
    width: u64,
    start: u64,
    bytes: LargeVec<u8>,
}

/// The edges of one vertex.
#[derive(Clone, Copy)]
pub struct List<'a> {
    /// Their far ends.
    pub targets: &'a [VertexId],
    weights: &'a [u8],
    kind: Option<WeightType>,
}

impl<'a> ListReader<'a> {
    pub(crate) fn resident(rt: &Runtime, edges: &'a Csr, weights: Option<&'a Weights>) -> Self {
        let source = Source::Resident(edges, weights.map_or(&[], Weights::bytes));
        Self { source, kind: weights.map(Weights::weight_type), monitor: rt.monitor().clone() }
    }

    /// Reads the weights too, if their `kind` is given.
    pub(crate) fn stored(
        rt: &Runtime,
        file: &'a StoredFile,
        side: Side,
        kind: Option<WeightType>,
    ) -> Result<Self> {
        let window = |kind: Kind, width: usize| -> Result<Window<'_>> {
            file.summed(rt, kind, |_| Ok(()))?;
            let section = file.section(kind).map(|it| it.start..it.start + it.bytes)?;
            Ok(Window {
                file,
                kind,
                section,
                width: width as u64,
                start: 0,
                bytes: LargeVec::new(&rt.memory())?,
            })
        };
        let [offsets, targets] = side.kinds();
        let stored = Stored {
            offsets: window(offsets, 8)?,
            targets: window(targets, file.header.id_bytes as usize)?,
            weights: kind.map(|kind| window(Kind::Weights, kind.bytes())).transpose()?,
            list: LargeVec::new(&rt.memory())?,
        };
        Ok(Self { source: Source::Stored(stored.into()), kind, monitor: rt.monitor().clone() })
    }

    /// The list of `vertex`. It fails once the runtime has been cancelled.
    #[inline]
    pub fn get(&mut self, vertex: VertexId) -> Result<List<'_>> {
        self.monitor.check()?;
        let (targets, weights) = match &mut self.source {
            Source::Resident(edges, weights) => {
                let (positions, width) =
                    (edges.offsets().edges(vertex), self.kind.map_or(0, WeightType::bytes));
                (edges.neighbors(vertex), &weights[positions.start * width..positions.end * width])
            }
            Source::Stored(stored) => stored.get(vertex as u64)?,
        };
        Ok(List { targets, weights, kind: self.kind })
    }
}

impl Stored<'_> {
    fn get(&mut self, vertex: u64) -> Result<(&[VertexId], &[u8])> {
        let [start, end]: [u64; 2] = pod_read_unaligned(self.offsets.get(vertex..vertex + 2)?);
        let Window { file, kind, width, .. } = self.targets;
        self.list.clear();
        for target in self.targets.get(start..end)?.chunks_exact(width as usize).map(whole_number) {
            file.require(
                target < file.stats().vertices as u64,
                kind,
                "names a vertex that is not there",
            )?;
            self.list.push(target as VertexId)?;
        }
        Ok((&self.list, self.weights.as_mut().map_or(Ok(&[][..]), |all| all.get(start..end))?))
    }
}

impl Window<'_> {
    fn get(&mut self, items: Range<u64>) -> Result<&[u8]> {
        let size = self.section.end - self.section.start;
        let is_inside = items.start <= items.end && items.end <= size / self.width;
        self.file.require(is_inside, self.kind, "does not go with the offsets")?;
        let (start, end) = (items.start * self.width, items.end * self.width);
        if start < self.start || end > self.start + self.bytes.len() as u64 {
            self.bytes.clear();
            let room = self.bytes.grow((end.max(start + LEAST_READ).min(size) - start) as usize)?;
            self.file.read_at(self.section.start + start, room)?;
            self.start = start;
        }
        Ok(&self.bytes[(start - self.start) as usize..(end - self.start) as usize])
    }
}

/// The number that has these 1, 2, 4 or 8 `bytes`.
#[inline]
pub(super) fn whole_number(bytes: &[u8]) -> u64 {
    match bytes.len() {
        1 => bytes[0].into(),
        2 => pod_read_unaligned::<u16>(bytes).into(),
        4 => pod_read_unaligned::<u32>(bytes).into(),
        _ => pod_read_unaligned(bytes),
    }
}

impl List<'_> {
    /// The weight of edge `index`, if the weights are whole. Without any, it is 1.
    #[inline]
    pub fn integer(&self, index: usize) -> u64 {
        self.kind
            .map_or(1, |kind| whole_number(&self.weights[index * kind.bytes()..][..kind.bytes()]))
    }

    /// The weight of edge `index`.
    #[inline]
    pub fn real(&self, index: usize) -> f64 {
        self.kind.map_or(1.0, |kind| kind.value(self.integer(index)))
    }
}
