//! Distributed termination detection, by counting in two waves (Mattern, "Algorithms for
//! distributed termination detection").
//!
//! A worker counts each chunk that it puts in its queue as *issued*. It counts the chunks that it
//! took as *retired* only once it has no work left at all, so whoever has work holds an unretired
//! chunk, and the loop is over when the two totals meet. Each worker writes only its own counters.

use crate::PerWorker;
use crate::sync::atomic::AtomicU64;
use crate::sync::atomic::Ordering::{Acquire, Relaxed, Release};

#[derive(Debug)]
pub(crate) struct Termination(PerWorker<Counts>);

#[derive(Debug)]
struct Counts {
    issued: AtomicU64,
    retired: AtomicU64,
}

impl Termination {
    pub(crate) fn new(workers: usize) -> Self {
        let zero = |_| Counts { issued: AtomicU64::new(0), retired: AtomicU64::new(0) };
        Self((0..workers).map(zero).collect())
    }

    /// Counts a chunk. This must come before any other worker can take it.
    pub(crate) fn issue(&self, worker: usize) {
        let issued = &self.0[worker].issued;
        issued.store(issued.load(Relaxed) + 1, Relaxed);
    }

    /// Counts `chunks` as done, along with all private work that came of them.
    pub(crate) fn retire(&self, worker: usize, chunks: u64) {
        let retired = &self.0[worker].retired;
        retired.store(retired.load(Relaxed) + chunks, Release);
    }

    /// Whether all work is done.
    ///
    /// The first wave acquires each retirement, so the second sees the issue of every chunk
    /// retired, and of every chunk queued by those who retired them. If the totals are equal,
    /// the retired chunks include the first ones and all that came of them.
    pub(crate) fn reached(&self) -> bool {
        let retired: u64 = self.0.iter().map(|counts| counts.retired.load(Acquire)).sum();
        let issued: u64 = self.0.iter().map(|counts| counts.issued.load(Relaxed)).sum();
        retired == issued
    }
}
