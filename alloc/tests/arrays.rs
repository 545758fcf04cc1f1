//! Arrays, checked against what the kernel reports.

use std::thread;

use tiergraph_alloc::{
    AtomicArray, ChunkPool, Error, HUGE_PAGE, LargeArray, LargeVec, Memory, MemoryOptions, Pages,
    Placement, Result,
};

fn memory(pages: Pages, placement: Placement, limit: Option<u64>) -> Result<Memory> {
    let mut options = MemoryOptions::default();
    (options.pages, options.placement, options.limit) = (pages, placement, limit);
    Memory::new(&options)
}

fn automatic() -> Memory {
    Memory::new(&MemoryOptions::default()).unwrap()
}

fn touched(memory: &Memory, bytes: usize) -> LargeArray<u8> {
    let mut array = memory.zeroed::<u8>(bytes).unwrap();
    assert!(array.iter().step_by(509).all(|&byte| byte == 0));
    array.fill(7);
    array
}

#[test]
fn each_kind_of_page_is_given_or_refused_by_name() {
    for pages in [Pages::Huge, Pages::Transparent, Pages::Small] {
        let memory = match memory(pages, Placement::Auto, None) {
            Ok(memory) => memory,
            Err(error) => {
                assert_ne!(pages, Pages::Small);
                assert!(error.to_string().contains("`pages = auto`"), "{error}");
                continue;
            }
        };
        let array = touched(&memory, HUGE_PAGE);
        assert_eq!(array.as_ptr().addr() % HUGE_PAGE, 0);
        let census = memory.census();
        assert_eq!(census.resident_bytes, HUGE_PAGE as u64);
        assert_eq!(census.huge_bytes == 0, census.pages == Pages::Small);
        assert!(census.pages == pages || !census.fallbacks.is_empty(), "{census:?}");
        drop(array);
        assert_eq!(memory.census().resident_bytes, 0);
    }
}

#[test]
fn the_kernel_holds_the_policy_that_was_asked_for() {
    for (placement, policy) in [
        (Placement::Interleaved, "interleave:"),
        (Placement::Blocked, "prefer:"),
        (Placement::Local, "prefer:"),
    ] {
        let Ok(memory) = memory(Pages::Small, placement, None) else {
            return eprintln!("skipped: mbind is forbidden here");
        };
        let _array = touched(&memory, 3 * HUGE_PAGE + 5);
        let census = memory.census();
        assert_eq!(census.placement, placement);
        assert!(census.policy.as_ref().unwrap().starts_with(policy), "{census:?}");
    }
}

#[test]
fn small_arrays_do_not_each_cost_a_huge_page() {
    let memory = memory(Pages::Auto, Placement::Auto, Some(256 << 20)).unwrap();
    let _arrays: Vec<_> = (0..1000).map(|len| touched(&memory, len)).collect();
    assert_eq!(memory.census().resident_bytes, 0);
}

#[test]
fn running_out_is_an_error_and_freed_memory_is_had_again() {
    let memory = memory(Pages::Small, Placement::Auto, Some(512 << 20)).unwrap();
    let first = memory.zeroed::<u8>(300 << 20).unwrap();
    let error = memory.zeroed::<u8>(300 << 20).unwrap_err();
    assert!(error.to_string().contains("`memory` allows 512.0 MiB"), "{error}");
    drop(first);
    memory.zeroed::<u8>(300 << 20).unwrap();
    assert!(matches!(automatic().zeroed::<u64>(1 << 50), Err(Error::OverBudget { .. })));
    assert!(matches!(automatic().zeroed::<u64>(usize::MAX), Err(Error::Refused { .. })));
}

#[test]
fn concurrent_updates_are_not_lost() {
    let sums = AtomicArray::from(automatic().zeroed::<f64>(1).unwrap());
    let highest = AtomicArray::from(automatic().zeroed::<u16>(1).unwrap());
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                for step in 0..10_000 {
                    sums[0_usize].add(0.5);
                    highest[0_u32].raise(step);
                }
            });
        }
    });
    assert_eq!(LargeArray::from(sums)[0], 20_000.0);
    assert!(!highest[0_u32].lower(9_999) && highest[0_u32].lower(9_998));
}

#[test]
fn a_vector_keeps_its_items_as_it_moves_to_large_pages() {
    let mut vec = LargeVec::new(&automatic()).unwrap();
    (0..1_000_000_u32).for_each(|item| vec.push(item).unwrap());
    assert!(LargeArray::from(vec).iter().copied().eq(0..1_000_000));
}

#[test]
fn chunks_are_disjoint_and_outlive_their_pool() {
    let mut pool = ChunkPool::new(&automatic(), 0, 5);
    let fill = |id: u64| {
        let mut chunk = pool.take().unwrap();
        while chunk.push(id) {}
        chunk
    };
    let chunks: Vec<_> = (0..50_000).map(fill).collect();
    drop(pool);
    assert!(chunks.iter().zip(0..).all(|(chunk, id)| **chunk == [id; 5]));
}

#[test]
fn a_pool_uses_again_only_the_chunks_of_its_node() {
    let pool = |node| ChunkPool::<u8>::new(&automatic(), node, 64);
    for (node, is_used_again) in [(0, true), (1, false)] {
        let (mut maker, mut taker) = (pool(0), pool(node));
        let chunk = maker.take().unwrap();
        let address = chunk.as_ptr();
        taker.recycle(chunk);
        assert_eq!(taker.take().unwrap().as_ptr() == address, is_used_again);
    }
}
