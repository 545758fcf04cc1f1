//! Recursive-matrix edges with the parameters of Graph500.

use crate::Random;

/// The running totals of the quadrants' probabilities 0.57, 0.19, 0.19 and 0.05, in 2^16ths.
const QUADRANTS: [u16; 3] = [37_356, 49_807, 62_259];

/// Draws an edge by choosing a quadrant of the adjacency matrix `scale` times.
pub(super) fn edge(random: &mut Random, scale: u32) -> (u64, u64) {
    let (mut source, mut target) = (0, 0);
    for _ in 0..scale.div_ceil(4) {
        for draw in bytemuck::cast::<u64, [u16; 4]>(random.bits()) {
            let [b, c, d] = QUADRANTS.map(|total| u64::from(draw >= total));
            (source, target) = (source << 1 | c, target << 1 | (b ^ c ^ d));
        }
    }
    (source & ((1 << scale) - 1), target & ((1 << scale) - 1))
}

/// A seeded permutation of the vertices, so that an id says nothing of degree or neighbours.
pub(super) struct Shuffle {
    keys: [u64; 3],
    scale: u32,
}

impl Shuffle {
    pub(super) fn new(seed: u64, scale: u32) -> Self {
        let mut random = Random::new(seed, u64::MAX);
        Self { keys: [(); 3].map(|()| random.bits()), scale }
    }

    /// Adding, multiplying by an odd number and folding high bits down are each one to one.
    pub(super) fn of(&self, vertex: u64) -> u64 {
        self.keys.iter().fold(vertex, |vertex, key| {
            let product =
                vertex.wrapping_add(key >> 32).wrapping_mul(key | 1) & ((1 << self.scale) - 1);
            product ^ product >> (self.scale / 2 + 1)
        })
    }
}
