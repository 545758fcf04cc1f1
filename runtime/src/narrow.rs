//! State in the narrowest integer that holds it. Once an array outgrows the cache, a random
//! access costs several times as much, and every page of it must be touched first.

use std::ops::Range;

use tiergraph_alloc::{AtomicArray, LargeArray, Word};
use tiergraph_worklists::VertexId;

/// `u8`, `u16`, `u32` or `u64`: the state of a kernel that [`with_width!`](crate::with_width)
/// chooses a type for.
pub trait Unsigned: Word + Ord + Into<u64> + TryFrom<u64> + sealed::Sealed {
    /// The greatest value, which stands for none in a [`NarrowArray`].
    const MAX: Self;

    /// The low bits of `value`, as `as` gives them. It has no branch, so a loop of them can be
    /// vectorized. Use `try_from` for a value that may not fit.
    fn wrapping_from(value: u64) -> Self;
}

mod sealed {
    use super::{LargeArray, NarrowArray};

    pub trait Sealed: Sized {
        fn wrap(array: LargeArray<Self>) -> NarrowArray;
    }
}

/// An integer for each vertex, or none, in whichever width was enough. The greatest value of that
/// width stands for none. Any array of an [`Unsigned`] converts into one, without a copy.
///
/// ```
/// # use tiergraph_runtime::NarrowArray;
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let depth = rt.atomic_array(3, u8::MAX)?;
/// depth[1_usize].store(7);
/// let depth = NarrowArray::from(depth);
/// assert_eq!((depth.get(0), depth.get(1), depth.count_and_max(0..3)), (None, Some(7), (1, 7)));
/// # Ok::<(), tiergraph_runtime::Error>(())
/// ```
#[derive(Debug)]
#[expect(missing_docs, reason = "each is named after its type")]
pub enum NarrowArray {
    U8(LargeArray<u8>),
    U16(LargeArray<u16>),
    U32(LargeArray<u32>),
    U64(LargeArray<u64>),
}

impl<T: Unsigned> From<LargeArray<T>> for NarrowArray {
    fn from(array: LargeArray<T>) -> Self {
        T::wrap(array)
    }
}

impl<T: Unsigned> From<AtomicArray<T>> for NarrowArray {
    fn from(array: AtomicArray<T>) -> Self {
        T::wrap(array.into())
    }
}

macro_rules! widths {
    ($($type:ty: $name:ident),*) => {
        $(
            impl Unsigned for $type {
                const MAX: Self = <$type>::MAX;

                #[inline]
                fn wrapping_from(value: u64) -> Self {
                    value as Self
                }
            }

            impl sealed::Sealed for $type {
                fn wrap(array: LargeArray<Self>) -> NarrowArray {
                    NarrowArray::$name(array)
                }
            }
        )*

        impl NarrowArray {
            /// The value of `vertex`, if it has one.
            ///
            /// # Panics
            ///
            /// If `vertex` is past the end.
            #[inline]
            pub fn get(&self, vertex: VertexId) -> Option<u64> {
                match self {
                    $(Self::$name(array) => {
                        Some(array[vertex as usize]).filter(|&it| it != <$type>::MAX).map(u64::from)
                    })*
                }
            }

            /// How many of `vertices` have a value, and the greatest of those values, or 0.
            ///
            /// # Panics
            ///
            /// If `vertices` reach past the end.
            pub fn count_and_max(&self, vertices: Range<usize>) -> (usize, u64) {
                match self {
                    $(Self::$name(array) => {
                        let values = &array[vertices];
                        let above = values.iter().fold(0, |most, it| it.wrapping_add(1).max(most));
                        let known = values.iter().filter(|&&it| it != <$type>::MAX).count();
                        (known, above.saturating_sub(1).into())
                    })*
                }
            }
        }
    };
}

widths!(u8: U8, u16: U16, u32: U32, u64: U64);

/// Evaluates `$body` with `$type` as the narrowest [`Unsigned`] whose greatest value is above
/// `$bound`, or else as `u64`. The bound is a `u64` or a `usize`.
///
/// The body is compiled for each of the four types. Where no value can outgrow some type, as no
/// depth or degree outgrows a `VertexId`, `widest = VertexId` compiles it for `u8`, `u16` and that.
///
/// ```
/// # use tiergraph_runtime::{NarrowArray, Unsigned, with_width};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let numbers = [3, 300, 30_u64];
/// let narrow: NarrowArray = with_width!(300_u64, |T| {
///     rt.array_from(3, |index| T::wrapping_from(numbers[index]))?.into()
/// });
/// assert!(matches!(&narrow, NarrowArray::U16(all) if **all == [3, 300, 30]));
/// assert_eq!(with_width!(1_u64 << 32, |T| size_of::<T>()), 8);
/// assert_eq!(with_width!(255_u64, widest = u32, |T| size_of::<T>()), 2);
/// # Ok::<(), tiergraph_runtime::Error>(())
/// ```
#[macro_export]
macro_rules! with_width {
    ($bound:expr, widest = $widest:ty, |$type:ident| $body:expr) => {
        match $bound {
            0..0xff => {
                type $type = u8;
                $body
            }
            0xff..0xffff => {
                type $type = u16;
                $body
            }
            _ => {
                type $type = $widest;
                $body
            }
        }
    };
    ($bound:expr, |$type:ident| $body:expr) => {
        match $bound {
            bound @ 0..0xffff_ffff => $crate::with_width!(bound, widest = u32, |$type| $body),
            _ => {
                type $type = u64;
                $body
            }
        }
    };
}
