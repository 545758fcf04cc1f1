//! Arrays that many threads read and write at once.

use std::ops::{Add, Index};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, AtomicU64};
use std::{fmt, slice};

use bytemuck::cast;

use crate::{LargeArray, Pod, prefetch};

mod sealed {
    /// The atomic operations behind [`super::Word`].
    pub trait Shareable: Sized {
        /// An atomic integer of the same size.
        type Cell: Send + Sync;
        fn load(cell: &Self::Cell) -> Self;
        fn store(cell: &Self::Cell, value: Self);
        fn swap(cell: &Self::Cell, value: Self) -> Self;
        fn exchange(cell: &Self::Cell, expected: Self, value: Self) -> Result<Self, Self>;
    }
}

/// A number that an [`AtomicArray`] can hold: an unsigned integer or a float.
pub trait Word:
    sealed::Shareable + Pod + PartialOrd + Add<Output = Self> + Send + Sync + fmt::Debug
{
}

macro_rules! words {
    ($($word:ty: $cell:ty),*) => {$(
        impl Word for $word {}

        impl sealed::Shareable for $word {
            type Cell = $cell;

            #[inline]
            fn load(cell: &$cell) -> Self {
                cast(cell.load(Relaxed))
            }

            #[inline]
            fn store(cell: &$cell, value: Self) {
                cell.store(cast(value), Relaxed);
            }

            #[inline]
            fn swap(cell: &$cell, value: Self) -> Self {
                cast(cell.swap(cast(value), Relaxed))
            }

            #[inline]
            fn exchange(cell: &$cell, expected: Self, value: Self) -> Result<Self, Self> {
                let outcome = cell.compare_exchange(cast(expected), cast(value), Relaxed, Relaxed);
                outcome.map(cast).map_err(cast)
            }
        }
    )*};
}

words!(u8: AtomicU8, u16: AtomicU16, u32: AtomicU32, u64: AtomicU64);
words!(f32: AtomicU32, f64: AtomicU64);

/// One element of an [`AtomicArray`].
///
/// Every operation is relaxed: it is indivisible, and orders nothing else. What a loop wrote is
/// seen by all threads once the loop has ended, and what was written before an item was pushed
/// is seen by whoever takes that item.
#[repr(transparent)]
pub struct Atomic<T: Word>(T::Cell);

impl<T: Word> Atomic<T> {
    /// Lends `items` to many threads.
    #[inline]
    pub fn from_mut_slice(items: &mut [T]) -> &[Self] {
        const { assert!(size_of::<Self>() == size_of::<T>() && align_of::<Self>() == align_of::<T>()) };
        // SAFETY: the two types are laid out alike, and nothing else can reach `items` meanwhile.
        unsafe { slice::from_raw_parts(items.as_mut_ptr().cast(), items.len()) }
    }

    /// The value.
    #[inline]
    pub fn load(&self) -> T {
        T::load(&self.0)
    }

    /// Sets the value.
    #[inline]
    pub fn store(&self, value: T) {
        T::store(&self.0, value);
    }

    /// Sets the value, and returns the one before.
    #[inline]
    pub fn swap(&self, value: T) -> T {
        T::swap(&self.0, value)
    }

    /// Sets the value if it has the bits of `expected`, and says whether it did.
    #[inline]
    pub fn replace(&self, expected: T, value: T) -> bool {
        T::exchange(&self.0, expected, value).is_ok()
    }

    /// Applies `change` unless it gives `None`, and returns the value that was changed.
    /// Nothing is locked or written when there is nothing to change.
    #[inline]
    pub fn update(&self, mut change: impl FnMut(T) -> Option<T>) -> Option<T> {
        let mut seen = self.load();
        loop {
            match T::exchange(&self.0, seen, change(seen)?) {
                Ok(before) => return Some(before),
                Err(now) => seen = now,
            }
        }
    }

    /// Lowers the value to `value`, and says whether it was higher.
    #[inline]
    pub fn lower(&self, value: T) -> bool {
        self.update(|seen| (value < seen).then_some(value)).is_some()
    }

    /// Raises the value to `value`, and says whether it was lower.
    #[inline]
    pub fn raise(&self, value: T) -> bool {
        self.update(|seen| (value > seen).then_some(value)).is_some()
    }

    /// Adds to the value.
    #[inline]
    pub fn add(&self, amount: T) {
        self.update(|seen| Some(seen + amount));
    }
}

macro_rules! integer_operations {
    ($($word:ty),*) => {$(
        impl Atomic<$word> {
            /// Sets the bits of `mask`, and returns the value before.
            #[inline]
            pub fn or(&self, mask: $word) -> $word {
                self.0.fetch_or(mask, Relaxed)
            }
        }
    )*};
}

integer_operations!(u8, u16, u32, u64);

/// A [`LargeArray`] that threads share. Index it by any unsigned integer, such as a vertex.
/// Conversion in either direction is free.
///
/// ```
/// # use tiergraph_alloc::{AtomicArray, LargeArray, Memory};
/// # let memory = Memory::new(&Default::default())?;
/// let best: AtomicArray<f64> = memory.zeroed(2)?.into();
/// assert!(best[1_u32].raise(0.5) && !best[1_u32].raise(0.25));
/// assert_eq!(*LargeArray::from(best), [0.0, 0.5]);
/// # Ok::<(), tiergraph_alloc::Error>(())
/// ```
#[derive(Debug)]
pub struct AtomicArray<T: Word>(LargeArray<T>);

impl<T: Word> AtomicArray<T> {
    /// The elements.
    #[inline]
    pub fn cells(&self) -> &[Atomic<T>] {
        const { assert!(size_of::<Atomic<T>>() == size_of::<T>()) };
        let (start, len) = self.0.raw_parts();
        // SAFETY: `Atomic<T>` has the size of `T`, and is aligned to that size in an array that
        // starts on a cache line. While `self` is shared, nothing reads the elements plainly.
        unsafe { slice::from_raw_parts(start.cast(), len) }
    }

    /// The elements as plain values, while no other thread can reach them.
    #[inline]
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.0
    }

    /// Starts to fetch an element that will be needed soon.
    #[inline]
    pub fn prefetch(&self, index: usize) {
        prefetch(self.cells(), index);
    }
}

macro_rules! indices {
    ($($index:ty),*) => {$(
        impl<T: Word> Index<$index> for AtomicArray<T> {
            type Output = Atomic<T>;

            #[inline]
            fn index(&self, index: $index) -> &Atomic<T> {
                &self.cells()[index as usize]
            }
        }
    )*};
}

indices!(u32, u64, usize);

impl<T: Word> From<LargeArray<T>> for AtomicArray<T> {
    fn from(array: LargeArray<T>) -> Self {
        Self(array)
    }
}

impl<T: Word> From<AtomicArray<T>> for LargeArray<T> {
    fn from(array: AtomicArray<T>) -> Self {
        array.0
    }
}
