//! The kernels in 256-bit vectors.

use std::arch::x86_64::*;

use crate::VertexId;
use crate::simd::portable;

const LANES: usize = 8;
/// For each mask of lanes, the numbers of those lanes, a byte each.
static PACKINGS: [u64; 1 << LANES] = {
    let (mut packings, mut mask) = ([0; 1 << LANES], 1_usize);
    while mask < packings.len() {
        packings[mask] = packings[mask & (mask - 1)] << 8 | mask.trailing_zeros() as u64;
        mask += 1;
    }
    packings
};

pub(crate) fn is_present() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

/// Compiles functions for the features that `is_present` checks.
macro_rules! with_avx2 {
    ($($function:item)*) => {$(
        #[inline]
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        $function
    )*};
}

with_avx2! {
    pub(crate) fn run<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// The top bit of each lane.
    fn signs(lanes: __m256i) -> usize {
        _mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as usize
    }

    /// Compares a block of each list, all against all, and moves past the block that ends first.
    pub(crate) fn count_common(mut a: &[VertexId], mut b: &[VertexId]) -> usize {
        let mut common = 0;
        while let (Some(x), Some(y)) = (a.first_chunk::<LANES>(), b.first_chunk::<LANES>()) {
            let block: __m256i = bytemuck::cast(*x);
            let equal = |other: &VertexId| _mm256_cmpeq_epi32(block, _mm256_set1_epi32(*other as i32));
            let found = y.iter().map(equal).fold(_mm256_setzero_si256(), |p, q| _mm256_or_si256(p, q));
            common += signs(found).count_ones() as usize;
            let (x_last, y_last) = (x[LANES - 1], y[LANES - 1]);
            a = &a[LANES * usize::from(x_last <= y_last)..];
            b = &b[LANES * usize::from(y_last <= x_last)..];
        }
        common + portable::count_common(a, b)
    }

    /// The lanes in which `words` has the bit that the low five of `bits` name.
    fn has_bit(words: __m256i, bits: __m256i) -> usize {
        signs(_mm256_sllv_epi32(words, _mm256_andnot_si256(bits, _mm256_set1_epi32(31))))
    }

    /// The lanes whose vertex has its bit set in `set`.
    fn gather(block: __m256i, set: &[u64]) -> usize {
        let words = _mm256_srli_epi32::<5>(block);
        let limit = _mm256_set1_epi32((2 * set.len()).min(i32::MAX as usize) as i32);
        let (none, inside) = (_mm256_setzero_si256(), _mm256_cmpgt_epi32(limit, words));
        // SAFETY: only lanes whose 32-bit word lies inside `set` are read; none is negative.
        let words = unsafe { _mm256_mask_i32gather_epi32::<4>(none, set.as_ptr().cast(), words, inside) };
        has_bit(words, block)
    }

    pub(crate) fn count_members(vertices: &[VertexId], set: &[u64]) -> usize {
        let (mut count, mut rest) = (0, vertices);
        while let Some((group, after)) = rest.split_first_chunk::<LANES>() {
            (count, rest) = (count + gather(bytemuck::cast(*group), set).count_ones() as usize, after);
            if group[LANES - 1] as usize / 64 >= set.len() {
                return count;
            }
        }
        count + portable::count_members(rest, set)
    }

    pub(crate) fn copy_members(vertices: &[VertexId], set: &[u64], members: &mut [VertexId]) -> usize {
        let (mut count, (groups, rest)) = (0, vertices.as_chunks::<LANES>());
        for group in groups {
            let block = bytemuck::cast(*group);
            let found = gather(block, set);
            let packing = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(PACKINGS[found] as i64));
            let packed: [VertexId; LANES] = bytemuck::cast(_mm256_permutevar8x32_epi32(block, packing));
            members[count..count + LANES].copy_from_slice(&packed);
            count += found.count_ones() as usize;
        }
        count + portable::copy_members(rest, set, &mut members[count..])
    }
}
