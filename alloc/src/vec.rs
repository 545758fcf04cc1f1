//! An array that grows.

use std::ops::{Deref, DerefMut};

use crate::{LargeArray, Memory, Pod, Result};

/// The least capacity, which saves the first few doublings.
const FIRST_CAPACITY: usize = 256;

/// A growable array that counts against the budget, moves to huge pages once it is large, and
/// reports running out of memory as an error.
///
/// ```
/// # use tiergraph_alloc::{LargeVec, Memory};
/// # let memory = Memory::new(&Default::default())?;
/// let mut path = LargeVec::new(&memory)?;
/// path.push(3_u32)?;
/// path.extend_from_slice(&[1, 4])?;
/// assert_eq!(*path, [3, 1, 4]);
/// # Ok::<(), tiergraph_alloc::Error>(())
/// ```
#[derive(Debug)]
pub struct LargeVec<T> {
    memory: Memory,
    items: LargeArray<T>,
    len: usize,
}

impl<T: Pod> LargeVec<T> {
    /// An empty array.
    pub fn new(memory: &Memory) -> Result<Self> {
        Ok(Self { memory: memory.clone(), items: memory.zeroed(0)?, len: 0 })
    }

    /// Appends `item`.
    #[inline]
    pub fn push(&mut self, item: T) -> Result<()> {
        self.spare(1)?[0] = item;
        self.len += 1;
        Ok(())
    }

    /// Appends `items`.
    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) -> Result<()> {
        self.grow(items.len())?.copy_from_slice(items);
        Ok(())
    }

    /// Appends `count` elements of unspecified value, and returns them to be filled.
    #[inline]
    pub fn grow(&mut self, count: usize) -> Result<&mut [T]> {
        self.spare(count)?;
        self.len += count;
        Ok(&mut self.items[self.len - count..self.len])
    }

    /// Shortens the array to at most `len`, and keeps its capacity.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Empties the array, and keeps its capacity.
    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// The unused capacity, which is made at least `count`.
    #[inline]
    fn spare(&mut self, count: usize) -> Result<&mut [T]> {
        if self.items.len() - self.len < count {
            self.reallocate(count)?;
        }
        Ok(&mut self.items[self.len..])
    }

    #[cold]
    fn reallocate(&mut self, count: usize) -> Result<()> {
        let capacity = self.len.saturating_add(count).max(2 * self.items.len()).max(FIRST_CAPACITY);
        let mut larger = self.memory.zeroed(capacity)?;
        larger[..self.len].copy_from_slice(self);
        self.items = larger;
        Ok(())
    }
}

impl<T> Deref for LargeVec<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T> DerefMut for LargeVec<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[..self.len]
    }
}

impl<T: Pod> From<LargeVec<T>> for LargeArray<T> {
    fn from(mut vec: LargeVec<T>) -> Self {
        vec.items.truncate(vec.len);
        vec.items
    }
}
