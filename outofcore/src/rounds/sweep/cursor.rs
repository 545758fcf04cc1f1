//! Going through the states of one task, a window at a time.

use std::ops::Range;

use super::task::Task;
use crate::rounds::active_list::ActiveList;
use crate::rounds::driver::IntervalStep;
use crate::rounds::interval::Interval;
use crate::rounds::summary::Summary;
use crate::vertices::{Intervals, StateCache, Window};

pub(super) struct StateCursor<'a> {
    pub(super) task: Task<'a, StateCache>,
    pub(super) intervals: Intervals,
    pub(super) active_list: &'a ActiveList,
    pub(super) window: Window<'a>,
}

impl StateCursor<'_> {
    /// As many of `vertices` as lie in the interval and the window of the first.
    pub(super) fn part(&mut self, vertices: Range<usize>) -> Interval<'_> {
        let number = vertices.start >> self.intervals.shift;
        let end = vertices.end.min(self.intervals.get(number).end);
        Interval {
            states: self.task.states.part(self.window.move_to(vertices.start..end)),
            cache: Some(&mut self.task.parts[number - self.task.numbers.start]),
            active_list: self.active_list,
        }
    }

    /// Gives `step` all of `vertices`, part by part.
    pub(super) fn over(&mut self, mut vertices: Range<usize>, step: &IntervalStep<'_>) -> Summary {
        let mut summary = Summary::default();
        while !vertices.is_empty() {
            let part = self.part(vertices.clone());
            vertices.start = part.states.vertices().end;
            summary = summary.join(step(part));
        }
        summary
    }

    /// Writes back the cached states of those intervals that are `due`.
    pub(super) fn flush(&mut self, due: fn(&StateCache) -> bool) {
        for cache in self.task.parts.iter_mut().filter(|cache| due(cache)) {
            cache.flush(&mut self.task.states, &mut self.window);
        }
    }
}
