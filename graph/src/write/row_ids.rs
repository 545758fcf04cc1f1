//! The ids that some rows name. A column of vertices names them in any order, so those of a table
//! in files are copied out in one pass over it.

use super::cell::Cell;
use crate::{Id, Ids, VertexId};

pub(super) enum RowIds<'a> {
    Whole(&'a Ids),
    Numbers(Vec<u64>),
    /// Where each name ends, after a 0.
    Names(Vec<usize>, String),
}

impl<'a> RowIds<'a> {
    /// The vertices of `cells` may be changed to their places in the result.
    pub(super) fn new(ids: &'a Ids, cells: &mut [Cell]) -> Self {
        if ids.windowed.is_none() {
            return Self::Whole(ids);
        }
        let vertex = |cell| if let &mut Cell::Vertex(ref mut it) = cell { Some(it) } else { None };
        let mut vertices: Vec<&mut VertexId> = cells.iter_mut().filter_map(vertex).collect();
        vertices.sort_unstable();
        let (mut numbers, mut ends, mut text) = (Vec::new(), vec![0], String::new());
        let mut evict = ids.evictor();
        for (vertex, place) in vertices.into_iter().zip(0..) {
            evict(*vertex as usize);
            match ids.peek(std::mem::replace(vertex, place)) {
                Id::Number(number) => numbers.push(number),
                Id::Name(name) => {
                    text.push_str(name);
                    ends.push(text.len());
                }
            }
        }
        if numbers.is_empty() { Self::Names(ends, text) } else { Self::Numbers(numbers) }
    }

    #[inline]
    pub(super) fn get(&self, vertex: VertexId) -> Id<'_> {
        let place = vertex as usize;
        match self {
            Self::Whole(ids) => ids.peek(vertex),
            Self::Numbers(numbers) => Id::Number(numbers[place]),
            Self::Names(ends, text) => Id::Name(&text[ends[place]..ends[place + 1]]),
        }
    }
}
