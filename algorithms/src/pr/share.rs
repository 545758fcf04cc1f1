//! The precision in which shares are kept. Sums are always in double precision.

use tiergraph_alloc::{AtomicArray, Word};

use super::ranks::Shares;

pub(super) trait Share: Word + Into<f64> {
    /// The relative error of rounding to this type.
    const ROUNDING: f64;

    fn round(value: f64) -> Self;
    fn erase(shares: AtomicArray<Self>) -> Shares;
}

macro_rules! shares {
    ($($type:ty: $name:ident),*) => {$(
        impl Share for $type {
            const ROUNDING: f64 = Self::EPSILON as f64 / 2.0;

            #[inline]
            fn round(value: f64) -> Self {
                value as Self
            }

            fn erase(shares: AtomicArray<Self>) -> Shares {
                Shares::$name(shares.into())
            }
        }
    )*};
}

shares!(f32: Single, f64: Double);
