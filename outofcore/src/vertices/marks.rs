//! Which groups of vertices have anything in them, so that a round of a few vertices need not
//! look at every group.

use std::ops::Range;

use tiergraph_alloc::{AtomicArray, Memory};
use tiergraph_graph::{Result, VertexId};
use tiergraph_worklists::Ones;

/// The positions of the set `bits`, which are word number `word` of some bitmap.
#[inline]
pub(crate) fn ones(word: usize, bits: u64) -> impl Iterator<Item = usize> {
    Ones::new((word * 64) as VertexId, bits).map(|position| position as usize)
}

/// A bit for each group. Workers share its words, and write them only as a group fills or empties.
#[derive(Debug)]
pub(crate) struct Marks(AtomicArray<u64>);

impl Marks {
    pub(crate) fn new(memory: &Memory, groups: usize) -> Result<Self> {
        Ok(Self(memory.zeroed(groups.div_ceil(64))?.into()))
    }

    pub(crate) fn set(&self, group: usize) {
        self.0[group / 64].or(1 << (group % 64));
    }

    pub(crate) fn clear(&self, group: usize) {
        self.0[group / 64].update(|bits| Some(bits & !(1 << (group % 64))));
    }

    /// Those of `groups` that are marked, in order.
    #[inline]
    pub(crate) fn among(&self, groups: Range<usize>) -> impl Iterator<Item = usize> {
        let Range { start, end } = groups;
        (start / 64..end.div_ceil(64))
            .flat_map(move |word| {
                ones(word, self.0[word].load() & !0 << start.saturating_sub(64 * word))
            })
            .take_while(move |&group| group < end)
    }
}
