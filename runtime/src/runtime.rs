//! The handle that ties the pool to an allocator.

use std::cell::Cell;
use std::num::NonZero;

use tiergraph_alloc::{Census, Memory, MemoryOptions, Placement, Placing};
use tiergraph_worklists::{PerWorker, Workers};

use crate::pool::Pool;
use crate::stats::Recorder;
use crate::{Error, LoopStats, Monitor, Result};

/// More threads than this are a mistake: Linux supports no more CPUs.
const MAX_THREADS: usize = 8192;

/// How to set up a [`Runtime`].
///
/// ```
/// # use tiergraph_runtime::{Runtime, RuntimeOptions};
/// let mut options = RuntimeOptions::default();
/// (options.threads, options.memory.limit) = (std::num::NonZero::new(2), Some(1 << 30));
/// let rt = Runtime::new(&options)?;
/// assert!(rt.array(2 << 30, 0_u8).is_err());
/// # Ok::<(), tiergraph_runtime::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RuntimeOptions {
    /// The number of workers. By default, what affinity and the cgroup's quota allow.
    pub threads: Option<NonZero<usize>>,
    /// Where arrays go.
    pub memory: MemoryOptions,
    /// Whether to keep [`LoopStats`].
    pub stats: bool,
}

/// A pool of pinned workers, of which the calling thread is the first, and their memory.
///
/// A runtime is not `Sync`, so an operator cannot start a loop inside a loop.
#[derive(Debug)]
pub struct Runtime {
    pub(crate) pool: Pool,
    pub(crate) monitor: Monitor,
    pub(crate) stats: Recorder,
    pub(crate) memory: Memory,
    preferred: Cell<Placement>,
    nodes: Vec<usize>,
}

impl Runtime {
    /// Starts the workers.
    pub fn new(options: &RuntimeOptions) -> Result<Self> {
        let memory = Memory::new(&options.memory)?;
        let (topology, allowed) = (memory.topology(), memory.topology().parallelism());
        let threads = options.threads.map_or(allowed, NonZero::get);
        if threads > MAX_THREADS {
            let cause = std::io::Error::other(format!("the most is {MAX_THREADS}"));
            return Err(Error::Spawn { threads, cause });
        }
        let oversubscribed = threads > allowed;
        let affinities =
            topology.affinities(threads, !oversubscribed && allowed == topology.cpu_count());
        let nodes: Vec<usize> = affinities.iter().map(|affinity| affinity.node).collect();
        Ok(Self {
            pool: Pool::new(affinities, oversubscribed)?,
            monitor: Monitor::new(&nodes),
            stats: Recorder::new(options.stats),
            memory,
            preferred: Cell::new(Placement::Interleaved),
            nodes,
        })
    }

    /// A runtime of `threads` workers, and otherwise the defaults. Zero means the default too.
    pub fn with_threads(threads: usize) -> Result<Self> {
        Self::new(&RuntimeOptions { threads: NonZero::new(threads), ..RuntimeOptions::default() })
    }

    /// The number of workers.
    pub fn threads(&self) -> usize {
        self.nodes.len()
    }

    /// The allocator, which operators may use too.
    pub fn memory(&self) -> Memory {
        self.memory.preferring(self.preferred.get())
    }

    /// Uses `placement` for new arrays until the guard is dropped, wherever the user left the
    /// choice open. The default, interleaved, suits data-driven loops.
    pub fn prefer(&self, placement: Placement) -> Preference<'_> {
        Preference { preferred: &self.preferred, before: self.preferred.replace(placement) }
    }

    /// Where the large arrays lie, and why anything fell back.
    pub fn census(&self) -> Census {
        let mut census = self.memory().census();
        if self.pool.shared().unpinned() > 0 {
            census.fallbacks.push("the kernel refused to pin the workers".to_owned());
        }
        census
    }

    /// The handle by which another thread watches or cancels the loops.
    pub fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// The statistics since the last call, in order of first use. There are none unless
    /// [`RuntimeOptions::stats`] was set.
    pub fn take_stats(&self) -> Vec<LoopStats> {
        self.stats.take()
    }

    /// One value for each worker.
    pub fn per_worker<S>(&self, mut make: impl FnMut() -> S) -> PerWorker<S> {
        collect(self.threads(), &mut make)
    }

    /// One value for each worker, unless making one fails.
    pub fn try_per_worker<S, E>(
        &self,
        mut make: impl FnMut() -> Result<S, E>,
    ) -> Result<PerWorker<S>, E> {
        collect(self.threads(), &mut make)
    }
}

/// `make` is a trait object, so that this is not compiled for each closure.
fn collect<T, C: FromIterator<T>>(count: usize, make: &mut dyn FnMut() -> T) -> C {
    (0..count).map(|_| make()).collect()
}

/// Adds `pushes` to the statistics of the loop `name`, for a worklist that `rt` does not see.
pub fn record_pushes(rt: &Runtime, name: &'static str, pushes: u64) {
    rt.stats.record_pushes(name, pushes);
}

impl Workers for Runtime {
    fn memory(&self) -> Memory {
        Runtime::memory(self)
    }

    fn nodes(&self) -> &[usize] {
        &self.nodes
    }

    fn each<S: Send>(&self, states: &mut PerWorker<S>, task: impl Fn(usize, &mut S) + Sync) {
        self.pool.run_with(states, self.threads(), task);
    }
}

/// The guard of [`Runtime::prefer`].
#[derive(Debug)]
#[must_use = "the preference ends when this is dropped"]
pub struct Preference<'a> {
    preferred: &'a Cell<Placement>,
    before: Placement,
}

impl Drop for Preference<'_> {
    fn drop(&mut self) {
        self.preferred.set(self.before);
    }
}
