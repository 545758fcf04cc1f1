//! Intervals that one worker takes together.

use std::mem;
use std::ops::Range;

use crate::vertices::{Intervals, VertexSlice};

pub(super) struct Task<'a, T> {
    pub(super) numbers: Range<usize>,
    pub(super) states: VertexSlice<'a>,
    /// What is kept for each of the intervals.
    pub(super) parts: &'a mut [T],
}

impl<T> Task<'_, T> {
    /// The vertices of interval `number` whose states it has.
    pub(super) fn vertices_of(&self, intervals: Intervals, number: usize) -> Range<usize> {
        overlap(intervals.get(number), self.states.vertices())
    }
}

/// The tasks for the intervals that have these rising `numbers`, as far as they have `states`.
pub(super) fn tasks<'a, T>(
    intervals: Intervals,
    numbers: &[Range<usize>],
    mut states: VertexSlice<'a>,
    mut parts: &'a mut [T],
) -> Vec<Task<'a, T>> {
    let (owned, mut first) = (states.vertices(), 0);
    let spans = numbers.iter().map(|numbers| overlap(intervals.span(numbers), owned.clone()));
    let task = |vertices: Range<usize>| {
        let numbers = intervals.covering(&vertices);
        let (own, rest) =
            mem::take(&mut parts)[numbers.start - first..].split_at_mut(numbers.len());
        (parts, first) = (rest, numbers.end);
        Task { numbers, states: states.take(vertices), parts: own }
    };
    spans.filter(|vertices| !vertices.is_empty()).map(task).collect()
}

fn overlap(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}
