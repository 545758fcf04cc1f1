//! Filling pages with lists.

use tiergraph_graph::{Result, VertexId};

use super::gaps::{WIDTHS, code, directory, fold_sign};
use crate::device::{PAGE, Page};
use crate::edges::Batch;
use crate::layout::encoding::Encoder;
use crate::layout::page::{BODY, Span, store};
use crate::layout::writer::Writer;

/// A list of up to this many bytes never spans two pages, at the price of a few percent of space.
const SHORT_LIST: usize = PAGE / 4;

pub(super) struct ListEncoder {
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

impl ListEncoder {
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
    fn next_page(&mut self, writer: &mut Writer) -> Result<()> {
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

impl Encoder for ListEncoder {
    fn add(&mut self, batch: &Batch, writer: &mut Writer) -> Result<()> {
        for (source, target, weight) in batch.edges() {
            if source != self.span.last || self.end == 0 {
                self.begin_list(source, writer)?;
            }
            if !self.has_room(self.span.last) {
                self.next_page(writer)?;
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

    fn finish(&mut self, writer: &mut Writer) -> Result<()> {
        if self.end == 0 { Ok(()) } else { self.write(self.end, writer) }
    }
}
