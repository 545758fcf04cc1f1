//! The blocks of runs. Each starts with a header.
//!
//! A run that has been merged has rising targets, each with one message. The messages come first,
//! and then the gap from each target to the next, in as many bits as the widest gap of the block
//! needs. A fresh run is plain letters, which are in order only from one tray to the next.

use bytemuck::{Pod, Zeroable, cast_slice, pod_read_unaligned};

use crate::mail::Letter;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    pub(super) first: u64,
    pub(super) last: u64,
    pub(super) count: u32,
    gap_bits: u32,
}

/// Gaps are read and written as whole words, which may reach this far past the last.
const SLACK: usize = 8;
/// In place of the bits of a gap, it marks plain letters.
const PLAIN: u32 = u32::MAX;
const HEADER: usize = size_of::<Header>();
/// Empty messages for consecutive vertices take no room at all.
const MOST_LETTERS: usize = 1 << 13;

impl Header {
    pub(super) fn of(block: &[u8]) -> Self {
        pod_read_unaligned(&block[..HEADER])
    }

    pub(super) fn is_plain(&self) -> bool {
        self.gap_bits == PLAIN
    }
}

/// Fills `block` with the first of `letters`, which are in order of their bits from `shift` on, and
/// returns the rest.
pub(super) fn put_plain<'a, M: Pod>(
    block: &mut [u8],
    letters: &'a [Letter<M>],
    shift: u32,
) -> &'a [Letter<M>] {
    let room = (block.len() - HEADER) / size_of::<Letter<M>>();
    let ((own, rest), low) = (letters.split_at(room.min(letters.len())), (1 << shift) - 1);
    let [first, last] = [own.first(), own.last()].map(|it| it.map_or(0, |it| it.target as u64));
    let header =
        Header { first: first & !low, last: last | low, count: own.len() as u32, gap_bits: PLAIN };
    block[..HEADER].copy_from_slice(bytemuck::bytes_of(&header));
    block[HEADER..][..size_of_val(own)].copy_from_slice(cast_slice(own));
    rest
}

/// Fills the blocks of a merged run.
pub(super) struct Packer {
    /// The messages are in their places already.
    block: Vec<u8>,
    gaps: Vec<u64>,
    first: usize,
    next: usize,
    /// The gaps so far are below this power of two, and a block holds this many such.
    bound: u64,
    capacity: usize,
}

impl Packer {
    /// The memory of one, beside a block.
    pub(super) const BYTES: usize = 8 * MOST_LETTERS;

    pub(super) fn new(block_bytes: usize) -> Self {
        Self { block: vec![0; block_bytes], gaps: vec![], first: 0, next: 0, bound: 0, capacity: 0 }
    }

    /// Adds the `message` for `target`, unless the block is full.
    #[inline(always)]
    pub(super) fn push<M: Pod>(&mut self, target: usize, message: M) -> bool {
        let (count, mut gap) = (self.gaps.len(), target.wrapping_sub(self.next) as u64);
        if count == 0 {
            (self.first, gap) = (target, 0);
        }
        if (gap >= self.bound || count == self.capacity) && !self.widen::<M>(gap) {
            return false;
        }
        let place = &mut self.block[HEADER + count * size_of::<M>()..][..size_of::<M>()];
        place.copy_from_slice(bytemuck::bytes_of(&message));
        self.gaps.push(gap);
        self.next = target + 1;
        true
    }

    /// Whether there is room for one more, if gaps are as wide as `gap` needs.
    #[cold]
    fn widen<M>(&mut self, gap: u64) -> bool {
        let bound = self.bound.max((gap + 1).next_power_of_two());
        let bits = 8 * size_of::<M>() + bound.ilog2() as usize;
        let capacity = MOST_LETTERS.min(8 * (self.block.len() - HEADER - SLACK) / bits.max(1));
        let has_room = self.gaps.len() < capacity;
        if has_room {
            (self.bound, self.capacity) = (bound, capacity);
        }
        has_room
    }

