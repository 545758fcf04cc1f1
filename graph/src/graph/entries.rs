//! The entries of a matrix that its graph lacks, wherever they lie.

use std::borrow::Cow;
use std::ops::Range;

use tiergraph_runtime::Runtime;

use super::{Graph, Parts};
use crate::Result;
use crate::build::Entry;

/// The entries that are read at a time.
const PIECE: usize = 1 << 12;

/// The diagonal and the repeated entries of the matrix that a graph was read from, in order of row.
/// Added to the edges, they give that matrix. A graph from any other input has none.
#[derive(Clone, Copy, Debug)]
pub struct Entries<'a> {
    parts: &'a Parts,
    count: usize,
}

impl<'a> Entries<'a> {
    pub(crate) fn of(rt: &Runtime, graph: &'a Graph) -> Result<Self> {
        let count = match &graph.parts {
            Parts::Resident { entries, .. } => entries.len(),
            Parts::Stored { file, .. } => file.count_entries(rt)?,
        };
        Ok(Self { parts: &graph.parts, count })
    }

    /// Ranges that cover them, each small enough to [read](Entries::read) at once.
    pub fn pieces(self) -> impl Iterator<Item = Range<usize>> {
        (0..self.count).step_by(PIECE).map(move |first| first..self.count.min(first + PIECE))
    }

    /// Those in `range`.
    pub fn read(self, range: Range<usize>) -> Result<Cow<'a, [Entry]>> {
        match self.parts {
            Parts::Resident { entries, .. } => Ok(Cow::Borrowed(&entries[range])),
            Parts::Stored { file, .. } => file.entries(range).map(Cow::Owned),
        }
    }

    pub(crate) fn len(self) -> usize {
        self.count
    }
}
