//! The asynchronous worklist: no rounds, and workers steal chunks from one another.

use std::mem;
use std::sync::Arc;

use tiergraph_alloc::{Chunk, Result};

use crate::open::OpenChunks;
use crate::shelf::Shelf;
use crate::termination::Termination;
use crate::{PerWorker, Priority, Schedule, Workers};

/// Peers that a busy worker looks at for earlier work before each chunk. Taken in turn, a few
/// keep workers close in priority at a cost that does not grow with their number.
const GLANCES: usize = 2;

/// A smaller chunk is done sooner than half of it could be handed over.
const WORTH_SPLITTING: usize = if cfg!(loom) { 2 } else { 16 };

/// Items to be processed in the order of a [`Schedule`], by operators that may push more.
#[derive(Debug)]
pub struct Worklist<T: Copy, P> {
    lanes: PerWorker<Lane<T, P>>,
}

/// One worker's end of a [`Worklist`].
#[derive(Debug)]
pub struct Lane<T: Copy, P> {
    schedule: Schedule<P>,
    open: OpenChunks<T>,
    shared: Arc<Shared<T>>,
    worker: usize,
    /// The other workers, those of the same node first.
    peers: Vec<usize>,
    next_glance: usize,
    /// Chunks taken from shelves since this worker last had nothing to do.
    unretired: u64,
    steals: u64,
}

#[derive(Debug)]
struct Shared<T: Copy> {
    shelves: PerWorker<Shelf<T>>,
    termination: Termination,
}

/// What a worker should do next.
#[derive(Debug)]
pub enum Poll<T: Copy> {
    /// Process these items, then [`Lane::recycle`] the chunk.
    Ready(Chunk<T>),
    /// Ask again: others are still working, and may push more.
    Wait,
    /// Stop: no worker has any work.
    Done,
}

impl<T: Copy, P: Priority<T>> Worklist<T, P> {
    /// An empty worklist.
    pub fn new(workers: &impl Workers, schedule: Schedule<P>) -> Self {
        let (memory, nodes) = (workers.memory(), workers.nodes());
        let count = nodes.len();
        let shelves = (0..count).map(|_| Shelf::new()).collect();
        let shared = Arc::new(Shared { shelves, termination: Termination::new(count) });
        let lane = |worker: usize| {
            let mut peers: Vec<usize> = (worker + 1..count).chain(0..worker).collect();
            peers.sort_by_key(|&peer| nodes[peer] != nodes[worker]);
            Lane {
                open: OpenChunks::new(&memory, nodes[worker], &schedule),
                schedule: schedule.clone(),
                shared: Arc::clone(&shared),
                worker,
                peers,
                next_glance: 0,
                unretired: 0,
                steals: 0,
            }
        };
        Self { lanes: (0..count).map(lane).collect() }
    }

    /// The lanes, to push the first items into, from one thread or from a parallel loop.
    pub fn lanes(&mut self) -> &mut PerWorker<Lane<T, P>> {
        &mut self.lanes
    }

    /// The lanes, ready for each worker to [`Lane::poll`] its own until it is done.
    #[doc(hidden)]
    pub fn start(&mut self) -> &mut PerWorker<Lane<T, P>> {
        for lane in self.lanes.iter_mut() {
            // The first items came of no chunk, so one is made up for them.
            if lane.open.first().is_some() {
                lane.shared.termination.issue(lane.worker);
                lane.unretired += 1;
            }
        }
        &mut self.lanes
    }
}

impl<T: Copy, P: Priority<T>> Lane<T, P> {
    /// Adds an item. If memory runs out, the loop that this is part of fails.
    #[inline]
    pub fn push(&mut self, item: T) {
        let priority = self.schedule.priority.of(&item);
        if !self.open.push_if_open(priority, item) {
            self.push_anew(priority, item);
        }
    }

    #[cold]
    fn push_anew(&mut self, priority: u64, item: T) {
        if let Some(full) = self.open.push_anew(priority, item) {
            self.shelve(priority, full);
        }
    }

    fn shelve(&self, priority: u64, chunk: Chunk<T>) {
        self.shared.termination.issue(self.worker);
        self.shared.shelves[self.worker].put(priority, chunk);
    }

    /// Finds this worker's next chunk. Fails if an item was lost for want of memory.
    #[doc(hidden)]
    pub fn poll(&mut self) -> Result<Poll<T>> {
        let found = self.find().map(|(priority, chunk)| self.share(priority, chunk));
        if let Some(error) = self.open.failure.take() {
            return Err(error);
        }
        if let Some(chunk) = found {
            return Ok(Poll::Ready(chunk));
        }
        if self.unretired > 0 {
            self.shared.termination.retire(self.worker, mem::take(&mut self.unretired));
        }
        Ok(if self.shared.termination.reached() { Poll::Done } else { Poll::Wait })
    }

    /// Takes back a chunk whose items are done.
    #[doc(hidden)]
    pub fn recycle(&mut self, chunk: Chunk<T>) {
        self.open.pool.recycle(chunk);
    }

    /// The items pushed and the chunks stolen since this was last called.
    #[doc(hidden)]
    pub fn take_counts(&mut self) -> (u64, u64) {
        (mem::take(&mut self.open.pushes), mem::take(&mut self.steals))
    }

    fn find(&mut self) -> Option<(u64, Chunk<T>)> {
        let (open, shelved) = (self.open.first(), self.shared.shelves[self.worker].first());
        let Some(own) = open.into_iter().chain(shelved).min() else { return self.steal() };
        if P::VARIES
            && let Some(peer) = self.peer_before(own)
            && let Some(earlier) = self.take_from(peer)
        {
            return Some(earlier);
        }
        // Among equals the shelf has the older items.
        let from_shelf =
            if self.schedule.newest_first { open != Some(own) } else { shelved == Some(own) };
        if from_shelf && let Some(older) = self.take_from(self.worker) {
            return Some(older);
        }
        Some((open?, self.open.take(open?)?))
    }

    fn peer_before(&mut self, priority: u64) -> Option<usize> {
        (0..GLANCES.min(self.peers.len())).find_map(|_| {
            let peer = self.peers[self.next_glance];
            if self.shared.shelves[peer].first().is_some_and(|first| first < priority) {
                return Some(peer);
            }
            self.next_glance = (self.next_glance + 1) % self.peers.len();
            None
        })
    }

    fn steal(&mut self) -> Option<(u64, Chunk<T>)> {
        (0..self.peers.len()).find_map(|turn| {
            let shelf = &self.shared.shelves[self.peers[turn]];
            if shelf.first().is_none() {
                shelf.ask();
                return None;
            }
            self.take_from(self.peers[turn])
        })
    }

    fn take_from(&mut self, owner: usize) -> Option<(u64, Chunk<T>)> {
        let is_own = owner == self.worker;
        let taken = self.shared.shelves[owner].take(is_own && self.schedule.newest_first)?;
        self.unretired += 1;
        self.steals += u64::from(!is_own);
        Some(taken)
    }

    /// Shelves half of `chunk` if another worker has nothing, and returns the rest.
    fn share(&mut self, priority: u64, mut chunk: Chunk<T>) -> Chunk<T> {
        let shelf = &self.shared.shelves[self.worker];
        if chunk.len() >= WORTH_SPLITTING
            && shelf.answer()
            && shelf.first().is_none()
            && let Some(mut half) = self.open.empty_chunk()
        {
            let moved =
                chunk.iter().rev().take(chunk.len() / 2).take_while(|&&it| half.push(it)).count();
            chunk.truncate(chunk.len() - moved);
            self.shelve(priority, half);
        }
        chunk
    }
}