    /// The block, unless it is empty. The next one begins.
    pub(super) fn finish<M>(&mut self) -> Option<&[u8]> {
        let (count, gap_bits) = (self.gaps.len(), self.bound.checked_ilog2()?);
        let (first, last) = (self.first as u64, self.next as u64 - 1);
        let header = Header { first, last, count: count as u32, gap_bits };
        self.block[..HEADER].copy_from_slice(bytemuck::bytes_of(&header));
        let (mut at, mut word, mut bits) = (HEADER + count * size_of::<M>(), 0_u64, 0);
        for gap in self.gaps.drain(..) {
            (word, bits) = (word | gap << bits, bits + gap_bits);
            self.block[at..at + 8].copy_from_slice(&word.to_le_bytes());
            (at, word, bits) = (at + bits as usize / 8, word >> (bits & !7), bits % 8);
        }
        (self.bound, self.capacity) = (0, 0);
        Some(&self.block)
    }
}

/// How far a block has been read.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    index: usize,
    /// The target of the next message, or `usize::MAX` after the last.
    pub(super) target: usize,
}

impl Cursor {
    pub(super) fn new(block: &[u8]) -> Self {
        Self { index: 0, target: Header::of(block).first as usize }
    }

    /// The further messages of a plain `block` whose targets lie below `end`, where a tray ends.
    #[inline(always)]
    pub(super) fn plain_below<M: Pod>(
        &mut self,
        block: &[u8],
        end: usize,
    ) -> impl Iterator<Item = (usize, M)> {
        let count = Header::of(block).count as usize;
        let all: &[Letter<M>] = cast_slice(&block[HEADER..][..count * size_of::<Letter<M>>()]);
        std::iter::from_fn(
            #[inline(always)]
            move || {
                self.target = all.get(self.index).map_or(usize::MAX, |it| it.target as usize);
                let letter = all.get(self.index).filter(|_| self.target < end)?;
                self.index += 1;
                Some(letter.open())
            },
        )
    }

    /// The further messages of a packed `block` whose targets lie below `end`.
    #[inline(always)]
    pub(super) fn below<M: Pod>(
        &mut self,
        block: &[u8],
        end: usize,
    ) -> impl Iterator<Item = (usize, M)> {
        let Header { count, gap_bits, .. } = Header::of(block);
        let (messages, gaps) = block[HEADER..].split_at(count as usize * size_of::<M>());
        std::iter::from_fn(
            #[inline(always)]
            move || {
                let Self { index, target } = Some(*self).filter(|it| it.target < end)?;
                let message =
                    pod_read_unaligned(&messages[index * size_of::<M>()..][..size_of::<M>()]);
                let (next, bit) = (index + 1, (index + 1) * gap_bits as usize);
                let word = u64::from_le_bytes(pod_read_unaligned(&gaps[bit / 8..][..8]));
                let gap = (word >> (bit % 8) & ((1 << gap_bits) - 1)) as usize;
                let after = if next < count as usize { target + gap + 1 } else { usize::MAX };
                *self = Self { index: next, target: after };
                Some((target, message))
            },
        )
    }
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn blocks_give_back_what_they_took(bits in 0..40_u32, count in 0..20_000_u64) {
        fn round_trip<M: Pod + PartialEq>(letters: Vec<(usize, M)>) {
            let (mut packer, mut found) = (Packer::new(4096), Vec::new());
            let mut unpack = |block: Option<&[u8]>| {
                found.extend(block.iter().flat_map(|it| {
                    let (mut cursor, middle) = (Cursor::new(it), Header::of(it).last as usize / 2);
                    let low: Vec<(usize, M)> = cursor.below(it, middle).collect();
                    low.into_iter().chain(cursor.below(it, usize::MAX)).collect::<Vec<_>>()
                }));
            };
            for &(target, message) in &letters {
                while !packer.push(target, message) {
                    unpack(packer.finish::<M>());
                }
            }
            unpack(packer.finish::<M>());
            assert!(found == letters);
        }
        let mut random = tiergraph_graph::Random::new(count, 0);
        let targets = (0..count).scan(0, |target, _| {
            let widest = random.below(u64::from(bits) + 1);
            *target += 1 + random.below(1 << widest) as usize;
            Some(*target)
        });
        let targets: Vec<usize> = targets.collect();
        round_trip(targets.iter().map(|&it| (it, ())).collect());
        round_trip(targets.iter().map(|&it| (it, [it as u8; 3])).collect());
    }
}
