//! Decoding a group of four narrow gaps without weights by one byte shuffle (Stepanov and others,
//! "SIMD-Based Decoding of Posting Lists").

use std::arch::x86_64::*;
use std::ops::Range;

use bytemuck::{cast, cast_slice_mut, pod_read_unaligned};
use tiergraph_graph::VertexId;

use super::cursor::ListCursor;
use crate::device::{PAGE, Page};
use crate::edges::{Batch, CAPACITY};
use crate::layout::index::Entry;
use crate::vertices::{Active, ones};

/// For each byte of codes, where each byte of the four gaps comes from. The high bit gives zero.
static SHUFFLES: [[u8; 16]; 256] = {
    let (mut shuffles, mut codes) = ([[0x80; 16]; 256], 0);
    while codes < 256 {
        let (mut from, mut to) = (0, 0);
        while to < 16 {
            if to % 4 <= codes >> (to / 4 * 2) & 3 {
                shuffles[codes][to] = from;
                from += 1;
            }
            to += 1;
        }
        codes += 1;
    }
    shuffles
};

/// As [`decode`](super::decode::decode), if the processor can and vertices are narrow.
pub(super) fn decode(
    page: &Page,
    entry: &Entry,
    vertices: Range<usize>,
    active: Active<'_>,
    batch: &mut Batch,
) -> Option<bool> {
    let is_able = size_of::<VertexId>() == 4
        && is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("popcnt");
    // SAFETY: the processor has the features.
    is_able.then(|| unsafe { with_features(page, entry, vertices, active, batch) })
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn with_features(
    page: &Page,
    entry: &Entry,
    vertices: Range<usize>,
    active: Active<'_>,
    batch: &mut Batch,
) -> bool {
    let sources: &mut [u32] = cast_slice_mut(&mut *batch.sources);
    let targets: &mut [u32] = cast_slice_mut(&mut *batch.targets);
    let (mut len, mut cursor) = (batch.len, ListCursor::default());
    for (word, bits) in active.words(vertices) {
        for source in ones(word, bits) {
            let (mut at, end, base) = cursor.list(page, entry, source);
            let (mut sums, source) = (_mm_set1_epi32(base as i32), [source as u32; 4]);
            let before = len;
            while at < end {
                // The encoder leaves room for a whole word after each gap, so 17 bytes are there.
                let group = &page[at.min(PAGE - 17)..][..17];
                let (codes, place) = (u32::from(group[0]), len.min(CAPACITY - 4));
                let gaps = _mm_shuffle_epi8(
                    pod_read_unaligned(&group[1..]),
                    cast(SHUFFLES[codes as usize]),
                );
                let pairs = _mm_add_epi32(gaps, _mm_slli_si128::<4>(gaps));
                sums = _mm_add_epi32(
                    _mm_add_epi32(pairs, _mm_slli_si128::<8>(pairs)),
                    _mm_shuffle_epi32::<0xff>(sums),
                );
                targets[place..place + 4].copy_from_slice(&cast::<_, [u32; 4]>(sums));
                sources[place..place + 4].copy_from_slice(&source);
                at += (5 + codes.count_ones() + (codes & 0xaa).count_ones()) as usize;
                len += 4;
            }
            // Each edge that the last group lacks has been read as a gap of one byte.
            len = len.saturating_sub(at - end).max(before);
        }
    }
    batch.len = len;
    cursor.is_valid(len)
}
