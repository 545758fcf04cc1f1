//! The successors that one worker records in the forward pass, to read in the backward pass.

use tiergraph_alloc::{HUGE_PAGE, LargeArray, LargeVec, Memory, Pod};
use tiergraph_graph::VertexId;

use crate::Result;

/// The most parents in a [`Run`], so that a byte tells them apart.
pub(super) const PARENTS: usize = 1 << u8::BITS;
/// The bytes of a stack's first segment. The others double, up to a huge page.
const FIRST_SEGMENT: usize = 1 << 12;

/// Some vertices of one level, and their edges into the next.
pub(super) struct Run<'a> {
    pub(super) parents: &'a [VertexId],
    pub(super) children: &'a [VertexId],
    /// For each child, the index of its parent.
    pub(super) owners: &'a [u8],
}

/// A stack of runs.
pub(super) struct RunStack {
    /// The level of each run, and its numbers of parents and of children.
    sizes: LargeVec<[usize; 3]>,
    vertices: Stack<VertexId>,
    owners: Stack<u8>,
}

impl RunStack {
    pub(super) fn new(memory: &Memory) -> Result<Self> {
        let (vertices, owners) = (Stack::new(memory), Stack::new(memory));
        Ok(Self { sizes: LargeVec::new(memory)?, vertices, owners })
    }

    pub(super) fn push(&mut self, level: usize, run: &Run<'_>) -> Result<()> {
        let (parents, children) = (run.parents.len(), run.children.len());
        let slots = self.vertices.grow(parents + children)?;
        slots[..parents].copy_from_slice(run.parents);
        slots[parents..].copy_from_slice(run.children);
        self.owners.grow(children)?.copy_from_slice(run.owners);
        Ok(self.sizes.push([level, parents, children])?)
    }

    /// The level of the last run.
    pub(super) fn level(&self) -> Option<usize> {
        self.sizes.last().map(|&[level, ..]| level)
    }

    /// Takes the last run, if it is of `level`.
    pub(super) fn pop(&mut self, level: usize) -> Option<Run<'_>> {
        let &[_, parents, children] = self.sizes.last().filter(|it| it[0] == level)?;
        self.sizes.truncate(self.sizes.len() - 1);
        let (parents, children) = self.vertices.shrink(parents + children).split_at(parents);
        Some(Run { parents, children, owners: self.owners.shrink(children.len()) })
    }
}

/// A stack of slices that never moves them, as a growing array would.
struct Stack<T> {
    memory: Memory,
    /// Each with the number of its elements that are in use.
    segments: Vec<(LargeArray<T>, usize)>,
}

impl<T: Pod> Stack<T> {
    fn new(memory: &Memory) -> Self {
        Self { memory: memory.clone(), segments: Vec::new() }
    }

    fn grow(&mut self, len: usize) -> Result<&mut [T]> {
        if self.segments.last().is_none_or(|(items, used)| items.len() - used < len) {
            let last = self.segments.last().map_or(0, |(items, _)| size_of_val(&**items));
            let usual = (2 * last).clamp(FIRST_SEGMENT, HUGE_PAGE) / size_of::<T>();
            self.segments.push((self.memory.zeroed(usual.max(len))?, 0));
        }
        Ok(self.segments.last_mut().map_or(&mut [], |(items, used)| {
            *used += len;
            &mut items[*used - len..*used]
        }))
    }

    /// Takes off the last slice, whose length is `len`.
    fn shrink(&mut self, len: usize) -> &[T] {
        while self.segments.pop_if(|(_, used)| *used < len).is_some() {}
        self.segments.last_mut().map_or(&[], |(items, used)| {
            *used -= len;
            &items[*used..*used + len]
        })
    }
}
