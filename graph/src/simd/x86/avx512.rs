//! The kernels in 512-bit vectors. Masked loads take the ends of lists, so nothing is scalar.

use std::arch::x86_64::*;

use crate::VertexId;

const LANES: usize = 16;

pub(in crate::simd) fn is_present() -> bool {
    super::avx2::is_present()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vl")
}

/// Compiles functions for the features that `is_present` checks.
macro_rules! with_avx512 {
    ($($function:item)*) => {$(
        #[inline]
        #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx2,bmi1,bmi2,lzcnt,popcnt")]
        $function
    )*};
}

with_avx512! {
    pub(in crate::simd) fn run<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// The first `count` lanes.
    fn first_lanes(count: usize) -> __mmask16 {
        _bzhi_u32(0xffff, count.min(LANES) as u32) as __mmask16
    }

    /// Up to a vector of the first of `vertices`, and the lanes that they fill.
    fn load(vertices: &[VertexId]) -> (__m512i, __mmask16) {
        let lanes = first_lanes(vertices.len());
        // SAFETY: the mask covers only elements of the slice, and no other lane is read.
        (unsafe { _mm512_maskz_loadu_epi32(lanes, vertices.as_ptr().cast()) }, lanes)
    }

    /// Compares a block of each list, all against all, and moves past the block that ends first.
    pub(in crate::simd) fn count_common(mut a: &[VertexId], mut b: &[VertexId]) -> usize {
        let mut common = 0;
        while !a.is_empty() && !b.is_empty() {
            let (x, y) = (&a[..a.len().min(LANES)], &b[..b.len().min(LANES)]);
            let (block, lanes) = load(x);
            // A lane's least difference from any of `y` is zero where it is one of them.
            let mut least = _mm512_set1_epi32(-1);
            for &other in y {
                least = _mm512_min_epu32(least, _mm512_xor_si512(block, _mm512_set1_epi32(other as i32)));
            }
            common += _mm512_mask_testn_epi32_mask(lanes, least, least).count_ones() as usize;
            let (x_last, y_last) = (x[x.len() - 1], y[y.len() - 1]);
            a = &a[x.len() * usize::from(x_last <= y_last)..];
            b = &b[y.len() * usize::from(y_last <= x_last)..];
        }
        common
    }

    /// Those of `lanes` whose vertex has its bit set.
    fn test(vertices: __m512i, lanes: __mmask16, set: &[u64]) -> __mmask16 {
        let words = _mm512_srli_epi32::<5>(vertices);
        let limit = _mm512_set1_epi32((2 * set.len()).min(i32::MAX as usize) as i32);
        let inside = _mm512_mask_cmplt_epu32_mask(lanes, words, limit);
        // SAFETY: only lanes whose 32-bit word lies inside `set` are read.
        let words = unsafe {
            _mm512_mask_i32gather_epi32::<4>(_mm512_setzero_si512(), inside, words, set.as_ptr().cast())
        };
        _mm512_test_epi32_mask(words, _mm512_rolv_epi32(_mm512_set1_epi32(1), vertices))
    }

    pub(in crate::simd) fn count_members(vertices: &[VertexId], set: &[u64]) -> usize {
        let mut count = 0;
        for part in vertices.chunks(LANES) {
            let (block, lanes) = load(part);
            count += test(block, lanes, set).count_ones() as usize;
            if part[part.len() - 1] as usize / 64 >= set.len() {
                break;
            }
        }
        count
    }

    pub(in crate::simd) fn members(vertices: &[VertexId], set: &[u64], members: &mut [VertexId]) -> usize {
        let mut count = 0;
        for part in vertices.chunks(LANES) {
            let (block, lanes) = load(part);
            let found = test(block, lanes, set);
            let room = &mut members[count..];
            let packed = _mm512_maskz_compress_epi32(found, block);
            // SAFETY: the mask covers only elements of `room`.
            unsafe { _mm512_mask_storeu_epi32(room.as_mut_ptr().cast(), first_lanes(room.len()), packed) };
            count += found.count_ones() as usize;
        }
        count
    }
}
