//! The kernels in 256-bit vectors.

use std::arch::x86_64::*;

use crate::VertexId;
use crate::simd::portable;

const LANES: usize = 8;

pub(in crate::simd) fn is_present() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(in crate::simd) fn run<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Compares a block of each list, all against all, and moves past the block that ends first.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(in crate::simd) fn count_common(mut a: &[VertexId], mut b: &[VertexId]) -> usize {
    let mut common = 0;
    while let (Some(x), Some(y)) = (a.first_chunk::<LANES>(), b.first_chunk::<LANES>()) {
        let block: __m256i = bytemuck::cast(*x);
        let equal = |other: &VertexId| _mm256_cmpeq_epi32(block, _mm256_set1_epi32(*other as i32));
        let found = y.iter().map(equal).fold(_mm256_setzero_si256(), |p, q| _mm256_or_si256(p, q));
        common += _mm256_movemask_ps(_mm256_castsi256_ps(found)).count_ones() as usize;
        let (x_last, y_last) = (x[LANES - 1], y[LANES - 1]);
        a = &a[LANES * usize::from(x_last <= y_last)..];
        b = &b[LANES * usize::from(y_last <= x_last)..];
    }
    common + portable::count_common(a, b)
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(in crate::simd) fn count_members(vertices: &[VertexId], set: &[u64]) -> usize {
    portable::count_members(vertices, set)
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(in crate::simd) fn members(
    vertices: &[VertexId],
    set: &[u64],
    members: &mut [VertexId],
) -> usize {
    portable::members(vertices, set, members)
}
