//! The pages of the `grid` engine. Rows cut the sources and columns the targets, at the same
//! places, and a page has edges of one block, in order of source.
//!
//! An edge is one number: its source, less the page's first, above its target's place in the
//! column. Its weight follows. After the body stand the count of the edges, and their width.

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_graph::{Result, VertexId};

use super::Entry;
use super::page::{BODY, Span, load, mask, store};
use super::writer::Writer;
use crate::batch::{Batch, CAPACITY, DUE};
use crate::device::{PAGE, Page, STRIPE};
use crate::set::{Active, GROUP};

/// The messages for a column of this many vertices stay in the last cache.
const CACHED_COLUMN: usize = 1 << 19;
/// Enough columns to share among the workers, and few enough that the sources are not read too
/// often and that blocks fill their pages.
const FEWEST_COLUMNS: usize = 16;
const MOST_COLUMNS: usize = 256;
/// The pages of a column that lie together at the least, so that reads are not tiny.
const SHORTEST_RUN: usize = 8;
const _: () = assert!(DUE + BODY / 2 <= CAPACITY);

/// The width of a column, as a power of two.
pub(crate) fn column_shift(vertices: usize) -> u32 {
    let wanted = vertices.div_ceil(FEWEST_COLUMNS).clamp(GROUP, CACHED_COLUMN);
    wanted.max(vertices.div_ceil(MOST_COLUMNS)).next_power_of_two().ilog2().min(32)
}

fn columns(vertices: usize) -> usize {
    vertices.div_ceil(1 << column_shift(vertices))
}

/// About the most bytes that `edges` take, with their weights and the pages that are not full.
pub(super) fn most_bytes(vertices: usize, edges: usize, weight_bytes: usize) -> usize {
    let width = column_shift(vertices).div_ceil(4) as usize;
    edges * (width + weight_bytes) + columns(vertices).pow(2).min(edges) * PAGE
}

pub(super) struct Encoder {
    shift: u32,
    weight_bytes: usize,
    columns: Vec<Column>,
}

struct Column {
    /// Pages that wait to be written together. Those that have a span are finished.
    run: LargeArray<Page>,
    spans: Vec<Span>,
    /// Of the page that is being filled.
    span: Span,
    count: usize,
    width: usize,
}

impl Encoder {
    /// The least memory of one.
    pub(super) fn least_bytes(vertices: usize) -> usize {
        columns(vertices) * SHORTEST_RUN * PAGE
    }

    pub(super) fn new(memory: &Memory, vertices: usize, weight_bytes: usize) -> Result<Self> {
        let pages =
            (memory.room() as usize / 2 / PAGE / columns(vertices)).clamp(SHORTEST_RUN, STRIPE);
        let column = |column| {
            let (run, span) =
                (memory.for_worker().zeroed(pages)?, Span { column, ..Span::default() });
            Ok(Column { run, spans: Vec::new(), span, count: 0, width: 0 })
        };
        let columns = (0..columns(vertices)).map(column).collect::<Result<_>>()?;
        Ok(Self { shift: column_shift(vertices), weight_bytes, columns })
    }

    pub(super) fn add(&mut self, batch: &Batch, writer: &mut Writer) -> Result<()> {
        let Self { shift, weight_bytes, .. } = *self;
        for (source, target, weight) in batch.edges() {
            let column = &mut self.columns[target as usize >> shift];
            let number = |first: VertexId| {
                ((source - first) as u64) << shift | target as u64 & !(!0 << shift)
            };
            let width = |first| (number(first) | 1 << (shift - 1)).ilog2() as usize / 8 + 1;
            let is_same_row = (source ^ column.span.first) as u64 >> shift == 0;
            let stride = width(column.span.first) + weight_bytes;
            if column.count == 0 || !is_same_row || (column.count + 1) * stride + 8 > BODY {
                column.turn_page(writer)?;
                column.span.first = source;
            }
            column.push(number(column.span.first), width(column.span.first), weight, weight_bytes);
            column.span.last = source;
        }
        Ok(())
    }

    pub(super) fn finish(mut self, writer: &mut Writer) -> Result<()> {
        self.columns
            .iter_mut()
            .try_for_each(|it| it.turn_page(writer).and_then(|()| it.write(writer)))
    }
}

impl Column {
    /// Adds an edge, after widening the others if its number needs more bytes than theirs.
    #[inline]
    fn push(&mut self, number: u64, width: usize, weight: u64, weight_bytes: usize) {
        let (page, stride) = (&mut self.run[self.spans.len()], width + weight_bytes);
        for index in (0..if width > self.width { self.count } else { 0 }).rev() {
            let old = index * (self.width + weight_bytes);
            let (number, weight) =
                (load(page, old) & mask(self.width), load(page, old + self.width));
            store(page, index * stride, width, number);
            store(page, index * stride + width, weight_bytes, weight);
        }
        page[self.count * stride..][..8].copy_from_slice(&number.to_le_bytes());
        page[self.count * stride + width..][..8].copy_from_slice(&weight.to_le_bytes());
        (self.count, self.width) = (self.count + 1, width);
    }

    fn turn_page(&mut self, writer: &mut Writer) -> Result<()> {
        if self.count > 0 {
            store(&mut self.run[self.spans.len()], BODY, 4, (self.width << 16 | self.count) as u64);
            self.spans.push(self.span);
            self.count = 0;
        }
        if self.spans.len() == self.run.len() { self.write(writer) } else { Ok(()) }
    }

    fn write(&mut self, writer: &mut Writer) -> Result<()> {
        self.run
            .iter()
            .zip(self.spans.drain(..))
            .try_for_each(|(page, span)| writer.append(page, span))
    }
}

/// Adds the edges of the active vertices in `page` to `batch`.
#[inline(always)]
pub(super) fn decode(
    page: &Page,
    entry: &Entry,
    shift: u32,
    weight_bytes: usize,
    active: Active<'_>,
    batch: &mut Batch,
) {
    let tail = load(page, BODY);
    let (count, width) = (tail as u16 as usize, ((tail >> 16) as u8).min(8) as usize);
    let (stride, number_mask, weight_mask) =
        (width + weight_bytes, mask(width), mask(weight_bytes));
    let (first, column) = (entry.first, (u64::from(entry.shard) << shift) as VertexId);
    let (sources, targets, weights) =
        (&mut *batch.sources, &mut *batch.targets, &mut *batch.weights);
    let mut len = batch.len;
    for at in (0..count).map(|index| index * stride) {
        let number = load(page, at) & number_mask;
        let source = first + (number >> shift) as VertexId;
        sources[len % CAPACITY] = source;
        targets[len % CAPACITY] = column + (number & !(!0 << shift)) as VertexId;
        if weight_bytes > 0 {
            weights[len % CAPACITY] = load(page, at + width) & weight_mask;
        }
        len += if let Active::Only(set) = active { set.contains(source).into() } else { 1 };
    }
    batch.len = len;
}
