//! The cached pages of one shard, evicted by the clock.
//!
//! A page that the present round wants is never evicted. So when rounds read more than the cache
//! holds, it keeps one part permanently, where the plain clock would never have a hit.

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_graph::Result;

use crate::device::{PAGE, Page};

pub(crate) struct Cache {
    memory: Memory,
    /// It grows by chunks, whose pages are this power of two.
    shift: u32,
    /// The chunks that it may have.
    quota: usize,
    chunks: Vec<LargeArray<Page>>,
    frames: Vec<Frame>,
    /// For each page of the shard, one more than its frame, or 0.
    frame_of: LargeArray<u32>,
    hand: usize,
    round: u32,
    /// The pages that the present round has asked for, and the frames that hold one of those.
    asked: usize,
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

/// The pages that a round asked of a cache, in `chunks`, beside its `quota`.
#[derive(Clone, Copy)]
pub(crate) struct Load {
    pub(crate) chunks: f32,
    pub(crate) quota: usize,
    /// It has room for all of its shard.
    pub(crate) is_whole: bool,
}

impl Cache {
    /// The memory of one cached page.
    pub(crate) const PAGE_COST: usize = PAGE + size_of::<Frame>();

    /// For a shard of `pages`, with up to `quota` chunks of `shift`. With no pages, it keeps none.
    pub(crate) fn new(memory: Memory, pages: usize, shift: u32, quota: usize) -> Result<Self> {
        Ok(Self {
            frame_of: memory.zeroed(pages)?,
            memory,
            shift,
            quota,
            chunks: Vec::new(),
            frames: Vec::with_capacity(quota << shift),
            hand: 0,
            round: 0,
            asked: 0,
            wanted: 0,
        })
    }

    pub(crate) fn begin_round(&mut self, round: u32) {
        if round != self.round {
            (self.round, self.asked, self.wanted) = (round, 0, 0);
        }
    }

    /// Whether `page` is here. If it is, it stays until the round ends.
    #[inline]
    pub(crate) fn claim(&mut self, page: usize) -> bool {
        self.asked += 1;
        let Some(frame) = self.frame(page) else { return false };
        let frame = &mut self.frames[frame];
        self.wanted += usize::from(frame.round != self.round);
        (frame.round, frame.is_referenced) = (self.round, true);
        true
    }

    /// The frame that holds `page`.
    #[inline]
    pub(crate) fn frame(&self, page: usize) -> Option<usize> {
        (*self.frame_of.get(page)? as usize).checked_sub(1)
    }

    /// A page that has been claimed.
    #[inline]
    pub(crate) fn get(&self, page: usize) -> &Page {
        let frame = self.frame_of[page] as usize - 1;
        &self.chunks[frame >> self.shift][frame % (1 << self.shift)]
    }

    /// Keeps `contents` as `page`, and says whether there was a frame for it.
    pub(crate) fn offer(&mut self, page: usize, contents: &Page) -> bool {
        let fresh = Frame { page: page as u32, round: self.round, is_referenced: false };
        let frame = if self.grow() {
            self.frames.push(fresh);
            self.frames.len() - 1
        } else {
            let Some(frame) = self.evict() else { return false };
            self.frames[frame] = fresh;
            frame
        };
        self.chunks[frame >> self.shift][frame % (1 << self.shift)] = *contents;
        (self.frame_of[page], self.wanted) = (frame as u32 + 1, self.wanted + 1);
        true
    }

    /// What the last round asked of it.
    pub(crate) fn load(&self) -> Load {
        let is_whole = self.quota << self.shift >= self.frame_of.len();
        Load { chunks: self.asked as f32 / (1 << self.shift) as f32, quota: self.quota, is_whole }
    }

    /// Gives one chunk of its quota to `other`, and forgets the pages in it.
    pub(crate) fn lend(&mut self, other: &mut Self) {
        (self.quota, other.quota) = (self.quota - 1, other.quota + 1);
        if self.chunks.len() > self.quota {
            other.chunks.extend(self.chunks.pop());
            let kept = self.frames.len().min(self.quota << self.shift);
            self.frames.drain(kept..).for_each(|frame| self.frame_of[frame.page as usize] = 0);
        }
        self.frames.shrink_to(self.quota << self.shift);
        other.frames.reserve_exact((other.quota << other.shift) - other.frames.len());
    }

    /// Whether there is memory for one more frame.
    fn grow(&mut self) -> bool {
        if self.frames.len() == self.chunks.len() << self.shift && self.chunks.len() < self.quota {
            match self.memory.unspecified(1 << self.shift) {
                Ok(chunk) => self.chunks.push(chunk),
                Err(_) => self.quota = self.chunks.len(),
            }
        }
        self.frames.len() < self.chunks.len() << self.shift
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
fn a_scan_keeps_a_part_and_a_moving_frontier_is_followed() {
    let mut cache = Cache::new(Memory::new(&Default::default()).unwrap(), 20, 1, 2).unwrap();
    let mut hits = |round: u32, pages: std::ops::Range<usize>| {
        cache.begin_round(round);
        let (hits, misses): (Vec<usize>, Vec<usize>) = pages.partition(|&page| cache.claim(page));
        misses.into_iter().for_each(|page| _ = cache.offer(page, &[page as u8; PAGE]));
        assert!(hits.iter().all(|&page| cache.get(page) == &[page as u8; PAGE]));
        hits
    };
    assert_eq!(hits(1, 0..10), [0_usize; 0]);
    assert_eq!([hits(2, 0..10), hits(3, 0..10)], [[0, 1, 2, 3]; 2]);
    assert_eq!(hits(4, 10..13), [0_usize; 0]);
    assert_eq!([hits(5, 11..14), hits(6, 12..15)], [[11, 12], [12, 13]]);
}
