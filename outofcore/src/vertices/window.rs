//! Keeps the state that one worker has resident to one window of vertices.

use std::ops::Range;

use tiergraph_alloc::{Memory, Windowing};

pub(crate) struct Window<'a> {
    memory: &'a Memory,
    shift: u32,
    /// The number of the window, once there is one.
    number: Option<usize>,
}

impl<'a> Window<'a> {
    /// For windows whose width is `1 << shift`.
    pub(crate) fn new(memory: &'a Memory, shift: u32) -> Self {
        Self { memory, shift, number: None }
    }

    /// Moves to the first of `vertices`, and returns those of them that lie in its window.
    pub(crate) fn move_to(&mut self, vertices: Range<usize>) -> Range<usize> {
        let number = vertices.start >> self.shift;
        if self.number.replace(number).is_some_and(|before| before != number) {
            self.memory.evict_windows();
        }
        vertices.start..vertices.end.min((number + 1) << self.shift)
    }
}
