//! Telling in one pass whether some edges are the reverses of others.

use std::hash::{BuildHasher, RandomState};
use std::num::Wrapping;

/// How far some edges are from each having its reverse among them. Tilts add up.
pub type Tilt = Wrapping<u32>;

/// A hash of edges in which an edge and its reverse cancel. Its key is drawn afresh for each
/// graph that is opened. Edges whose ends have one sum can cancel under any key, so it is no proof.
#[derive(Clone, Copy, Debug)]
pub struct Scales(u32);

impl Default for Scales {
    fn default() -> Self {
        Self(RandomState::new().hash_one(0) as u32 | 1)
    }
}

impl Scales {
    /// The part of one edge, whose weight has the bits of `weight`. Lanes of 32 bits and two
    /// products keep up with memory.
    #[inline(always)]
    pub fn tilt(self, source: u64, target: u64, weight: u64) -> Tilt {
        const SPREAD: Tilt = Wrapping(0x9e37_79b1);
        let (source, target) = (fold(source), fold(target));
        (source - target) * self.scramble(source + target + fold(weight) * SPREAD)
    }

    /// The part of `vertex` in a hash of a multiset of vertices.
    #[inline(always)]
    pub(super) fn mark(self, vertex: u64) -> Tilt {
        self.scramble(fold(vertex))
    }

    /// It is odd, so that no edge counts for nothing.
    #[inline(always)]
    fn scramble(self, number: Tilt) -> Tilt {
        let product = number * Wrapping(self.0);
        product ^ product >> 15 | Wrapping(1)
    }
}

#[inline(always)]
fn fold(number: u64) -> Tilt {
    Wrapping(number as u32 ^ (number >> 32) as u32)
}
