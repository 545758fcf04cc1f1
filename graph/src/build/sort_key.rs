//! The integer types in which the keys of weights are sorted.

use tiergraph_alloc::{LargeArray, Pod, Word};

use crate::{VertexId, Weight, Weights};

/// An unsigned type that holds the keys of one graph.
pub(super) trait Key: Word + Weight + Ord {
    /// A target above a key, so that one comparison orders by both.
    type Pair: Pod + Ord + Send;

    fn narrow(key: u64) -> Self;
    fn pair(target: VertexId, key: Self) -> Self::Pair;
    fn unpair(pair: Self::Pair) -> (VertexId, Self);
    fn into_weights(keys: LargeArray<Self>) -> Weights;
}

macro_rules! keys {
    ($($key:ty: $pair:ty, $weights:path);*) => {$(
        impl Key for $key {
            type Pair = $pair;

            fn narrow(key: u64) -> Self {
                key as Self
            }

            fn pair(target: VertexId, key: Self) -> $pair {
                <$pair>::from(target) << Self::BITS | <$pair>::from(key)
            }

            fn unpair(pair: $pair) -> (VertexId, Self) {
                ((pair >> Self::BITS) as VertexId, pair as Self)
            }

            fn into_weights(keys: LargeArray<Self>) -> Weights {
                $weights(keys.into())
            }
        }
    )*};
}

/// An integer that holds a vertex and 32 bits more.
#[cfg(not(feature = "wide-ids"))]
type ShortPair = u64;
#[cfg(feature = "wide-ids")]
type ShortPair = u128;

keys!(u8: ShortPair, Weights::U8; u32: ShortPair, Weights::U32; u64: u128, Weights::U64);
