//! How the caller hands a job to one worker.

use std::ptr::{self, NonNull};

use crate::sync::atomic::AtomicPtr;
use crate::sync::atomic::Ordering::{Acquire, Relaxed, Release};

const EMPTY: *mut () = ptr::null_mut();
const RUNNING: *mut () = ptr::without_provenance_mut(usize::MAX);

/// Empty, or holding a job, or marked as running it.
///
/// A job that the worker has not started can be taken back, so a loop never waits for a thread
/// that is asleep or has no CPU.
#[derive(Debug)]
pub(crate) struct JobSlot(AtomicPtr<()>);

impl JobSlot {
    pub(crate) fn new() -> Self {
        Self(AtomicPtr::new(EMPTY))
    }

    /// The caller offers `job`. The slot must be empty.
    pub(crate) fn submit(&self, job: NonNull<()>) {
        self.0.store(job.as_ptr(), Release);
    }

    /// The caller takes the job back, if the worker has not started it.
    pub(crate) fn revoke(&self, job: NonNull<()>) -> bool {
        self.0.load(Relaxed) == job.as_ptr()
            && self.0.compare_exchange(job.as_ptr(), EMPTY, Relaxed, Relaxed).is_ok()
    }

    /// Whether the worker is done with the job, and all that it wrote can be seen.
    pub(crate) fn is_empty(&self) -> bool {
        self.0.load(Acquire) == EMPTY
    }

    /// The worker starts the job, if there is one.
    pub(crate) fn claim(&self) -> Option<NonNull<()>> {
        let job = NonNull::new(self.0.load(Relaxed))?;
        self.0.compare_exchange(job.as_ptr(), RUNNING, Acquire, Relaxed).ok().and_then(NonNull::new)
    }

    /// The worker is done with the job that it claimed.
    pub(crate) fn finish(&self) {
        self.0.store(EMPTY, Release);
    }
}

#[cfg(all(test, loom))]
mod tests {
    use std::sync::Arc;

    use loom::sync::atomic::AtomicU32;
    use loom::thread;

    use super::*;

    #[test]
    fn each_job_runs_once_and_sees_the_one_before() {
        loom::model(|| {
            let shared = Arc::new((JobSlot::new(), AtomicU32::new(0)));
            let run = |runs: &AtomicU32| runs.store(runs.load(Relaxed) + 1, Relaxed);
            let theirs = Arc::clone(&shared);
            let worker = thread::spawn(move || {
                for _ in 0..2 {
                    if theirs.0.claim().is_some() {
                        run(&theirs.1);
                        theirs.0.finish();
                    }
                }
            });
            let (slot, runs) = &*shared;
            for round in 1..=2 {
                slot.submit(NonNull::dangling());
                if slot.revoke(NonNull::dangling()) {
                    run(runs);
                }
                while !slot.is_empty() {
                    thread::yield_now();
                }
                assert_eq!(runs.load(Relaxed), round);
            }
            worker.join().unwrap();
        });
    }
}
