//! The stored edges of one direction, in order.

use tiergraph_graph::{Extent, Result, VertexId, WeightType};

use super::section::Section;
use super::{Degrees, Source};
use crate::batch::{Batch, CAPACITY};

pub(super) struct Lists {
    degrees: Degrees,
    targets: Section,
    weights: Option<(Section, WeightType)>,
    vertices: usize,
    /// The vertices that have been begun, and the edges that the last has left.
    begun: usize,
    left: usize,
    unread: usize,
    last_edge: Option<(VertexId, VertexId)>,
}

impl Lists {
    pub(super) fn open(
        source: &Source,
        [offsets, targets]: &[Extent; 2],
        weights: Option<(&Extent, WeightType)>,
    ) -> Result<Self> {
        let open = |(extent, kind): (_, WeightType)| {
            Section::open(source, extent, kind.bytes()).map(|it| (it, kind))
        };
        Ok(Self {
            degrees: Degrees::open(source, offsets)?,
            targets: Section::open(source, targets, source.raw.vertex_bytes)?,
            weights: weights.map(open).transpose()?,
            vertices: source.raw.stats.vertices,
            begun: 0,
            left: 0,
            unread: source.raw.stats.arcs,
            last_edge: None,
        })
    }

    /// Puts the next edges in `batch`, or none after the last.
    pub(super) fn fill(&mut self, batch: &mut Batch) -> Result<()> {
        let (len, mut filled) = (self.unread.min(CAPACITY), 0);
        (batch.len, self.unread) = (len, self.unread - len);
        let narrow = |target| VertexId::try_from(target).unwrap_or(VertexId::MAX);
        self.targets.take(&mut batch.targets[..len], narrow)?;
        while filled < len {
            while self.left == 0 {
                (self.begun, self.left) = (self.begun + 1, self.degrees.next()?);
            }
            let run = self.left.min(len - filled);
            batch.sources[filled..filled + run].fill((self.begun - 1) as VertexId);
            (filled, self.left) = (filled + run, self.left - run);
        }
        if let Some((weights, kind)) = &mut self.weights {
            batch.kind = Some(*kind);
            weights.take(&mut batch.weights[..len], |bits| bits)?;
            if !kind.is_integer() && !(0..len).all(|index| batch.weight::<f64>(index).is_finite()) {
                return Err(weights.damaged("has a weight that is not finite"));
            }
        }
        if len == 0 { self.degrees.finish() } else { self.check(batch.sources(), batch.targets()) }
    }

    fn check(&mut self, sources: &[VertexId], targets: &[VertexId]) -> Result<()> {
        let edges = || sources.iter().copied().zip(targets.iter().copied());
        // With no early exit, the loops are vectorized.
        let are_vertices = edges().fold(true, |all, (source, target)| {
            all & (target < self.vertices as VertexId) & (target != source)
        });
        let pairs = sources.iter().zip(&sources[1..]).zip(targets.iter().zip(&targets[1..]));
        let rise = pairs.fold(true, |all, ((a, b), (x, y))| all & ((a != b) | (x < y)));
        if !(are_vertices && rise && self.last_edge < edges().next()) {
            return Err(self.targets.damaged("is not rising lists of other vertices"));
        }
        self.last_edge = edges().next_back();
        Ok(())
    }
}
