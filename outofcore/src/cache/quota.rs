//! Sharing the memory for cached pages among the shards. Each starts with a part in proportion to
//! its size. A frontier that moves through a grid lies in few columns, so between rounds the idle
//! shards lend to the busy ones.

use tiergraph_alloc::{HUGE_PAGE, Memory};
use tiergraph_graph::Result;

use super::clock::{Cache, Load};
use crate::device::PAGE;

/// Chunks are small enough that a shard starts with this many on average.
const CHUNKS_PER_SHARD: usize = 2;
/// A cache wants this many times the pages of a round, since a frontier comes back to a page some
/// rounds later.
const HEADROOM: f32 = 4.0;
/// A chunk moves only to a cache that has this many times the pressure, so that it does not move
/// back.
const CONTRAST: f32 = 2.0;

impl Load {
    /// The pages that it is asked for over those that it holds, with `change` more chunks.
    fn pressure(self, change: f32) -> f32 {
        self.chunks / (self.quota as f32 + change).max(f32::EPSILON)
    }
}

/// The caches for shards of `sizes`, which together take at most `pages`.
pub(crate) fn new_caches(memory: &Memory, sizes: &[usize], pages: usize) -> Result<Vec<Cache>> {
    let share = pages.min(sizes.iter().sum()) / (CHUNKS_PER_SHARD * sizes.len()).max(1);
    let shift = share.clamp(1, HUGE_PAGE / PAGE).ilog2();
    let chunks = |size: &usize| size.div_ceil(1 << shift);
    let mut needed: usize = sizes.iter().map(chunks).sum();
    let mut left = needed.min(pages >> shift);
    let cache = |size: &usize| {
        let quota = left * chunks(size) / needed.max(1);
        (left, needed) = (left - quota, needed - chunks(size));
        Cache::new(memory.clone(), if pages == 0 { 0 } else { *size }, shift, quota)
    };
    sizes.iter().map(cache).collect()
}

/// Gives a chunk to each cache that was too small in the last round, while others can spare one.
pub(crate) fn rebalance(caches: &mut [&mut Cache]) {
    let wants_more = |load: Load| !load.is_whole && load.pressure(0.0) * HEADROOM > 1.0;
    if !caches.iter().any(|cache| wants_more(cache.load())) {
        return;
    }
    caches.sort_by(|a, b| b.load().pressure(0.0).total_cmp(&a.load().pressure(0.0)));
    let mut rest = caches;
    while let [borrower, .., lender] = rest {
        let (borrowing, lending) = (borrower.load(), lender.load());
        let is_spare =
            lending.quota > 0 && lending.pressure(-1.0) * CONTRAST < borrowing.pressure(1.0);
        let next = match (wants_more(borrowing), is_spare) {
            (false, _) => 1..rest.len(),
            (true, false) => 0..rest.len() - 1,
            (true, true) => {
                lender.lend(borrower);
                1..rest.len()
            }
        };
        rest = &mut rest[next];
    }
}

#[test]
fn the_memory_follows_a_frontier_and_stays_under_a_scan() {
    let mut caches = new_caches(&Memory::new(&Default::default()).unwrap(), &[100; 4], 32).unwrap();
    let mut number = 0;
    let mut hits_after = |rounds: u32, asked: [usize; 4]| {
        let mut hits = Vec::new();
        for _ in 0..rounds {
            number += 1;
            hits.clear();
            for (cache, pages) in caches.iter_mut().zip(asked) {
                cache.begin_round(number);
                let (found, missed): (Vec<_>, Vec<_>) = (0..pages).partition(|&it| cache.claim(it));
                assert!(found.iter().all(|&page| cache.get(page)[0] == page as u8));
                missed.iter().for_each(|&page| _ = cache.offer(page, &[page as u8; PAGE]));
                hits.push(found.len());
            }
            rebalance(&mut Vec::from_iter(&mut caches));
        }
        hits
    };
    assert_eq!(hits_after(5, [100; 4]), [8; 4]);
    assert_eq!(hits_after(10, [0, 30, 0, 0]), [0, 30, 0, 0]);
    assert_eq!(hits_after(10, [3, 0, 0, 20]), [3, 0, 0, 20]);
}
