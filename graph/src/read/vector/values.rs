//! The values that a file has given so far.

use std::cmp::Ordering;

use tiergraph_alloc::{HUGE_PAGE, LargeArray, Memory, Windowing};
use tiergraph_runtime::Runtime;

use crate::ids::IdTable;
use crate::{Id, Ids, IdsExt, Result, VertexId};

/// What a line of one field is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lines {
    /// The value of the next vertex.
    Values,
    /// An id, whose value is 1.
    Ids,
}

pub(super) struct Vector<'a> {
    pub(super) lines: Lines,
    ids: &'a Ids,
    /// The vertices in order of id, unless they are in that order.
    order: Option<LargeArray<VertexId>>,
    /// One that has not been given is not a number.
    values: LargeArray<f64>,
    memory: &'a Memory,
    /// The values so far, and the vertex of the last.
    pub(super) count: usize,
    last: usize,
}

/// The value that is written as `text`, in a column of this `name`. Where there is none, the vertex is
/// unreachable, unless the column is that of its parent.
pub(super) fn value(text: &str, name: &str) -> Result<f64, String> {
    match (text, name) {
        ("", "depth" | "distance") | ("9223372036854775807", "") => Ok(f64::INFINITY),
        ("", "parent") => Ok(0.0),
        _ => text
            .parse()
            .ok()
            .filter(|it: &f64| !it.is_nan())
            .ok_or_else(|| format!("`{text}` is not a finite number")),
    }
}

impl<'a> Vector<'a> {
    pub(super) fn new(
        rt: &Runtime,
        ids: &'a Ids,
        vertices: usize,
        memory: &'a Memory,
        lines: Lines,
    ) -> Result<Self> {
        let (order, values) =
            (ids.order(rt, vertices)?, rt.array_in(memory, vertices, |_| f64::NAN)?);
        Ok(Self { lines, ids, order, values, memory, count: 0, last: 0 })
    }

    /// Gives `value` to the vertex that was `found` for `id`, or without an id to the next in order.
    pub(super) fn set(
        &mut self,
        id: Option<&str>,
        found: Option<usize>,
        value: f64,
    ) -> Result<(), String> {
        let next = || (self.count < self.values.len()).then(|| self.ranked(self.count));
        let vertex = match id {
            Some(id) => found.ok_or_else(|| format!("no vertex has the id `{id}`"))?,
            None => next().ok_or("there are more values than vertices")?,
        };
        // Far more often than the values need it, for the sake of long names.
        ((vertex ^ self.last) >= HUGE_PAGE / 512).then(|| self.memory.evict_windows());
        (self.count, self.last) = (self.count + 1, vertex);
        let is_new = std::mem::replace(&mut self.values[vertex], value).is_nan();
        is_new.then_some(()).ok_or_else(|| "this id has had a value already".to_owned())
    }

    /// Takes values without ids in the order of the vertices, and not in that of their ids.
    pub(super) fn follow_vertices(&mut self) {
        self.order = None;
    }

    /// The vertex whose id has this `rank` among all.
    fn ranked(&self, rank: usize) -> usize {
        self.order.as_ref().map_or(rank, |order| order[rank] as usize)
    }

    pub(super) fn find(&self, id: &str) -> Option<usize> {
        let id = match self.ids.table {
            IdTable::Counting { .. } => return self.ids.find(id).ok().map(|it| it as usize),
            IdTable::Numbers(_) => Id::Number(id.parse().ok()?),
            IdTable::Names { .. } => Id::Name(id),
        };
        let (next, mut ranks) = (self.last + 1, 0..self.values.len());
        if next < ranks.end && self.ids.peek(next as VertexId) == id {
            return Some(next);
        }
        while !ranks.is_empty() {
            let middle = ranks.start.midpoint(ranks.end);
            match self.ids.get(self.ranked(middle) as VertexId).cmp(&id) {
                Ordering::Less => ranks.start = middle + 1,
                Ordering::Equal => return Some(self.ranked(middle)),
                Ordering::Greater => ranks.end = middle,
            }
        }
        None
    }

    /// All values. One that was not given is 0, unless the lines are ids.
    pub(super) fn finish(mut self, rt: &Runtime) -> Result<LargeArray<f64>> {
        if self.lines == Lines::Values {
            let fill = |_, it: &mut f64| *it = if it.is_nan() { 0.0 } else { *it };
            rt.update("fill gaps", &mut self.values, fill)?;
        }
        Ok(self.values)
    }
}
