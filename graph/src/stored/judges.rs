//! What the items of each section must be like. The loops do not stop at a fault, and so are
//! vectorized.

use tiergraph_alloc::Pod;

use crate::{Simd, Weight, vectorized};

/// The bytes by which a judge moves on.
pub(super) const STEP: usize = 2 << 10;

/// Looks at a run of a section, step after step.
pub(super) trait Judge<T> {
    /// `step` is not empty, and ends with the first item of the next step if there is one.
    fn accepts(&mut self, step: &[T]) -> bool;
}

/// Accepts anything.
pub(super) struct Any;

impl<T> Judge<T> for Any {
    fn accepts(&mut self, _: &[T]) -> bool {
        true
    }
}

/// Accepts weights that are finite.
pub(super) struct Finite;

impl<W: Weight> Judge<W> for Finite {
    fn accepts(&mut self, step: &[W]) -> bool {
        W::TYPE.is_integer() || step.iter().fold(true, |all, it| all & it.to_f64().is_finite())
    }
}

/// Accepts offsets that never fall.
pub(super) struct Rising(pub(super) Simd);

impl Judge<u64> for Rising {
    fn accepts(&mut self, step: &[u64]) -> bool {
        vectorized!(self.0, step.iter().zip(&step[1..]).fold(true, |all, (a, b)| all & (a <= b)))
    }
}

/// A vertex as some build stores it.
pub(super) trait StoredVertex: Pod + Ord + Into<u64> + Send + Sync {}

impl StoredVertex for u32 {}
impl StoredVertex for u64 {}

/// Accepts targets that are vertices, and rise strictly except where a list starts.
pub(super) struct SortedLists<'a> {
    vertices: u64,
    /// The starts of the lists, from `next` on.
    starts: &'a [u64],
    /// The position of the second item of the next step.
    next: u64,
    simd: Simd,
}

impl<'a> SortedLists<'a> {
    pub(super) fn new(offsets: &'a [u64], first: usize, simd: Simd) -> Self {
        let (vertices, next) = (offsets.len() as u64 - 1, first as u64 + 1);
        let starts = &offsets[offsets.partition_point(|&start| start < next)..];
        Self { vertices, starts, next, simd }
    }

    #[inline(always)]
    fn check<V: StoredVertex>(&mut self, step: &[V]) -> bool {
        let (later, mut passed) = (&step[1..], 0);
        let is_start = &mut [0_u8; STEP / size_of::<u32>()][..later.len()];
        for start in self.starts {
            let Some(mark) = is_start.get_mut(start.wrapping_sub(self.next) as usize) else {
                break;
            };
            (*mark, passed) = (1, passed + 1);
        }
        (self.starts, self.next) = (&self.starts[passed..], self.next + later.len() as u64);
        let (mut greatest, mut falls) = (step[0], 0);
        for ((a, b), &is_start) in step.iter().zip(later).zip(&*is_start) {
            greatest = greatest.max(*b);
            falls |= u32::from(a >= b) & !u32::from(is_start);
        }
        falls == 0 && greatest.into() < self.vertices
    }
}

impl<V: StoredVertex> Judge<V> for SortedLists<'_> {
    fn accepts(&mut self, step: &[V]) -> bool {
        vectorized!(self.simd, self.check(step))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn lists_are_judged_alike_in_steps_of_any_size(
            lists in prop::collection::vec(prop::collection::vec(0..6_u32, 0..3), 4..7),
            size in 1..6_usize,
        ) {
            let mut offsets = vec![0];
            lists.iter().for_each(|list| offsets.push(offsets[offsets.len() - 1] + list.len() as u64));
            let (targets, mut judge) = (lists.concat(), SortedLists::new(&offsets, 0, Simd::detect()));
            let is_sound = lists.iter().all(|list| list.is_sorted_by(|a, b| a < b))
                && targets.iter().all(|&target| (target as usize) < lists.len());
            let mut steps = (0..targets.len()).step_by(size).map(|at| at..targets.len().min(at + size + 1));
            prop_assert_eq!(steps.all(|step| judge.accepts(&targets[step])), is_sound);
        }
    }
}
