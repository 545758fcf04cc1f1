//! The pinned threads, and the one way to run something on them.

use std::any::Any;
use std::cell::Cell;
use std::marker::PhantomData;
use std::panic::{self, AssertUnwindSafe};
use std::ptr::NonNull;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use tiergraph_alloc::Affinity;
use tiergraph_worklists::{PerWorker, padded_slice};

use crate::backoff::Backoff;
use crate::job_slot::JobSlot;
use crate::{Error, Result};

thread_local! {
    /// The number of the worker that this thread is; 0 on any thread that is not a pool's own.
    pub(crate) static WORKER: Cell<usize> = const { Cell::new(0) };
}

/// The calling thread is worker 0, and the pool owns the others.
#[derive(Debug)]
pub(crate) struct Pool {
    shared: Arc<Shared>,
    threads: Vec<JoinHandle<()>>,
    own_seat: Option<Affinity>,
    /// A job is running. `Cell` also keeps the pool from being shared between callers.
    busy: Cell<bool>,
}

#[derive(Debug)]
pub(crate) struct Shared {
    slots: PerWorker<JobSlot>,
    /// There are more threads than CPUs to run them.
    oversubscribed: bool,
    /// A share of the present job has failed or panicked, so the others should give up.
    aborted: AtomicBool,
    closing: AtomicBool,
    unpinned: AtomicUsize,
}

/// A job, on its caller's stack.
struct Job<'a> {
    share: &'a (dyn Fn(usize) + Sync),
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Pool {
    pub(crate) fn new(affinities: Vec<Affinity>, oversubscribed: bool) -> Result<Self> {
        let threads = affinities.len();
        let shared = Arc::new(Shared {
            slots: affinities.iter().map(|_| JobSlot::new()).collect(),
            oversubscribed,
            aborted: AtomicBool::new(false),
            closing: AtomicBool::new(false),
            unpinned: AtomicUsize::new(0),
        });
        // A single thread is left where the scheduler put it, or all such runs would share a CPU.
        let own_seat = affinities.first().filter(|_| threads > 1).cloned();
        let mut pool = Self { shared, threads: Vec::new(), own_seat, busy: Cell::new(false) };
        for (worker, affinity) in affinities.into_iter().enumerate().skip(1) {
            let shared = Arc::clone(&pool.shared);
            let builder = thread::Builder::new().name(format!("tiergraph-{worker}"));
            let thread = builder.spawn(move || shared.serve(worker, &affinity));
            pool.threads.push(thread.map_err(|cause| Error::Spawn { threads, cause })?);
        }
        Ok(pool)
    }

    pub(crate) fn shared(&self) -> &Shared {
        &self.shared
    }

    /// Calls `task` with each of the first `count` states, in parallel, and waits for all.
    pub(crate) fn run_with<S: Send>(
        &self,
        states: &mut PerWorker<S>,
        count: usize,
        task: impl Fn(usize, &mut S) + Sync,
    ) {
        assert_eq!(states.workers(), self.threads.len() + 1, "state made for another runtime");
        let disjoint = DisjointSlice::new(&mut padded_slice(states)[..count]);
        // SAFETY: `run` gives each number below `count` to exactly one call.
        self.run(count, &|worker| task(worker, unsafe { &mut *disjoint.address(worker) }));
    }

    /// Calls `share` exactly once with each number below `count`: on that worker's thread, or on
    /// this one if that worker has not begun when this one is free.
    fn run(&self, count: usize, share: &(dyn Fn(usize) + Sync)) {
        assert!(!self.busy.replace(true), "a loop was started inside another");
        let shared = self.shared();
        if shared.is_aborted() {
            shared.aborted.store(false, Relaxed);
        }
        let job = Job { share, panic: Mutex::new(None) };
        let address = NonNull::from(&job).cast();
        let others = || shared.slots.iter().enumerate().take(count).skip(1);
        // From here to the end of the wait nothing unwinds, so `job` outlives every use of it.
        others().for_each(|(_, slot)| slot.submit(address));
        others().zip(&self.threads).for_each(|(_, thread)| thread.thread().unpark());
        if let Some(affinity) = &self.own_seat {
            let _ = affinity.visit(); // The other workers report that pinning is forbidden.
        }
        shared.execute(&job, 0);
        for (worker, _) in others().filter(|(_, slot)| slot.revoke(address)) {
            shared.execute(&job, worker);
        }
        let mut backoff = shared.backoff();
        for (_, slot) in others() {
            while !slot.is_empty() {
                backoff.wait();
            }
        }
        self.busy.set(false);
        if let Some(payload) = job.panic.into_inner().unwrap_or_else(PoisonError::into_inner) {
            panic::resume_unwind(payload);
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.shared.closing.store(true, Relaxed);
        self.threads.iter().for_each(|thread| thread.thread().unpark());
        for thread in self.threads.drain(..) {
            let _ = thread.join(); // Workers catch every panic.
        }
    }
}

impl Shared {
    pub(crate) fn backoff(&self) -> Backoff {
        Backoff::new(self.oversubscribed)
    }

    pub(crate) fn abort(&self) {
        self.aborted.store(true, Relaxed);
    }

    #[inline]
    pub(crate) fn is_aborted(&self) -> bool {
        self.aborted.load(Relaxed)
    }

    /// The workers that the kernel refused to pin.
    pub(crate) fn unpinned(&self) -> usize {
        self.unpinned.load(Relaxed)
    }

    fn serve(&self, worker: usize, affinity: &Affinity) {
        WORKER.set(worker);
        self.unpinned.fetch_add(usize::from(affinity.pin().is_err()), Relaxed);
        let (slot, mut backoff) = (&self.slots[worker], self.backoff());
        while !self.closing.load(Relaxed) {
            if let Some(job) = slot.claim() {
                // SAFETY: only `run` submits, and it keeps its `Job` alive until `finish`.
                self.execute(unsafe { job.cast::<Job<'_>>().as_ref() }, worker);
                slot.finish();
                backoff = self.backoff();
            } else if !backoff.spin_or_yield() {
                thread::park();
                backoff = self.backoff();
            }
        }
    }

    fn execute(&self, job: &Job<'_>, worker: usize) {
        if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(|| (job.share)(worker))) {
            self.abort();
            let mut first = job.panic.lock().unwrap_or_else(PoisonError::into_inner);
            match *first {
                None => *first = Some(payload),
                Some(_) => std::mem::forget(payload), // Dropping it could panic again.
            }
        }
    }
}

/// A mutable slice whose elements go to different threads.
struct DisjointSlice<'a, S>(*mut S, PhantomData<&'a mut [S]>);

// SAFETY: this only gives out addresses. Whoever follows one has that element to itself, which
// sends the element to that thread.
unsafe impl<S: Send> Sync for DisjointSlice<'_, S> {}

impl<'a, S> DisjointSlice<'a, S> {
    fn new(slice: &'a mut [S]) -> Self {
        Self(slice.as_mut_ptr(), PhantomData)
    }

    fn address(&self, index: usize) -> *mut S {
        self.0.wrapping_add(index)
    }
}
