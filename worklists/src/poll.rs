//! How a loop takes chunks from a worklist. Only the runtime does, so these are traits that the
//! `tiergraph` package leaves out.

use std::mem;

use tiergraph_alloc::{Chunk, Result};

use crate::{Lane, PerWorker, Priority, Worklist};

/// Peers that a busy worker looks at for earlier work before each chunk. Taken in turn, a few
/// keep workers close in priority at a cost that does not grow with their number.
const PEERS_CHECKED: usize = 2;

/// A smaller chunk is done sooner than half of it could be handed over.
const WORTH_SPLITTING: usize = if cfg!(loom) { 2 } else { 16 };

/// What a worker should do next.
#[derive(Debug)]
pub enum Poll<T: Copy> {
    /// Process these items, then [`PollLane::recycle`] the chunk.
    Ready(Chunk<T>),
    /// Ask again: others are still working, and may push more.
    Wait,
    /// Stop: no worker has any work.
    Done,
}

/// Starts a loop over a [`Worklist`].
pub trait StartWorklist<T: Copy, P> {
    /// The lanes, ready for each worker to [`PollLane::poll`] its own until it is done.
    fn start(&mut self) -> &mut PerWorker<Lane<T, P>>;
}

/// Takes chunks from a [`Lane`].
pub trait PollLane<T: Copy> {
    /// Finds this worker's next chunk. Fails if an item was lost for want of memory.
    fn poll(&mut self) -> Result<Poll<T>>;

    /// Takes back a chunk whose items are done.
    fn recycle(&mut self, chunk: Chunk<T>);

    /// The items pushed and the chunks stolen since this was last called.
    fn take_counts(&mut self) -> (u64, u64);
}

impl<T: Copy, P: Priority<T>> StartWorklist<T, P> for Worklist<T, P> {
    fn start(&mut self) -> &mut PerWorker<Lane<T, P>> {
        for lane in self.lanes().iter_mut() {
            // The first items came of no chunk, so one is made up for them.
            if lane.open.first().is_some() {
                lane.shared.termination.issue(lane.worker);
                lane.unretired += 1;
            }
        }
        self.lanes()
    }
}

impl<T: Copy, P: Priority<T>> PollLane<T> for Lane<T, P> {
    fn poll(&mut self) -> Result<Poll<T>> {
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

    fn recycle(&mut self, chunk: Chunk<T>) {
        self.open.pool.recycle(chunk);
    }

    fn take_counts(&mut self) -> (u64, u64) {
        (mem::take(&mut self.open.pushes), mem::take(&mut self.steals))
    }
}

impl<T: Copy, P: Priority<T>> Lane<T, P> {
    fn find(&mut self) -> Option<(u64, Chunk<T>)> {
        let (open, queued) = (self.open.first(), self.shared.queues[self.worker].first());
        let Some(own) = open.into_iter().chain(queued).min() else { return self.steal() };
        if P::VARIES
            && let Some(peer) = self.peer_before(own)
            && let Some(earlier) = self.take_from(peer)
        {
            return Some(earlier);
        }
        // Among equals the queue has the older items.
        let from_queue =
            if self.schedule.newest_first { open != Some(own) } else { queued == Some(own) };
        if from_queue && let Some(older) = self.take_from(self.worker) {
            return Some(older);
        }
        Some((open?, self.open.take(open?)?))
    }

    fn peer_before(&mut self, priority: u64) -> Option<usize> {
        (0..PEERS_CHECKED.min(self.peers.len())).find_map(|_| {
            let peer = self.peers[self.next_peer];
            if self.shared.queues[peer].first().is_some_and(|first| first < priority) {
                return Some(peer);
            }
            self.next_peer = (self.next_peer + 1) % self.peers.len();
            None
        })
    }

    fn steal(&mut self) -> Option<(u64, Chunk<T>)> {
        (0..self.peers.len()).find_map(|turn| {
            let queue = &self.shared.queues[self.peers[turn]];
            if queue.first().is_none() {
                queue.request_work();
                return None;
            }
            self.take_from(self.peers[turn])
        })
    }

    fn take_from(&mut self, owner: usize) -> Option<(u64, Chunk<T>)> {
        let is_own = owner == self.worker;
        let taken = self.shared.queues[owner].take(is_own && self.schedule.newest_first)?;
        self.unretired += 1;
        self.steals += u64::from(!is_own);
        Some(taken)
    }

    /// Publishes half of `chunk` if another worker has nothing, and returns the rest.
    fn share(&mut self, priority: u64, mut chunk: Chunk<T>) -> Chunk<T> {
        let queue = &self.shared.queues[self.worker];
        if chunk.len() >= WORTH_SPLITTING
            && queue.take_request()
            && queue.first().is_none()
            && let Some(mut half) = self.open.empty_chunk()
        {
            let moved =
                chunk.iter().rev().take(chunk.len() / 2).take_while(|&&it| half.push(it)).count();
            chunk.truncate(chunk.len() - moved);
            self.publish(priority, half);
        }
        chunk
    }
}
