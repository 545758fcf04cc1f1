//! The choice between the two kinds of page.

use tiergraph_alloc::prefetch;
use tiergraph_graph::{Result, Stats, VertexId};
use tiergraph_runtime::Runtime;

use super::writer::Writer;
use super::{Entry, blocks, lists};
use crate::EngineKind;
use crate::batch::{Batch, Side};
use crate::device::{PAGE, Page};
use crate::scan::Scan;
use crate::set::Active;

/// Which edges a layout has, and in what form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Format {
    pub(crate) side: Side,
    /// The width of a column as a power of two, if this is a grid.
    pub(crate) column_shift: Option<u32>,
}

/// What to fetch ahead of a source's edges in a page.
#[derive(Clone, Copy)]
pub(crate) enum Stage {
    /// What says where they are.
    Place,
    /// The edges, which needs that.
    Edges,
}

impl Format {
    pub(crate) fn new(kind: EngineKind, stats: &Stats, side: Side) -> Self {
        Self {
            side,
            column_shift: (kind == EngineKind::Grid).then(|| blocks::column_shift(stats.vertices)),
        }
    }

    /// What sets its files apart from those of the graph's other layouts.
    pub(crate) fn name(self) -> String {
        let engine = if self.column_shift.is_some() { EngineKind::Grid } else { EngineKind::Paged };
        let weighted = if self.side.weights.is_some() { "-weighted" } else { "" };
        let wide = if size_of::<VertexId>() == 8 { "-wide" } else { "" };
        format!("{engine}-{}{weighted}{wide}", self.side.along)
    }

    /// About the most pages that it takes.
    pub(crate) fn most_pages(self, stats: &Stats) -> usize {
        let most_bytes =
            if self.column_shift.is_some() { blocks::most_bytes } else { lists::most_bytes };
        most_bytes(stats.vertices, self.side.most_edges(stats), self.side.weight_bytes())
            / (PAGE - PAGE / 16)
            + 2
    }

    /// The least memory that building it takes.
    pub(crate) fn building_bytes(self, stats: &Stats) -> u64 {
        let encoder = self.column_shift.map_or(0, |_| blocks::Encoder::least_bytes(stats.vertices));
        Scan::BYTES + (Writer::BYTES + encoder) as u64
    }

    /// Writes the edges of `scan` as pages.
    pub(super) fn encode(
        self,
        rt: &Runtime,
        stats: &Stats,
        mut scan: Scan,
        writer: &mut Writer,
    ) -> Result<()> {
        let stage = rt.monitor().stage("building a layout", self.side.most_edges(stats) as u64);
        let mut each_batch = |add: &mut dyn FnMut(&Batch) -> Result<()>| -> Result<()> {
            while let Some(batch) = scan.advance()? {
                rt.monitor().check()?;
                add(batch)?;
                stage.advance(batch.len as u64);
            }
            Ok(())
        };
        if self.column_shift.is_some() {
            let mut encoder =
                blocks::Encoder::new(&rt.memory(), stats.vertices, self.side.weight_bytes())?;
            each_batch(&mut |batch| encoder.add(batch, writer))?;
            encoder.finish(writer)
        } else {
            let mut encoder = lists::Encoder::new(self.side.weight_bytes());
            each_batch(&mut |batch| encoder.add(batch, writer))?;
            encoder.finish(writer)
        }
    }

    /// Starts to fetch a part of `page` that will be needed for the edges of `source`.
    #[inline]
    pub(crate) fn prefetch(self, page: &Page, entry: &Entry, source: usize, stage: Stage) {
        prefetch(
            page,
            match (self.column_shift, stage) {
                (None, Stage::Place) => lists::directory(source - entry.first as usize + 1),
                (None, Stage::Edges) => lists::bounds(page, entry, source).start,
                (Some(_), Stage::Place) => PAGE - 1,
                (Some(_), Stage::Edges) => {
                    blocks::likely_place(page, entry, source, self.side.weight_bytes())
                }
            },
        );
    }

    /// Adds the edges of the active vertices in `page` to `batch`, which must not be due.
    pub(crate) fn decode(self, page: &Page, entry: &Entry, active: Active<'_>, batch: &mut Batch) {
        match self.column_shift {
            None => lists::decode(page, entry, self.side.weight_bytes(), active, batch),
            Some(shift) => {
                blocks::decode(page, entry, shift, self.side.weight_bytes(), active, batch)
            }
        }
    }
}
