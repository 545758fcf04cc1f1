//! An edge as one integer, which sorts by source, then by target, and then by weight.

use crate::VertexId;
use crate::build::{Edge, Keys};
use crate::scratch::Record;

/// The bits that the edges of one graph need.
#[derive(Clone, Copy)]
pub(super) struct Widths {
    vertex: u32,
    key: u32,
}

impl Widths {
    /// A vertex has a bit at least, so that no shift is by a whole integer.
    pub(super) fn new(vertices: usize, keys: Keys) -> Self {
        let bits = |greatest: u64| u64::BITS - greatest.leading_zeros();
        let key = match keys {
            Keys::Absent => 0,
            Keys::Integers { at_most } => bits(at_most),
            Keys::Reals => u64::BITS,
        };
        Self { vertex: bits(vertices as u64 - 1).max(1), key }
    }

    pub(super) fn total(self) -> u32 {
        2 * self.vertex + self.key
    }
}

pub(super) trait EdgeRecord: Record {
    /// Where there are no weights, the key of `edge` may be anything.
    fn pack(edge: Edge, widths: Widths) -> Self;
    fn unpack(self, widths: Widths) -> Edge;
}

macro_rules! integer_records {
    ($($type:ty),*) => {$(
        impl EdgeRecord for $type {
            #[inline]
            fn pack(Edge { source, target, key }: Edge, widths: Widths) -> Self {
                let ends = Self::from(source) << widths.vertex | Self::from(target);
                ends << widths.key | Self::from(key) & ((1 << widths.key) - 1)
            }

            #[inline]
            fn unpack(self, Widths { vertex, key }: Widths) -> Edge {
                Edge {
                    source: (self >> key >> vertex) as VertexId,
                    target: (self >> key & ((1 << vertex) - 1)) as VertexId,
                    key: (self & ((1 << key) - 1)) as u64,
                }
            }
        }
    )*};
}

integer_records!(u64, u128);

/// For wide ids beside wide weights.
impl EdgeRecord for [u64; 3] {
    fn pack(Edge { source, target, key }: Edge, _: Widths) -> Self {
        [source.into(), target.into(), key]
    }

    fn unpack(self, _: Widths) -> Edge {
        Edge { source: self[0] as VertexId, target: self[1] as VertexId, key: self[2] }
    }
}
