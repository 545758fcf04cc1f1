//! What the items of each section must be like. The loops do not stop at a fault, and so are
//! vectorized.

use tiergraph_alloc::Pod;

use super::owners::Owners;
use super::{EdgeHash, EdgeHasher};
use crate::weights::is_weight;
use crate::{Csr, Simd, VertexId, Weight, vectorized};

/// Checks a run of a section, step after step.
pub(super) trait Validator<T> {
    /// `step` is not empty, and ends with the first item of the next step if there is one.
    fn accepts(&mut self, step: &[T]) -> bool;

    /// The hash of the edges that it has seen.
    fn hash(&self) -> EdgeHash {
        EdgeHash::default()
    }
}

/// Accepts anything.
pub(super) struct Any;

impl<T> Validator<T> for Any {
    fn accepts(&mut self, _: &[T]) -> bool {
        true
    }
}

/// Accepts offsets that never fall, nor rise by more than `most`.
pub(super) struct Rising {
    pub(super) most: u64,
    pub(super) simd: Simd,
}

impl Rising {
    #[inline(always)]
    pub(super) fn allows(&self, start: u64, end: u64) -> bool {
        (start <= end) & (end.wrapping_sub(start) <= self.most)
    }
}

impl Validator<u64> for Rising {
    fn accepts(&mut self, step: &[u64]) -> bool {
        let pairs = step.iter().zip(&step[1..]);
        vectorized!(self.simd, pairs.fold(true, |all, (&a, &b)| all & self.allows(a, b)))
    }
}

/// A vertex as some build stores it.
pub(super) trait StoredVertex: Pod + Ord + Into<u64> + Send + Sync {}

impl StoredVertex for u32 {}
impl StoredVertex for u64 {}

/// Accepts lists of other vertices that rise strictly.
pub(super) struct SortedLists<'a> {
    vertices: u64,
    owners: Owners<'a>,
    hasher: EdgeHasher,
    /// There is none before the first step.
    hash: Option<EdgeHash>,
    simd: Simd,
}

impl<'a> SortedLists<'a> {
    pub(super) fn new(offsets: &'a [u64], first: usize, hasher: EdgeHasher, simd: Simd) -> Self {
        let (vertices, owners) = (offsets.len() as u64 - 1, Owners::new(offsets, first));
        Self { vertices, owners, hasher, hash: None, simd }
    }

    #[inline(always)]
    fn check<V: StoredVertex>(&mut self, step: &[V]) -> bool {
        let (sources, hasher) = (self.owners.next(step.len()), self.hasher);
        let (mut greatest, mut faults) =
            (step[0], u32::from(u64::from(sources[0]) == step[0].into()));
        let later = sources[1..].iter().zip(&step[1..]);
        for ((earlier, before), (source, &target)) in sources.iter().zip(step).zip(later) {
            greatest = greatest.max(target);
            let (falls, source) = ((earlier == source) & (*before >= target), u64::from(*source));
            faults |= u32::from(falls | (source == target.into()));
        }
        // Its lanes are twice as wide, and would halve the speed of the loop above.
        let (mut hash, seen) = (self.hash.unwrap_or_default(), usize::from(self.hash.is_some()));
        for (&source, &target) in sources[seen..].iter().zip(&step[seen..]) {
            hash ^= hasher.hash(source.into(), target.into(), 0);
        }
        self.hash = Some(hash);
        faults == 0 && greatest.into() < self.vertices
    }
}

impl<V: StoredVertex> Validator<V> for SortedLists<'_> {
    fn accepts(&mut self, step: &[V]) -> bool {
        vectorized!(self.simd, self.check(step))
    }

    fn hash(&self) -> EdgeHash {
        self.hash.unwrap_or_default()
    }
}

/// Accepts what an edge can weigh.
pub(super) struct PossibleWeights<'a> {
    /// The ends of the edges that are left, if their hash is wanted.
    ends: Option<(Owners<'a>, &'a [VertexId])>,
    hasher: EdgeHasher,
    hash: Option<EdgeHash>,
    simd: Simd,
}

impl<'a> PossibleWeights<'a> {
    pub(super) fn new(
        edges: Option<&'a Csr>,
        first: usize,
        hasher: EdgeHasher,
        simd: Simd,
    ) -> Self {
        let ends =
            edges.map(|it| (Owners::new(it.offsets().as_slice(), first), &it.targets()[first..]));
        Self { ends, hasher, hash: None, simd }
    }

    #[inline(always)]
    fn check<W: Weight>(&mut self, step: &[W]) -> bool {
        if let Some((owners, targets)) = &mut self.ends {
            let (sources, seen) = (owners.next(step.len()), usize::from(self.hash.is_some()));
            let mut hash = self.hash.unwrap_or_default();
            let ends = sources[seen..].iter().zip(&targets[seen..]);
            for ((&source, &target), it) in ends.zip(&step[seen..]) {
                let bits = if W::TYPE.is_integer() { it.to_u64() } else { it.to_f64().to_bits() };
                hash ^= self.hasher.hash(source.into(), target.into(), bits);
            }
            (self.hash, *targets) = (Some(hash), &targets[step.len() - 1..]);
        }
        W::TYPE.is_integer() || step.iter().fold(true, |all, it| all & is_weight(it.to_f64()))
    }
}

impl<W: Weight> Validator<W> for PossibleWeights<'_> {
    fn accepts(&mut self, step: &[W]) -> bool {
        vectorized!(self.simd, self.check(step))
    }

    fn hash(&self) -> EdgeHash {
        self.hash.unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn lists_are_validated_alike_in_steps_of_any_size(
            sets in prop::collection::vec(prop::collection::btree_set(0..40_u32, 0..40), 40),
            (forged, value) in (0..900_usize, 0..42_u32),
            size in 1..70_usize,
        ) {
            let lists = (0..).zip(&sets).flat_map(|(source, set)| set.iter().map(move |&it| (source, it)));
            let mut edges: Vec<(u32, u32)> = lists.filter(|edge| edge.0 != edge.1).collect();
            edges.get_mut(forged).into_iter().for_each(|edge| edge.1 = value);
            let offsets: Vec<u64> = (0..=40).map(|it| edges.partition_point(|edge| edge.0 < it) as u64).collect();
            let (targets, hasher): (Vec<u32>, _) = (edges.iter().map(|edge| edge.1).collect(), EdgeHasher::new(true));
            let mut validator = SortedLists::new(&offsets, 0, hasher, Simd::detect());
            let is_valid = edges.is_sorted_by(|a, b| a < b) && edges.iter().all(|&(a, b)| a != b && b < 40);
            let steps = (0..targets.len()).step_by(size).map(|at| at..targets.len().min(at + size + 1));
            prop_assert_eq!(steps.filter(|step| !validator.accepts(&targets[step.clone()])).count() == 0, is_valid);
            let reverses = edges.iter().fold(0, |all, &(a, b)| all ^ hasher.reversed().hash(b.into(), a.into(), 0));
            prop_assert_eq!(Validator::<u32>::hash(&validator), reverses);
        }
    }
}
