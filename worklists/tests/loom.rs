//! Interleavings of the worklist and its termination detection. Build with `--cfg loom`.
#![cfg(loom)]

mod serial;

use std::mem;
use std::sync::Arc;

use loom::sync::atomic::AtomicU32;
use loom::sync::atomic::Ordering::Relaxed;
use loom::thread;
use serial::Serial;
use tiergraph_worklists::{Lane, Poll, PollLane, Priority, Schedule, StartWorklist, Worklist};

/// Item `i` pushes `2i + 1` and `2i + 2`, up to this many items.
const ITEMS: u32 = 5;

/// Works until told to wait more than `waits` times, which keeps the search finite. Says whether
/// the end was reached.
fn work<P: Priority<u32>>(lane: &mut Lane<u32, P>, done: &AtomicU32, mut waits: u32) -> bool {
    loop {
        match lane.poll().unwrap() {
            Poll::Ready(chunk) => {
                for &item in chunk.iter() {
                    (2 * item + 1..ITEMS).take(2).for_each(|child| lane.push(child));
                    assert_eq!(done.fetch_or(1 << item, Relaxed) >> item & 1, 0, "done twice");
                }
                lane.recycle(chunk);
            }
            Poll::Wait if waits == 0 => return false,
            Poll::Wait => waits -= 1,
            Poll::Done => {
                assert_eq!(done.load(Relaxed), (1 << ITEMS) - 1, "ended with work left");
                return true;
            }
        }
    }
}

fn check<P: Priority<u32> + Sync + 'static>(threads: usize, schedule: Schedule<P>) {
    let workers = Serial::on_nodes(&vec![0; threads]);
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(if threads == 2 { 3 } else { 1 });
    let waits = u32::from(threads == 2);
    model.check(move || {
        let mut worklist = Worklist::new(&workers, schedule.clone());
        worklist.lanes()[0].push(0);
        let lanes = mem::replace(worklist.start(), [].into_iter().collect());
        let done = Arc::new(AtomicU32::new(0));
        let spawn = |mut lane: Lane<u32, P>| {
            let done = Arc::clone(&done);
            thread::spawn(move || {
                work(&mut lane, &done, waits);
                lane
            })
        };
        let running: Vec<_> = lanes.into_values().map(spawn).collect();
        let lanes: Vec<_> = running.into_iter().map(|thread| thread.join().unwrap()).collect();
        for mut lane in lanes {
            assert!(work(&mut lane, &done, 0), "the end was never noticed");
        }
    });
}

#[test]
fn fifo_does_each_item_once_and_ends_only_after_all() {
    check(2, Schedule::fifo().chunk(1));
    check(3, Schedule::fifo().chunk(1));
}

#[test]
fn lifo_with_split_chunks_does_the_same() {
    check(2, Schedule::lifo().chunk(2));
}

#[test]
fn obim_does_the_same() {
    check(2, Schedule::by_priority(|item: &u32| u64::from(item.div_ceil(2))).chunk(1));
}
