//! A runtime for each call. Starting one takes longer than a small graph does, so calls that follow
//! each other closely share it.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{mem, process};

use pyo3::prelude::*;
use tiergraph_alloc::Tier;
use tiergraph_runtime::{Runtime, RuntimeOptions};

/// A runtime knows the memory that was free when it started, which the program goes on changing.
const FRESH: Duration = Duration::from_secs(1);

/// It is locked only with the GIL, so no other thread has it when Python forks.
static IDLE: Mutex<Option<Idle>> = Mutex::new(None);

struct Idle {
    rt: Runtime,
    start: Start,
}

/// When, where and with which number of threads a runtime was started.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    at: Instant,
    process: u32,
    threads: usize,
}

impl Start {
    /// That of a runtime of `options` that starts now, unless those are for one call alone.
    pub(crate) fn now(options: &RuntimeOptions) -> Option<Self> {
        let (memory, threads) = (&options.memory, options.threads.map_or(0, usize::from));
        let is_plain = (memory.limit, memory.pages, memory.placement) == Default::default()
            && memory.edges_on == Tier::Auto
            && matches!(memory.state_on, Tier::Auto | Tier::Dram)
            && !options.stats;
        is_plain.then(|| Self { at: Instant::now(), process: process::id(), threads })
    }
}

fn idle(_: Python<'_>) -> MutexGuard<'static, Option<Idle>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The last call's runtime, if it will do in place of a `new` one.
pub(crate) fn take(py: Python<'_>, new: Start) -> Option<(Runtime, Start)> {
    let Idle { rt, start } = idle(py).take()?;
    if start.process != new.process {
        // Its threads are the parent's, and cannot be joined.
        mem::forget(rt);
        return None;
    }
    (start.threads == new.threads && new.at - start.at < FRESH).then_some((rt, start))
}

/// Keeps `rt`, which has not been cancelled, for the next call.
pub(crate) fn keep(py: Python<'_>, rt: Runtime, start: Start) {
    idle(py).get_or_insert(Idle { rt, start });
}
