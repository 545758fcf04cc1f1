//! Seeded random numbers that never change, so that a seed always means the same graph.

/// The generator of Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators".
///
/// Any number of independent streams come from one seed, so what is drawn for an item does not
/// depend on which thread draws it.
///
/// ```
/// # use tiergraph_graph::Random;
/// let start_of_walk = |walk: u64| Random::new(7, walk).below(1000);
/// assert!(start_of_walk(3) < 1000 && start_of_walk(3) == start_of_walk(3));
/// ```
#[derive(Clone, Debug)]
pub struct Random(u64);

/// Scrambles a number, one to one.
#[inline]
pub(crate) fn mix(mut x: u64) -> u64 {
    x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

impl Random {
    /// The stream numbered `stream` of `seed`.
    #[inline]
    pub fn new(seed: u64, stream: u64) -> Self {
        Self(mix(mix(!seed).wrapping_add(stream)))
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        mix(self.0)
    }

    /// A number below `bound`, or 0 if that is 0.
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.bits()) * u128::from(bound)) >> 64) as u64
    }

    /// True in `percent` of a hundred draws.
    #[inline]
    pub(crate) fn percent(&mut self, percent: u64) -> bool {
        self.below(100) < percent
    }
}
