//! Rounds that go through the vertices in order, an interval at a time, so that the state and the
//! messages may both be on storage.

mod acts;
mod combined;
mod recent;
mod room;
mod scene;
mod walk;

use std::ops::Range;
use std::sync::Arc;

use tiergraph_alloc::Memory;
use tiergraph_graph::{Result, Stats};
use tiergraph_runtime::Runtime;

pub(crate) use self::acts::Acts;
pub(crate) use self::combined::Combined;
pub(crate) use self::recent::Recent;
pub(crate) use self::room::{Needs, Room, SPARE_DIVISOR};
use crate::EngineOptions;
use crate::bulk::Bulk;
use crate::device::Device;
use crate::intervals::Intervals;
use crate::shelves::{Base, Library, Shelf};
use crate::spool::Spool;

/// What a run is given.
pub(crate) struct Site<'a> {
    pub(crate) rt: &'a Runtime,
    pub(crate) stats: &'a Stats,
    pub(crate) options: &'a EngineOptions,
    pub(crate) device: &'a Arc<Device>,
    pub(crate) spool: &'a Spool,
    pub(crate) bulk: &'a Bulk,
}

impl Site<'_> {
    /// Where a bit for each vertex goes.
    fn bitmaps(&self) -> &Memory {
        self.bulk.memory(self.stats.vertices / 8)
    }

    /// The edges of `base` in `intervals`, for a program that has these `needs`.
    fn library<'a>(
        &self,
        base: Base<'a>,
        intervals: Intervals,
        needs: Needs,
    ) -> Result<Library<'a>> {
        let (changes_edges, logs_edges) = (needs.changes_edges, needs.logs_edges(self.options));
        let places = self.bulk.windowed.as_ref().unwrap_or(&self.bulk.plain);
        Library::new(base, intervals, (changes_edges || logs_edges).then_some(places), logs_edges)
    }
}

/// Intervals that one worker takes together.
struct Task<'a, S, T = Shelf> {
    numbers: Range<usize>,
    vertices: Range<usize>,
    states: &'a mut [S],
    /// What is kept for each of them.
    shelves: &'a mut [T],
}

/// The tasks for the intervals that have these rising `numbers`.
fn tasks<'a, S, T>(
    intervals: Intervals,
    numbers: &'a [Range<usize>],
    states: &'a mut [S],
    shelves: &'a mut [T],
) -> impl Iterator<Item = Task<'a, S, T>> {
    let states = crate::intervals::carve(states, numbers.iter().map(move |it| intervals.span(it)));
    let parts = states.zip(crate::intervals::carve(shelves, numbers.iter().cloned()));
    numbers.iter().zip(parts).map(move |(numbers, (states, shelves))| Task {
        numbers: numbers.clone(),
        vertices: intervals.span(numbers),
        states,
        shelves,
    })
}

/// Keeps the state that one worker has resident to one window of vertices.
struct Window<'a> {
    memory: &'a Memory,
    shift: u32,
    /// The number of the window, once there is one.
    number: Option<usize>,
}

impl<'a> Window<'a> {
    fn new(memory: &'a Memory, room: &Room) -> Self {
        Self { memory, shift: room.allowance.window_shift, number: None }
    }

    /// Moves to the first of `vertices`, and returns those of them that lie in its window.
    fn reach(&mut self, vertices: Range<usize>) -> Range<usize> {
        let number = vertices.start >> self.shift;
        if self.number.replace(number).is_some_and(|before| before != number) {
            self.memory.shed();
        }
        vertices.start..vertices.end.min((number + 1) << self.shift)
    }
}
