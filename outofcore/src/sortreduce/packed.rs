//! The blocks of runs. Each starts with a header.
//!
//! A run that has been merged has rising targets, each with one message. The messages come first,
//! and then the gap from each target to the next, in as many bits as the widest gap of the block
//! needs. A new run is plain updates, which are in order only from one reduce buffer to the next.

use bytemuck::{Pod, Zeroable, cast_slice, pod_read_unaligned};
use tiergraph_graph::VertexId;

use crate::messages::Update;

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
/// In place of the bits of a gap, it marks plain updates.
const PLAIN: u32 = u32::MAX;
const HEADER: usize = size_of::<Header>();
/// Empty messages for consecutive vertices take no space at all.
const MOST_UPDATES: usize = 1 << 13;

impl Header {
    pub(super) fn of(block: &[u8]) -> Self {
        pod_read_unaligned(&block[..HEADER])
    }

    pub(super) fn is_plain(&self) -> bool {
        self.gap_bits == PLAIN
    }
}

/// Fills `block` with the first of `updates`, which are in order of their bits from `shift` on, and
/// returns the rest.
pub(super) fn put_plain<'a, M: Pod>(
    block: &mut [u8],
    updates: &'a [Update<M>],
    shift: u32,
) -> &'a [Update<M>] {
    let capacity = (block.len() - HEADER) / size_of::<Update<M>>();
    let ((own, rest), low) = (updates.split_at(capacity.min(updates.len())), (1 << shift) - 1);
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
    gaps: Box<[VertexId; MOST_UPDATES]>,
    count: usize,
    first: usize,
    next: usize,
    /// The gaps so far are below this power of two, and a block holds this many such.
    bound: u64,
    capacity: usize,
}

impl Packer {
    /// The memory of one, beside a block.
    pub(super) const BYTES: usize = size_of::<VertexId>() * MOST_UPDATES;

    pub(super) fn new(block_bytes: usize) -> Self {
        Self {
            block: vec![0; block_bytes],
            gaps: bytemuck::zeroed_box(),
            count: 0,
            first: 0,
            next: 0,
            bound: 0,
            capacity: 0,
        }
    }

    /// Adds the first of the rising `updates`, and returns those that the block has no room for.
    pub(super) fn push<'a, M: Pod>(&mut self, updates: &'a [Update<M>]) -> &'a [Update<M>] {
        if let (0, Some(update)) = (self.count, updates.first()) {
            (self.first, self.next) = (update.target as usize, update.target as usize);
        }
        let (mut count, mut next, mut rest) = (self.count, self.next, updates);
        while let &[Update { target, message }, ref after @ ..] = rest {
            let gap = (target as usize - next) as u64;
            if (gap >= self.bound || count == self.capacity) && !self.widen::<M>(count, gap) {
                break;
            }
            let place = &mut self.block[HEADER + count * size_of::<M>()..][..size_of::<M>()];
            place.copy_from_slice(bytemuck::bytes_of(&message));
            self.gaps[count % MOST_UPDATES] = gap as VertexId;
            (count, next, rest) = (count + 1, target as usize + 1, after);
        }
        (self.count, self.next) = (count, next);
        rest
    }

    /// Whether there is room for one more than `count`, if gaps are as wide as `gap` needs.
    #[cold]
    fn widen<M>(&mut self, count: usize, gap: u64) -> bool {
        let bound = self.bound.max((gap + 1).next_power_of_two());
        let bits = 8 * size_of::<M>() + bound.ilog2() as usize;
        let capacity = MOST_UPDATES.min(8 * (self.block.len() - HEADER - SLACK) / bits.max(1));
        let has_room = count < capacity;
        if has_room {
            (self.bound, self.capacity) = (bound, capacity);
        }
        has_room
    }

    /// The block, unless it is empty. The next one begins.
    pub(super) fn finish<M>(&mut self) -> Option<&[u8]> {
        let (count, gap_bits) = (std::mem::take(&mut self.count), self.bound.checked_ilog2()?);
        let (first, last) = (self.first as u64, self.next as u64 - 1);
        let header = Header { first, last, count: count as u32, gap_bits };
        self.block[..HEADER].copy_from_slice(bytemuck::bytes_of(&header));
        let (mut at, mut word, mut bits) = (HEADER + count * size_of::<M>(), 0_u64, 0);
        for gap in self.gaps[..count].iter().map(|&gap| u64::from(gap)) {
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

    /// Gives `take` the further updates of `block` that lie below `end`, where a reduce buffer
    /// ends. Those that are packed pass through `scratch`.
    pub(super) fn read<M: Pod>(
        &mut self,
        block: &[u8],
        end: usize,
        scratch: &mut [Update<M>],
        mut take: impl FnMut(&[Update<M>]),
    ) {
        let (header, body) = (Header::of(block), &block[HEADER..]);
        let (count, gap_bits) = (header.count as usize, header.gap_bits as usize);
        if header.is_plain() {
            let rest: &[Update<M>] =
                &cast_slice(&body[..count * size_of::<Update<M>>()])[self.index..];
            let own = rest.iter().take_while(|it| (it.target as usize) < end).count();
            (self.index, self.target) =
                (self.index + own, rest.get(own).map_or(usize::MAX, |it| it.target as usize));
            return take(&rest[..own]);
        }
        let ((messages, gaps), Self { mut index, mut target }) =
            (body.split_at(count * size_of::<M>()), *self);
        while target < end {
            let first = index;
            for update in scratch.iter_mut().take(count - index) {
                let message =
                    pod_read_unaligned(&messages[index * size_of::<M>()..][..size_of::<M>()]);
                (*update, index) = (Update { target: target as VertexId, message }, index + 1);
                let word =
                    u64::from_le_bytes(pod_read_unaligned(&gaps[index * gap_bits / 8..][..8]));
                target += (word >> (index * gap_bits % 8) & ((1 << gap_bits) - 1)) as usize + 1;
                if target >= end {
                    break;
                }
            }
            take(&scratch[..index - first]);
            target = if index < count { target } else { usize::MAX };
        }
        *self = Self { index, target };
    }
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn blocks_give_back_what_they_took(bits in 0..31_u64, count in 0..20_000_u64) {
        fn round_trip<M: Pod>(targets: &[u64], message: fn(u64) -> M) {
            let update = |&it: &u64| Update { target: it as VertexId, message: message(it) };
            let updates: Vec<_> = targets.iter().map(update).collect();
            let (mut packer, mut rest, mut found) = (Packer::new(4096), &updates[..], Vec::new());
            while !rest.is_empty() {
                rest = packer.push(rest);
                let block = packer.finish::<M>().unwrap();
                let mut cursor = Cursor::new(block);
                for end in [Header::of(block).last as usize, usize::MAX / 2] {
                    cursor.read::<M>(block, end, &mut [Update::zeroed(); 70], |it| found.extend(it));
                }
            }
            assert!(cast_slice::<Update<M>, u8>(&found) == cast_slice::<_, u8>(&updates));
        }
        let mut random = tiergraph_graph::Random::new(count, 0);
        let targets = (0..count).scan(0, |target, _| {
            let widest = random.below(bits + 1);
            *target += 1 + random.below(1 << widest);
            (*target < u32::MAX.into()).then_some(*target)
        });
        let targets: Vec<u64> = targets.collect();
        round_trip(&targets, |_| ());
        round_trip(&targets, |it| [it as u8; 3]);
    }
}
