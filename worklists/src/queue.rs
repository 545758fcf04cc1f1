//! One worker's queue of chunks, from which the others steal.

use std::collections::{BTreeMap, VecDeque};
use std::sync::PoisonError;

use tiergraph_alloc::Chunk;

use crate::sync::atomic::Ordering::Relaxed;
use crate::sync::atomic::{AtomicBool, AtomicU64};
use crate::sync::{Mutex, MutexGuard};

/// The hint of a queue with no chunk. A chunk of this priority is hinted as one less.
const EMPTY: u64 = u64::MAX;

type Chunks<T> = BTreeMap<u64, VecDeque<Chunk<T>>>;

/// One worker's full chunks, by priority. Its lock is taken once for a chunk, and by another
/// worker only after the hint has shown that there is something worth taking.
#[derive(Debug)]
pub(crate) struct ChunkQueue<T: Copy> {
    chunks: Mutex<Chunks<T>>,
    hint: AtomicU64,
    wanted: AtomicBool,
}

impl<T: Copy> ChunkQueue<T> {
    pub(crate) fn new() -> Self {
        let chunks = Mutex::new(Chunks::new());
        Self { chunks, hint: AtomicU64::new(EMPTY), wanted: AtomicBool::new(false) }
    }

    /// The least priority here, as of a moment ago.
    #[inline]
    pub(crate) fn first(&self) -> Option<u64> {
        Some(self.hint.load(Relaxed)).filter(|&hint| hint != EMPTY)
    }

    pub(crate) fn put(&self, priority: u64, chunk: Chunk<T>) {
        let mut chunks = self.lock();
        chunks.entry(priority).or_default().push_back(chunk);
        self.refresh_hint(&chunks);
    }

    /// Removes a chunk of the least priority.
    pub(crate) fn take(&self, newest: bool) -> Option<(u64, Chunk<T>)> {
        let mut chunks = self.lock();
        let mut first = chunks.first_entry()?;
        let (priority, queue) = (*first.key(), first.get_mut());
        let chunk = if newest { queue.pop_back() } else { queue.pop_front() };
        if queue.is_empty() {
            first.remove();
            self.refresh_hint(&chunks);
        }
        Some((priority, chunk?))
    }

    /// Tells the owner that a worker has nothing to do.
    pub(crate) fn request_work(&self) {
        if !self.wanted.load(Relaxed) {
            self.wanted.store(true, Relaxed);
        }
    }

    /// Whether a worker has asked for work since this was last true.
    pub(crate) fn take_request(&self) -> bool {
        self.wanted.load(Relaxed) && self.wanted.swap(false, Relaxed)
    }

    fn lock(&self) -> MutexGuard<'_, Chunks<T>> {
        self.chunks.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn refresh_hint(&self, chunks: &Chunks<T>) {
        let least = chunks.first_key_value().map_or(EMPTY, |(&least, _)| least.min(EMPTY - 1));
        self.hint.store(least, Relaxed);
    }
}
