//! The cached pages of one shard, evicted by the clock.
//!
//! A page that the present round wants is never evicted. So when rounds read more than the cache
//! holds, it keeps one part for good, where the plain clock would never have a hit.

use tiergraph_alloc::{HUGE_PAGE, LargeArray, Memory};
use tiergraph_graph::Result;

use crate::device::{PAGE, Page};

/// The cache grows by this many pages.
const CHUNK: usize = HUGE_PAGE / PAGE;

pub(super) struct Cache {
    memory: Memory,
    capacity: usize,
    chunks: Vec<LargeArray<Page>>,
    frames: Vec<Frame>,
    /// For each page of the shard, one more than its frame, or 0.
    frame_of: LargeArray<u32>,
    hand: usize,
    round: u32,
    /// The frames that the present round wants.
    wanted: usize,
}

#[derive(Clone, Copy)]
struct Frame {
    page: u32,
    /// The last round that wanted it.
    round: u32,
    /// It has been wanted since the hand passed.
    is_referenced: bool,
}

impl Cache {
    /// The memory of one cached page.
    pub(super) const PAGE_COST: usize = PAGE + size_of::<Frame>();

    /// For up to `capacity` of a shard's `pages`.
    pub(super) fn new(memory: Memory, pages: usize, capacity: usize) -> Result<Self> {
        let (frame_of, frames) = (memory.zeroed(pages)?, Vec::with_capacity(capacity));
        Ok(Self {
            memory,
            capacity,
            chunks: Vec::new(),
            frames,
            frame_of,
            hand: 0,
            round: 0,
            wanted: 0,
        })
    }

    pub(super) fn begin_round(&mut self, round: u32) {
        if round != self.round {
            (self.round, self.wanted) = (round, 0);
        }
    }

    /// Whether `page` is here. If it is, it stays until the round ends.
    #[inline]
    pub(super) fn claim(&mut self, page: usize) -> bool {
        let Some(frame) = self.frame_of[page].checked_sub(1) else { return false };
        let frame = &mut self.frames[frame as usize];
        self.wanted += usize::from(frame.round != self.round);
        (frame.round, frame.is_referenced) = (self.round, true);
        true
    }

    /// A page that has been claimed.
    #[inline]
    pub(super) fn get(&self, page: usize) -> &Page {
        let frame = self.frame_of[page] as usize - 1;
        &self.chunks[frame / CHUNK][frame % CHUNK]
    }

    /// Keeps `contents` as `page`, if there is a frame for it.
    pub(super) fn offer(&mut self, page: usize, contents: &Page) {
        let fresh = Frame { page: page as u32, round: self.round, is_referenced: false };
        let frame = if self.grow() {
            self.frames.push(fresh);
            self.frames.len() - 1
        } else {
            let Some(frame) = self.evict() else { return };
            self.frames[frame] = fresh;
            frame
        };
        self.chunks[frame / CHUNK][frame % CHUNK] = *contents;
        (self.frame_of[page], self.wanted) = (frame as u32 + 1, self.wanted + 1);
    }

    /// Whether there is memory for one more frame.
    fn grow(&mut self) -> bool {
        let frames = self.frames.len();
        if frames < self.capacity && frames.is_multiple_of(CHUNK) {
            match self.memory.unspecified(CHUNK.min(self.capacity - frames)) {
                Ok(chunk) => self.chunks.push(chunk),
                Err(_) => self.capacity = frames,
            }
        }
        frames < self.capacity
    }

    fn evict(&mut self) -> Option<usize> {
        let candidates = if self.wanted < self.frames.len() { 2 * self.frames.len() } else { 0 };
        for _ in 0..candidates {
            self.hand = (self.hand + 1) % self.frames.len();
            let frame = &mut self.frames[self.hand];
            if frame.round != self.round && !std::mem::take(&mut frame.is_referenced) {
                self.frame_of[frame.page as usize] = 0;
                return Some(self.hand);
            }
        }
        None
    }
}

#[test]
fn a_scan_keeps_a_part_and_a_moving_front_is_followed() {
    let mut cache = Cache::new(Memory::new(&Default::default()).unwrap(), 20, 4).unwrap();
    let mut hits = |round: u32, pages: std::ops::Range<usize>| {
        cache.begin_round(round);
        let (hits, misses): (Vec<usize>, Vec<usize>) = pages.partition(|&page| cache.claim(page));
        misses.into_iter().for_each(|page| cache.offer(page, &[page as u8; PAGE]));
        assert!(hits.iter().all(|&page| cache.get(page) == &[page as u8; PAGE]));
        hits
    };
    assert_eq!(hits(1, 0..10), []);
    assert_eq!([hits(2, 0..10), hits(3, 0..10)], [[0, 1, 2, 3]; 2]);
    assert_eq!(hits(4, 10..13), []);
    assert_eq!([hits(5, 11..14), hits(6, 12..15)], [[11, 12], [12, 13]]);
}
