//! State in the narrowest integer that holds it. Once an array outgrows the cache, a random
//! access costs several times as much, and every page of it must be touched first.

use std::ops::Range;

use tiergraph_alloc::{AtomicArray, LargeArray, Word};
use tiergraph_graph::VertexId;

/// An unsigned integer that a kernel can be generic over.
pub(crate) trait Unsigned: Word + Ord + Into<u64> {
    const MAX: Self;

    /// The low bits of `value`.
    fn narrow(value: u64) -> Self;

    fn erase(array: AtomicArray<Self>) -> Integers;
}

/// An array of whichever width was enough.
#[derive(Debug)]
pub(crate) enum Integers {
    U8(LargeArray<u8>),
    U16(LargeArray<u16>),
    U32(LargeArray<u32>),
    U64(LargeArray<u64>),
}

macro_rules! widths {
    ($($type:ty: $name:ident),*) => {
        $(impl Unsigned for $type {
            const MAX: Self = <$type>::MAX;

            #[inline]
            fn narrow(value: u64) -> Self {
                value as Self
            }

            fn erase(array: AtomicArray<Self>) -> Integers {
                Integers::$name(array.into())
            }
        })*

        impl Integers {
            /// The value of `vertex`, unless it is the greatest of its type, which stands for none.
            #[inline]
            pub(crate) fn get(&self, vertex: VertexId) -> Option<u64> {
                match self {
                    $(Self::$name(array) => Some(array[vertex as usize]).filter(|&it| it != <$type>::MAX).map(u64::from),)*
                }
            }

            /// How many of `vertices` have a value, and the greatest, or 0.
            pub(crate) fn extent(&self, vertices: Range<usize>) -> (usize, u64) {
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

/// Evaluates `$body` with `$type` as the narrowest of `u8` and `u16` whose greatest value is above
/// `$bound`, or as wide as a vertex.
macro_rules! with_width {
    ($bound:expr, |$type:ident| $body:expr) => {
        match $bound {
            ..0xff => {
                type $type = u8;
                $body
            }
            0xff..0xffff => {
                type $type = u16;
                $body
            }
            _ => {
                type $type = tiergraph_graph::VertexId;
                $body
            }
        }
    };
}
pub(crate) use with_width;
