//! Reading the edges of the active vertices out of a page.

use std::ops::Range;

use tiergraph_graph::{Simd, VertexId, vectorized};

use crate::device::Page;
use crate::edges::{Batch, CAPACITY};
use crate::layout::{BODY, Entry, load, mask};
use crate::vertices::Active;

/// Searching for the edges of one source costs about as much as reading this many edges does.
const SEARCH_COST: usize = 32;

/// The edges of a page.
#[derive(Clone, Copy)]
struct Records<'a> {
    page: &'a Page,
    width: usize,
    weight_bytes: usize,
    shift: u32,
    /// The first source, and the first vertex of the column.
    first: VertexId,
    column: VertexId,
}

/// Whether the edges of `page` fit it, never fall, and are of the sources of `entry`. All of
/// [`decode`] rests on that, as it searches among them.
pub(super) fn is_in_order(page: &Page, entry: &Entry, shift: u32, weight_bytes: usize) -> bool {
    let (count, width) = count_and_width(page);
    let stride = width + weight_bytes;
    if !(2..=8).contains(&width) || count == 0 || count * stride > BODY {
        return false;
    }
    let number = |index: usize| load(page, index * stride) & mask(width);
    let rises = if (width, weight_bytes) == (4, 0) {
        let numbers = &page.as_chunks::<4>().0[..count];
        let rises = |(&a, &b)| u32::from_le_bytes(a) <= u32::from_le_bytes(b);
        let pairs = numbers.iter().zip(&numbers[1..]);
        vectorized!(Simd::detect(), pairs.fold(true, |all, pair| all & rises(pair)))
    } else {
        (0..count).map(number).is_sorted()
    };
    rises && number(count - 1) >> shift == (entry.last - entry.first).into()
}

/// Adds the edges of the active vertices in `page` to `batch`.
pub(super) fn decode(
    page: &Page,
    entry: &Entry,
    shift: u32,
    weight_bytes: usize,
    active: Active<'_>,
    batch: &mut Batch,
) {
    let ((count, width), column) =
        (count_and_width(page), (u64::from(entry.shard) << shift) as VertexId);
    let records = Records { page, width, weight_bytes, shift, first: entry.first, column };
    let Active::Only(set) = active else { return records.add(0..count, batch) };
    let mut members = active.words(entry.sources()).scan(0, |sum, word| {
        *sum += word.1.count_ones() as usize;
        Some(*sum)
    });
    if members.all(|members| members * SEARCH_COST <= count) {
        let mut end = 0;
        return active.for_each(entry.sources(), |source| {
            let start =
                records.search(end..count, source as VertexId, likely_index(entry, source, count));
            end = (start..count)
                .find(|&index| records.ends(index).0 != source as VertexId)
                .unwrap_or(count);
            records.add(start..end, batch);
        });
    }
    let (all, mut len) = (batch.len..batch.len + count, batch.len);
    records.add(0..count, batch);
    let (sources, targets, weights) =
        (&mut *batch.sources, &mut *batch.targets, &mut *batch.weights);
    for index in all.map(|index| index % CAPACITY) {
        let (source, place) = (sources[index], len % CAPACITY);
        (sources[place], targets[place]) = (source, targets[index]);
        if weight_bytes > 0 {
            weights[place] = weights[index];
        }
        len += usize::from(set.contains(source));
    }
    batch.len = len;
}

fn count_and_width(page: &Page) -> (usize, usize) {
    let tail = load(page, BODY);
    ((tail as u16).into(), ((tail >> 16) as u8).into())
}

/// Where an even spread of `count` edges over the sources would put those of `source`.
fn likely_index(entry: &Entry, source: usize, count: usize) -> usize {
    (source - entry.first as usize) * count / entry.sources().len()
}

/// The byte near which the edges of `source` are likely to be.
pub(super) fn likely_place(
    page: &Page,
    entry: &Entry,
    source: usize,
    weight_bytes: usize,
) -> usize {
    let (count, width) = count_and_width(page);
    likely_index(entry, source, count) * (width + weight_bytes)
}

impl Records<'_> {
    #[inline(always)]
    fn at(self, index: usize) -> usize {
        index * (self.width + self.weight_bytes)
    }

    #[inline(always)]
    fn split(self, number: u64) -> (VertexId, VertexId) {
        (
            self.first + (number >> self.shift) as VertexId,
            self.column + (number & !(!0 << self.shift)) as VertexId,
        )
    }

    #[inline(always)]
    fn ends(self, index: usize) -> (VertexId, VertexId) {
        self.split(load(self.page, self.at(index)) & mask(self.width))
    }

    /// The first of `indices` whose source is `source` or later. The search widens from `probe`.
    fn search(self, indices: Range<usize>, source: VertexId, mut probe: usize) -> usize {
        let (Range { mut start, mut end }, mut step) = (indices, 4);
        while start < end {
            probe = if (start..end).contains(&probe) { probe } else { start.midpoint(end) };
            if self.ends(probe).0 < source {
                (start, probe) = (probe + 1, probe + step);
            } else {
                (end, probe) = (probe, probe.wrapping_sub(step));
            }
            step *= 2;
        }
        start
    }

    #[inline]
    fn add(self, indices: Range<usize>, batch: &mut Batch) {
        let span = batch.len..batch.len + indices.len();
        batch.len = span.end;
        let ends = batch.sources[span.clone()].iter_mut().zip(&mut batch.targets[span.clone()]);
        if (self.width, self.weight_bytes) == (4, 0) && indices.len() > SEARCH_COST {
            let numbers = &self.page.as_chunks::<4>().0[indices];
            return vectorized!(
                Simd::detect(),
                for ((source, target), &number) in ends.zip(numbers) {
                    (*source, *target) = self.split(u32::from_le_bytes(number).into());
                }
            );
        }
        for ((source, target), index) in ends.zip(indices.clone()) {
            (*source, *target) = self.ends(index);
        }
        if self.weight_bytes > 0 {
            for (weight, index) in batch.weights[span].iter_mut().zip(indices) {
                *weight = load(self.page, self.at(index) + self.width) & mask(self.weight_bytes);
            }
        }
    }
}
