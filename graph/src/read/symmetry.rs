//! Checking that each edge of an undirected format stands both ways, and naming one that does not.

use std::num::Wrapping;
use std::ops::AddAssign;
use std::path::Path;

use super::log::EdgeLog;
use crate::build::Number;
use crate::random::mix;
use crate::{Error, Result};

/// An edge goes to level `n` with the chance 2^-n, and there to one of so many cells. So however many
/// edges lack their reverse, some cell is likely to have just one of them.
const LEVELS: usize = 40;
const CELLS: usize = 8;

/// The sums of the hash, of the lesser end, of the greater end and of the weight. An edge adds to them
/// one way, and takes from them the other way.
type Cell = [Wrapping<u64>; 4];

pub(super) struct Symmetry(Box<[Cell; LEVELS * CELLS]>);

impl Default for Symmetry {
    fn default() -> Self {
        Self(Box::new([Cell::default(); LEVELS * CELLS]))
    }
}

#[inline]
fn hash(low: u64, high: u64, key: u64) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    mix(mix(low ^ key.wrapping_mul(ODD)) ^ high)
}

impl Symmetry {
    /// Takes an edge, and logs one of its two directions.
    #[inline]
    pub(super) fn push(
        &mut self,
        log: &mut EdgeLog,
        [from, to]: [u64; 2],
        weight: Option<Number>,
    ) -> Result<()> {
        let key = match weight.unwrap_or(Number::Integer(1)) {
            Number::Integer(value) => value,
            real => real.real_key(),
        };
        if from > to {
            self.update([to, from], key, |sum, value| *sum -= value);
            return Ok(());
        }
        if from < to {
            self.update([from, to], key, |sum, value| *sum += value);
        }
        log.push([from, to], weight)
    }

    #[inline(always)]
    fn update(&mut self, [low, high]: [u64; 2], key: u64, apply: impl Fn(&mut Wrapping<u64>, u64)) {
        let hash = hash(low, high, key);
        let level = (hash | 1 << (LEVELS - 1)).trailing_zeros() as usize;
        let cell = &mut self.0[level * CELLS + (hash >> 61) as usize];
        cell.iter_mut().zip([hash, low, high, key]).for_each(|(sum, value)| apply(sum, value));
    }

    /// The ends of the edge that is alone in `cell`, if one is.
    fn single(cell: &Cell) -> Option<[u64; 2]> {
        [1, u64::MAX].into_iter().find_map(|sign| {
            let [sum, low, high, key] = cell.map(|it| it.0.wrapping_mul(sign));
            (low < high && sum == hash(low, high, key)).then_some(if sign == 1 {
                [low, high]
            } else {
                [high, low]
            })
        })
    }

    pub(super) fn check(&self, path: &Path) -> Result<()> {
        if self.0.iter().all(|cell| cell[0].0 == 0) {
            return Ok(());
        }
        let edge = self.0.iter().filter_map(Self::single).min();
        let edge = edge
            .map_or_else(|| "some edge".to_owned(), |[from, to]| format!("the edge {from} {to}"));
        let cause =
            format!("the format is undirected, but {edge} has no reverse of the same weight");
        Err(Error::invalid(path, None, cause))
    }
}

impl AddAssign<&Self> for Symmetry {
    fn add_assign(&mut self, other: &Self) {
        self.0
            .as_flattened_mut()
            .iter_mut()
            .zip(other.0.as_flattened())
            .for_each(|(sum, it)| *sum += it);
    }
}
