//! The choice between the two kinds of page.

use std::ops::Range;

use tiergraph_alloc::prefetch;
use tiergraph_graph::{LEAST_ROOM, Result, Stats, VertexId};
use tiergraph_runtime::Runtime;

use super::writer::Writer;
use super::{Entry, Layouts, blocks, lists};
use crate::batch::{Batch, Side};
use crate::device::{PAGE, Page};
use crate::scan::Scan;
use crate::set::Active;
use crate::{Along, EngineKind};

/// Which edges a layout has, and in what form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Format {
    pub(crate) side: Side,
    /// The width of a column as a power of two, if this is a grid.
    pub(crate) column_shift: Option<u32>,
    vertices: usize,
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
            vertices: stats.vertices,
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
        let sorting = if self.side.is_transposed() { LEAST_ROOM } else { 0 };
        Scan::BYTES + (Writer::BYTES + encoder + sorting) as u64
    }

    /// Writes the edges as pages.
    pub(super) fn encode(self, rt: &Runtime, layouts: &Layouts, writer: &mut Writer) -> Result<()> {
        let (source, stats) = (&layouts.source, &layouts.source.raw.stats);
        let stage = rt.monitor().stage("building a layout", self.side.most_edges(stats) as u64);
        let each_batch = |add: &mut dyn FnMut(&Batch) -> Result<()>| {
            source.for_each(rt, self.side, &layouts.home.folders, &mut |batch| {
                rt.monitor().check()?;
                add(batch).map(|()| stage.advance(batch.len as u64))
            })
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

    /// Says of the first source, the last and the column of page after page whether they can be so.
    pub(super) fn index_judge(self) -> impl FnMut([u64; 3]) -> bool {
        let mut latest = vec![0; self.column_shift.map_or(1, |_| blocks::columns(self.vertices))];
        move |[first, last, column]| {
            let follows = |latest: &mut u64| std::mem::replace(latest, last) <= first;
            (first..self.vertices as u64).contains(&last)
                && latest.get_mut(column as usize).is_some_and(follows)
                && match self.column_shift {
                    Some(shift) => first >> shift == last >> shift,
                    None => last - first < lists::MOST_SOURCES,
                }
        }
    }

    /// Whether `page` is fit to be decoded. A page of lists is judged list by list, as it is.
    #[inline]
    pub(super) fn admits(self, page: &Page, entry: &Entry) -> bool {
        let weight_bytes = self.side.weight_bytes();
        self.column_shift.is_none_or(|shift| blocks::is_in_order(page, entry, shift, weight_bytes))
    }

    /// Adds the edges of the active vertices in `page` to `batch`, which must not be due. A page of
    /// lists gives only those of `sources`, and a block never reaches past a row. It says whether a
    /// graph could have those edges. If none could, `batch` is spoilt.
    pub(super) fn decode(
        self,
        page: &Page,
        entry: &Entry,
        sources: &Range<usize>,
        active: Active<'_>,
        batch: &mut Batch,
    ) -> bool {
        let (before, weight_bytes) = (batch.len, self.side.weight_bytes());
        let is_well_formed = match self.column_shift {
            None => {
                let own =
                    sources.start.max(entry.first as usize)..sources.end.min(entry.sources().end);
                lists::decode(page, entry, own, weight_bytes, active, batch)
            }
            Some(shift) => {
                blocks::decode(page, entry, shift, weight_bytes, active, batch);
                true
            }
        };
        is_well_formed
            && batch.are_rising_from(before, self.vertices, self.side.along == Along::Each)
            && batch.is_finite_from(before)
    }
}
