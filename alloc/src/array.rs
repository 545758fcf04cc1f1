//! A fixed-length array of plain data.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::{fmt, slice};

use crate::region::{ALIGNMENT, Region};
use crate::{Pod, Result};

/// A fixed-length array on the pages and nodes that its [`Memory`](crate::Memory) chose. Use it as a slice.
pub struct LargeArray<T> {
    region: Region,
    len: usize,
    element: PhantomData<T>,
}

impl<T: Pod> LargeArray<T> {
    /// `allocate` must give a region of as many bytes as it is asked for.
    pub(crate) fn new(len: usize, allocate: impl FnOnce(usize) -> Result<Region>) -> Result<Self> {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        let region = allocate(len.saturating_mul(size_of::<T>()))?;
        Ok(Self { region, len, element: PhantomData })
    }

    /// Shortens the array to at most `len`. Its memory is held until it is dropped.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Takes the same bytes as another type of the same size.
    ///
    /// ```
    /// # let memory = tiergraph_alloc::Memory::new(&Default::default())?;
    /// let mut bits = memory.zeroed::<u64>(1)?;
    /// bits[0] = 2.5_f64.to_bits();
    /// assert_eq!(*bits.cast::<f64>(), [2.5]);
    /// # Ok::<(), tiergraph_alloc::Error>(())
    /// ```
    pub fn cast<U: Pod>(self) -> LargeArray<U> {
        const { assert!(size_of::<U>() == size_of::<T>() && align_of::<U>() <= ALIGNMENT) };
        LargeArray { region: self.region, len: self.len, element: PhantomData }
    }
}

impl<T> LargeArray<T> {
    pub(crate) fn into_region(self) -> (Region, usize) {
        (self.region, self.len)
    }

    /// The first element and the length, without borrowing the elements.
    #[inline]
    pub(crate) fn raw_parts(&self) -> (*mut T, usize) {
        (self.region.start().cast().as_ptr(), self.len)
    }
}

impl<T> Deref for LargeArray<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        let (start, len) = self.raw_parts();
        // SAFETY: the region is aligned for `T` and holds `len` of them. Every constructor
        // needs `T: Pod`, so any bytes are a `T`.
        unsafe { slice::from_raw_parts(start, len) }
    }
}

impl<T> DerefMut for LargeArray<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        let (start, len) = self.raw_parts();
        // SAFETY: as in `deref`, and `self` is the region's only owner.
        unsafe { slice::from_raw_parts_mut(start, len) }
    }
}

impl<T> fmt::Debug for LargeArray<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "LargeArray<{}>[{}]", std::any::type_name::<T>(), self.len)
    }
}
