//! One task's way through the states of its vertices, a window at a time.

use std::ops::Range;

use super::{Recent, Task, Window};
use crate::VertexProgram;
use crate::intervals::Intervals;
use crate::rounds::{Agenda, Interval, Outlook};

pub(super) struct Walk<'a, P: VertexProgram> {
    pub(super) task: Task<'a, P::State, Recent<P::State>>,
    pub(super) intervals: Intervals,
    pub(super) agenda: &'a Agenda,
    pub(super) window: Window<'a>,
}

impl<P: VertexProgram> Walk<'_, P> {
    /// As many of `vertices` as lie in the interval and the window of the first.
    pub(super) fn part(&mut self, vertices: Range<usize>) -> Interval<'_, P> {
        let (number, first) = (vertices.start >> self.intervals.shift, self.task.vertices.start);
        let vertices =
            self.window.reach(vertices.start..vertices.end.min(self.intervals.get(number).end));
        Interval {
            states: &mut self.task.states[vertices.start - first..vertices.end - first],
            recent: Some(&mut self.task.shelves[number - self.task.numbers.start]),
            agenda: self.agenda,
            vertices,
        }
    }

    /// Gives `step` all of `vertices`, part by part.
    pub(super) fn over(
        &mut self,
        mut vertices: Range<usize>,
        step: impl Fn(Interval<'_, P>) -> Outlook,
    ) -> Outlook {
        let mut outlook = Outlook::default();
        while !vertices.is_empty() {
            let part = self.part(vertices.clone());
            vertices.start = part.vertices.end;
            outlook = outlook.join(step(part));
        }
        outlook
    }

    /// Writes back the recent states of those intervals that are `due`.
    pub(super) fn flush(&mut self, due: fn(&Recent<P::State>) -> bool) {
        let Task { vertices, states, shelves, .. } = &mut self.task;
        for recent in shelves.iter_mut().filter(|recent| due(recent)) {
            recent.flush(states, vertices, &mut self.window);
        }
    }
}
