//! Watching and cancelling loops from another thread.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crossbeam_utils::CachePadded;

use crate::ranges::Ranges;
use crate::{Error, Result};

/// A handle on a runtime that any thread may hold. Watching costs the workers nothing: progress
/// is read from the ranges that they keep anyway.
///
/// ```
/// # use tiergraph_runtime::Error;
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// # use tiergraph_worklists::Schedule;
/// let monitor = rt.monitor().clone();
/// std::thread::spawn(move || monitor.cancel());
/// let endless = rt.for_each("spin", [0], Schedule::fifo(), |it, work| work.push(it));
/// assert!(matches!(endless, Err(Error::Cancelled)));
/// # Ok::<(), tiergraph_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Monitor(Arc<State>);

#[derive(Debug)]
struct State {
    cancelled: AtomicBool,
    ranges: Ranges,
    names: CachePadded<Mutex<Names>>,
    stage_done: CachePadded<AtomicU64>,
}

/// The latest loop and the open stage, each with its size, which is 0 if it is unknown.
#[derive(Debug, Default)]
struct Names {
    latest_loop: (&'static str, u64),
    stage: Option<(&'static str, u64)>,
}

/// What the runtime is doing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The name of the open stage, or else of the latest parallel loop.
    pub name: &'static str,
    /// How much of it is done, from 0 to 1, where that is known.
    pub fraction: Option<f64>,
}

impl Monitor {
    pub(crate) fn new(nodes: &[usize]) -> Self {
        Self(Arc::new(State {
            cancelled: AtomicBool::new(false),
            ranges: Ranges::new(nodes),
            names: CachePadded::default(),
            stage_done: CachePadded::default(),
        }))
    }

    /// Makes the running loop, and every later one, fail with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Fails once the runtime has been cancelled.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.0.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// What the runtime is doing now.
    pub fn progress(&self) -> Progress {
        let names = self.names();
        let (name, total) = names.stage.unwrap_or(names.latest_loop);
        let done = match names.stage {
            Some(_) => self.0.stage_done.load(Relaxed),
            None => total.saturating_sub(self.ranges().remaining()),
        };
        Progress { name, fraction: (total > 0).then(|| (done as f64 / total as f64).min(1.0)) }
    }

    /// Opens a stage of `total` steps, or of an unknown number if that is 0. Until it is
    /// dropped, [`Monitor::progress`] reports it in place of the loops. Stages do not nest: a new
    /// one replaces the open one.
    ///
    /// ```
    /// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
    /// let stage = rt.monitor().stage("sources", 4);
    /// stage.advance(1);
    /// assert_eq!(rt.monitor().progress().fraction, Some(0.25));
    /// # Ok::<(), tiergraph_runtime::Error>(())
    /// ```
    pub fn stage(&self, name: &'static str, total: u64) -> Stage {
        self.0.stage_done.store(0, Relaxed);
        self.names().stage = Some((name, total));
        Stage(self.clone())
    }

    pub(crate) fn begin_loop(&self, name: &'static str, blocks: u32) {
        self.names().latest_loop = (name, blocks.into());
    }

    pub(crate) fn ranges(&self) -> &Ranges {
        &self.0.ranges
    }

    fn names(&self) -> MutexGuard<'_, Names> {
        self.0.names.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A long piece of work that reports its own progress, from [`Monitor::stage`].
#[derive(Debug)]
#[must_use = "the stage ends when this is dropped"]
pub struct Stage(Monitor);

impl Stage {
    /// Counts `steps` as done. The counter is shared, so steps should be milliseconds apart.
    pub fn advance(&self, steps: u64) {
        self.0.0.stage_done.fetch_add(steps, Relaxed);
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        self.0.names().stage = None;
    }
}
