//! The pages of the `paged` engine: neighbour lists, in order of source.
//!
//! A list is groups of up to four edges. A group starts with a byte that gives the width of each
//! gap from one target to the next, and each gap is followed by its weight. A list's first gap is
//! from the source, with its sign in the lowest bit. From the end of the body downwards stand 16
//! bits for each vertex, which say where its list ends.

use tiergraph_graph::{Result, VertexId};

use super::Entry;
use super::page::{BODY, Span, load, mask, store};
use super::writer::Writer;
use crate::batch::{Batch, CAPACITY, DUE};
use crate::device::{PAGE, Page};
use crate::set::Active;

/// A list of up to this many bytes never spans two pages, at the price of a few percent of space.
const SHORT_LIST: usize = PAGE / 4;
/// The bytes of a gap, for each code.
const WIDTHS: [usize; 4] = if size_of::<VertexId>() == 4 { [1, 2, 3, 4] } else { [1, 2, 4, 8] };
const MASKS: [u64; 4] = {
    let [a, b, c, d] = WIDTHS;
    [!0 >> (64 - 8 * a), !0 >> (64 - 8 * b), !0 >> (64 - 8 * c), !0 >> (64 - 8 * d)]
};
const _: () = assert!(DUE + BODY * 4 / 5 + 4 <= CAPACITY);

/// About the most bytes that `edges` take, with their weights and the ends of their lists.
pub(super) fn most_bytes(vertices: usize, edges: usize, weight_bytes: usize) -> usize {
    let gap = WIDTHS[code(vertices.saturating_mul(2) as u64)];
    edges * (gap + weight_bytes) + edges / 4 + 3 * vertices
}

#[inline(always)]
fn code(gap: u64) -> usize {
    MASKS[..3].iter().filter(|&&most| gap > most).count()
}

#[inline(always)]
fn fold_sign(difference: VertexId) -> VertexId {
    (difference << 1) ^ (difference >> (VertexId::BITS - 1)).wrapping_neg()
}

#[inline(always)]
fn unfold_sign(gap: VertexId) -> VertexId {
    (gap >> 1) ^ (gap & 1).wrapping_neg()
}

/// Where it is written at which byte the list of the page's vertex number `index` starts.
#[inline(always)]
fn directory(index: usize) -> usize {
    BODY.wrapping_sub(2 * index)
}

pub(super) struct Encoder {
    page: Page,
    span: Span,
    weight_bytes: usize,
    /// The bytes that the lists take, and where the last list and its last group start.
    end: usize,
    list: usize,
    group: usize,
    /// The edges of the last list in this page, and the last of their targets.
    count: usize,
    target: VertexId,
}

impl Encoder {
    pub(super) fn new(weight_bytes: usize) -> Self {
        Self {
            page: [0; PAGE],
            span: Span::default(),
            weight_bytes,
            end: 0,
            list: 0,
            group: 0,
            count: 0,
            target: 0,
        }
    }

    pub(super) fn add(&mut self, batch: &Batch, writer: &mut Writer) -> Result<()> {
        for (source, target, weight) in batch.edges() {
            if source != self.span.last || self.end == 0 {
                self.begin_list(source, writer)?;
            }
            if !self.has_room(self.span.last) {
                self.turn_page(writer)?;
            }
            if self.count.is_multiple_of(4) {
                self.page[self.end] = 0;
(self.group, self.end) = (self.end, self.end + 1);
            }
            let gap = match self.count {
                0 => fold_sign(target.wrapping_sub(source)),
                _ => target - self.target,
            };
            let code = code(gap as u64);
            self.page[self.group] |= (code << (self.count % 4 * 2)) as u8;
            for (value, bytes) in [(gap as u64, WIDTHS[code]), (weight, self.weight_bytes)] {
                self.page[self.end..self.end + 8].copy_from_slice(&value.to_le_bytes());
                self.end += bytes;
            }
            (self.count, self.target) = (self.count + 1, target);
        }
        Ok(())
    }

    pub(super) fn finish(mut self, writer: &mut Writer) -> Result<()> {
        if self.end == 0 { Ok(()) } else { self.write(self.end, writer) }
    }

    /// Whether the page can take one more edge, which is of `source`, whole words being written.
    #[inline]
    fn has_room(&self, source: VertexId) -> bool {
        self.end + 17 + 2 * ((source - self.span.first) as usize + 1) <= BODY
    }

    fn begin_list(&mut self, source: VertexId, writer: &mut Writer) -> Result<()> {
        if self.end > 0 && !self.has_room(source) {
            self.write(self.end, writer)?;
        }
        if self.end == 0 {
            self.span = Span { first: source, last: source, column: 0 };
        }
        for vertex in self.span.last..source {
            self.mark_end(vertex, self.end);
        }
        (self.span.last, self.list, self.count) = (source, self.end, 0);
        Ok(())
    }

    /// Goes on with the last list in a new page, to which all of it moves if it is still short.
    #[cold]
    fn turn_page(&mut self, writer: &mut Writer) -> Result<()> {
        let (source, list) = (self.span.last, self.list..self.end);
        if list.start > 0 && list.len() <= SHORT_LIST {
            self.span.last -= 1;
            self.write(list.start, writer)?;
            (self.end, self.group) = (list.len(), self.group - list.start);
            self.page.copy_within(list, 0);
        } else {
            self.write(list.end, writer)?;
            self.count = 0;
        }
        (self.span, self.list) = (Span { first: source, last: source, column: 0 }, 0);
        Ok(())
    }

    fn mark_end(&mut self, vertex: VertexId, end: usize) {
        store(&mut self.page, directory((vertex - self.span.first) as usize + 1), 2, end as u64);
    }

    /// Writes the page, whose last list stops at `end`.
    fn write(&mut self, end: usize, writer: &mut Writer) -> Result<()> {
        self.mark_end(self.span.last, end);
        self.end = 0;
        writer.append(&self.page, self.span)
    }
}

/// Adds the edges of the active vertices in `page` to `batch`.
#[inline(always)]
pub(super) fn decode(
    page: &Page,
    entry: &Entry,
    weight_bytes: usize,
    active: Active<'_>,
    batch: &mut Batch,
) {
    let (sources, targets, weights) =
        (&mut *batch.sources, &mut *batch.targets, &mut *batch.weights);
    let mut len = batch.len;
    let (first, weight_mask) = (entry.first as usize, mask(weight_bytes));
    active.for_each(
        entry.sources(),
        #[inline(always)]
        |source| {
            let ends = load(page, directory(source - first + 1));
            let (mut at, end) = ((ends >> 16) as u16 as usize, ends as u16 as usize);
            let lead = load(page, at);
            let gap = (load(page, at + 1) & MASKS[lead as usize % 4]) as VertexId;
            let mut target = (source as VertexId).wrapping_add(unfold_sign(gap)).wrapping_sub(gap);
            while at < end {
                let (codes, place) = (usize::from(page[at % PAGE]), len.min(CAPACITY - 4));
                at += 1;
                // All four are read, and only those that lie in the list are counted.
                for index in 0..4 {
                    let code = codes >> (2 * index) & 3;
                    len += usize::from(at < end);
                    target = target.wrapping_add((load(page, at) & MASKS[code]) as VertexId);
                    (sources[place + index], targets[place + index]) = (source as VertexId, target);
                    at += WIDTHS[code];
                    if weight_bytes > 0 {
                        weights[place + index] = load(page, at) & weight_mask;
                        at += weight_bytes;
                    }
                }
            }
        },
    );
    batch.len = len;
}
