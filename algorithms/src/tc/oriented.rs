//! Reading a stored graph as lists in which each edge points to its end of greater degree. No such
//! list is much longer than the root of the number of edges.

use std::ops::Range;

use tiergraph_alloc::{LargeArray, Memory, prefetch};
use tiergraph_graph::{Stats, VertexId};
use tiergraph_outofcore::Scan;

use crate::Result;

/// The class of a target is fetched this many edges ahead.
const AHEAD: usize = 32;

/// A byte that rises with `degree`. Two degrees of one class differ by less than a quarter.
pub(super) fn class(degree: usize) -> u8 {
    (((degree + 1) as f32).to_bits() - 1_f32.to_bits()).wrapping_shr(21) as u8
}

/// No list is longer, as it holds only vertices of about its own degree or more.
pub(super) fn longest_list(stats: &Stats) -> usize {
    2 * (2 * stats.arcs).isqrt() + 1
}

/// The lists of some consecutive vertices, in a fixed amount of memory.
pub(super) struct Lists {
    first: VertexId,
    count: usize,
    /// The targets from the front, and from the back where each list starts.
    words: LargeArray<VertexId>,
}

impl Lists {
    pub(super) fn new(memory: &Memory, bytes: u64) -> Result<Self> {
        let words = (bytes / size_of::<VertexId>() as u64).min(u32::MAX.into());
        Ok(Self { first: 0, count: 0, words: memory.unspecified(words as usize)? })
    }

    pub(super) fn vertices(&self) -> Range<VertexId> {
        self.first..self.first + self.count as VertexId
    }

    /// Where the list of the vertex at `index` among these starts.
    #[inline]
    fn start(&self, index: usize) -> usize {
        self.words[self.words.len() - 1 - index] as usize
    }

    #[inline]
    pub(super) fn of(&self, vertex: VertexId) -> &[VertexId] {
        let index = (vertex - self.first) as usize;
        &self.words[self.start(index)..self.start(index + 1)]
    }

    /// Starts to fetch where the list of `vertex` lies.
    #[inline]
    pub(super) fn prefetch(&self, vertex: VertexId) {
        prefetch(&self.words, self.words.len() - 1 - (vertex - self.first) as usize);
    }
}

/// Goes through the vertices once.
pub(super) struct Oriented<'a> {
    scan: Scan,
    classes: &'a [u8],
    longest: usize,
    vertex: VertexId,
    /// The edges of the scan's batch that have been used.
    used: usize,
}

impl<'a> Oriented<'a> {
    pub(super) fn new(scan: Scan, stats: &Stats, classes: &'a [u8]) -> Self {
        Self { scan, classes, longest: longest_list(stats), vertex: 0, used: 0 }
    }

    /// Puts the lists of as many further vertices in `lists` as fit, and says whether there were any.
    pub(super) fn fill(&mut self, lists: &mut Lists) -> Result<bool> {
        let (last, mut end) = (lists.words.len() - 1, 0);
        (lists.first, lists.count, lists.words[last]) = (self.vertex, 0, 0);
        while (self.vertex as usize) < self.classes.len()
            && end + self.longest + lists.count + 2 <= last
        {
            end += self.next_list(&mut lists.words[end..=end + self.longest])?;
            lists.count += 1;
            lists.words[last - lists.count] = end as VertexId;
        }
        Ok(lists.count > 0)
    }

    /// Writes the list of the next vertex to `room`, and returns its length.
    fn next_list(&mut self, room: &mut [VertexId]) -> Result<usize> {
        let (vertex, classes, mut len) = (self.vertex, self.classes, 0);
        let rank = |vertex: VertexId| (classes[vertex as usize], vertex);
        self.vertex += 1;
        loop {
            let (sources, targets) = (self.scan.current().sources(), self.scan.current().targets());
            while sources.get(self.used) == Some(&vertex) {
                prefetch(classes, targets[(self.used + AHEAD).min(targets.len() - 1)] as usize);
                room[len] = targets[self.used];
                // Only lists that disagree with those of the other direction can fill the room.
                len = (len + usize::from(rank(targets[self.used]) > rank(vertex)))
                    .min(room.len() - 1);
                self.used += 1;
            }
            if self.used < sources.len() {
                return Ok(len);
            }
            self.used = 0;
            if self.scan.advance()?.is_none() {
                return Ok(len);
            }
        }
    }
}
