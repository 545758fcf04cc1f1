//! The kernels in 512-bit vectors. Masked loads take the ends of lists without a branch.

use std::arch::x86_64::*;

use crate::VertexId;

const LANES: usize = 16;

pub(crate) fn is_present() -> bool {
    super::avx2::is_present()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512cd")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
}

/// Compiles functions for the features that `is_present` checks.
macro_rules! with_avx512 {
    ($($function:item)*) => {$(
        #[inline]
        #[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx2,bmi1,bmi2,lzcnt,popcnt")]
        $function
    )*};
}

with_avx512! {
    pub(crate) fn run<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// The first `count` lanes.
    fn first_lanes(count: usize) -> __mmask16 {
        _bzhi_u32(0xffff, count.min(LANES) as u32) as __mmask16
    }

    /// Up to a vector of the first of `vertices`. The other lanes are above every vertex.
    fn load(vertices: &[VertexId]) -> __m512i {
        let (lanes, beyond) = (first_lanes(vertices.len()), _mm512_set1_epi32(-1));
        // SAFETY: the mask covers only elements of the slice, and no other lane is read.
        unsafe { _mm512_mask_loadu_epi32(beyond, lanes, vertices.as_ptr().cast()) }
    }

    /// Two short lists are put in one vector, whose repeats are counted. Otherwise a vector of
    /// `a` at a time is looked up in two vectors of `b`.
    pub(crate) fn count_common(mut a: &[VertexId], mut b: &[VertexId]) -> usize {
        if a.len() + b.len() <= LANES {
            let both = _mm512_mask_expand_epi32(load(a), !first_lanes(a.len()), load(b));
            let (repeats, lanes) = (_mm512_conflict_epi32(both), first_lanes(a.len() + b.len()));
            return _mm512_mask_test_epi32_mask(lanes, repeats, repeats).count_ones() as usize;
        }
        let mut common = 0;
        while !a.is_empty() && !b.is_empty() {
            let (x, y) = (&a[..a.len().min(LANES)], &b[..b.len().min(2 * LANES)]);
            let found = search(load(x), load(y), load(&y[y.len().min(LANES)..]));
            common += (found & first_lanes(x.len())).count_ones() as usize;
            let (x_last, y_last) = (x[x.len() - 1], y[y.len() - 1]);
            a = &a[x.len() * usize::from(x_last <= y_last)..];
            b = &b[y.len() * usize::from(y_last <= x_last)..];
        }
        common
    }

    /// The lanes of `keys` that are among the rising `low` and `high`: a binary search in each.
    fn search(keys: __m512i, low: __m512i, high: __m512i) -> __mmask16 {
        let at = |index: __m512i| _mm512_permutex2var_epi32(low, index, high);
        let mut index = _mm512_setzero_si512();
        for step in [16, 8, 4, 2, 1] {
            let further = _mm512_or_si512(index, _mm512_set1_epi32(step));
            index = _mm512_mask_mov_epi32(index, _mm512_cmple_epu32_mask(at(further), keys), further);
        }
        _mm512_cmpeq_epi32_mask(at(index), keys)
    }

    /// The lanes whose vertex has its bit set in `set`, among those that `vertices` fill.
    fn gather(vertices: &[VertexId], set: &[u64]) -> __mmask16 {
        let (block, lanes) = (load(vertices), first_lanes(vertices.len()));
        let words = _mm512_srli_epi32::<5>(block);
        let limit = _mm512_set1_epi32((2 * set.len()).min(i32::MAX as usize) as i32);
        let inside = _mm512_mask_cmplt_epu32_mask(lanes, words, limit);
        // SAFETY: only lanes whose 32-bit word lies inside `set` are read.
        let words = unsafe {
            _mm512_mask_i32gather_epi32::<4>(_mm512_setzero_si512(), inside, words, set.as_ptr().cast())
        };
        has_bit(words, block)
    }

    /// The lanes in which `words` has the bit that the low five of `bits` name.
    fn has_bit(words: __m512i, bits: __m512i) -> __mmask16 {
        _mm512_test_epi32_mask(words, _mm512_rolv_epi32(_mm512_set1_epi32(1), bits))
    }

    /// Where a vector of vertices spans at most 1024 bits, those are read into two registers,
    /// which is several times faster than a gather.
    pub(crate) fn count_members(vertices: &[VertexId], set: &[u64]) -> usize {
        let (mut count, mut rest) = (0, vertices);
        while let Some((group, after)) = rest.split_first_chunk::<LANES>() {
            let (first, last) = (group[0] as usize / 64, group[LANES - 1] as usize / 64);
            let found = match set.get(first..).and_then(<[u64]>::first_chunk::<16>) {
                Some(window) if last < first + 16 => {
                    let [low, high]: [__m512i; 2] = bytemuck::cast(*window);
                    let bits = _mm512_sub_epi32(bytemuck::cast(*group), _mm512_set1_epi32((64 * first) as i32));
                    has_bit(_mm512_permutex2var_epi32(low, _mm512_srli_epi32::<5>(bits), high), bits)
                }
                _ => gather(group, set),
            };
            (count, rest) = (count + found.count_ones() as usize, after);
            if last >= set.len() {
                return count;
            }
        }
        count + gather(rest, set).count_ones() as usize
    }

    pub(crate) fn copy_members(vertices: &[VertexId], set: &[u64], members: &mut [VertexId]) -> usize {
        let mut count = 0;
        for part in vertices.chunks(LANES) {
            let (found, room) = (gather(part, set), &mut members[count..]);
            let packed = _mm512_maskz_compress_epi32(found, load(part));
            // SAFETY: the mask covers only elements of `room`.
            unsafe { _mm512_mask_storeu_epi32(room.as_mut_ptr().cast(), first_lanes(room.len()), packed) };
            count += found.count_ones() as usize;
        }
        count
    }
}
