//! The side of a process that is being measured: what it counts, and what it tells its parent.

use std::cell::RefCell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use nix::sys::prctl::set_pdeathsig;
use nix::sys::resource::{Usage, UsageWho, getrusage};
use nix::sys::signal::Signal;
use perf_event::events::{Cache, CacheId, CacheOp, CacheResult};
use perf_event::{Builder, Counter};
use serde::{Deserialize, Serialize};

use super::digest::Digest;
use crate::cli::summary::Summary;
use crate::cli::whereabouts::chief_medium;

const BETWEEN_SAMPLES: Duration = Duration::from_millis(20);
/// The unit in which `getrusage` counts reads.
const SECTOR: u64 = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Detail {
    Totals,
    /// The bytes that have been read, as time passes.
    Timeline,
}

pub(crate) struct Probe {
    detail: Detail,
    /// A virtual machine, or `perf_event_paranoid`, may allow none.
    tlb: Option<RefCell<Counter>>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Counts {
    pub(crate) faults: u64,
    /// Of loads, in user mode.
    pub(crate) tlb_misses: Option<u64>,
    /// Seconds, and the bytes that had been asked of the device by then.
    pub(crate) timeline: Vec<(f64, u64)>,
}

/// All that a measured process prints.
#[derive(Serialize, Deserialize)]
pub(crate) enum Reply {
    Ran(Box<Trial>),
    Refused(String),
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub(crate) variant: String,
    pub(crate) seconds: f64,
    pub(crate) load_seconds: f64,
    pub(crate) user_seconds: f64,
    pub(crate) kernel_seconds: f64,
    pub(crate) peak_bytes: u64,
    pub(crate) read_bytes: u64,
    pub(crate) written_bytes: u64,
    pub(crate) is_direct: bool,
    /// What most of the edges were on, if they were in large arrays.
    pub(crate) medium: Option<String>,
    pub(crate) huge_share: Option<f64>,
    pub(crate) counts: Counts,
    pub(crate) digest: Option<Digest>,
}

fn used(count: impl Fn(Usage) -> i64) -> u64 {
    getrusage(UsageWho::RUSAGE_SELF).map_or(0, count) as u64
}

impl Probe {
    /// It counts only for the threads that start later.
    pub(crate) fn start(detail: Detail) -> Self {
        // A run that nobody waits for would spoil the next measurement.
        let _ = set_pdeathsig(Signal::SIGKILL);
        let (which, operation, result) = (CacheId::DTLB, CacheOp::READ, CacheResult::MISS);
        let counter =
            Builder::new(Cache { which, operation, result }).inherit(true).enabled(true).build();
        Self { detail, tlb: counter.ok().map(RefCell::new) }
    }

    pub(crate) fn watch<T>(&self, work: impl FnOnce() -> T) -> (T, Counts) {
        let faults = || used(|it| it.minor_page_faults() + it.major_page_faults());
        let misses = || self.tlb.as_ref()?.borrow_mut().read().ok();
        let before = (faults(), misses());
        let (outcome, timeline) = match self.detail {
            Detail::Totals => (work(), Vec::new()),
            Detail::Timeline => with_timeline(work),
        };
        let tlb_misses = misses().zip(before.1).map(|(now, then)| now - then).filter(|&it| it > 0);
        (outcome, Counts { faults: faults() - before.0, tlb_misses, timeline })
    }
}

fn with_timeline<T>(work: impl FnOnce() -> T) -> (T, Vec<(f64, u64)>) {
    let read = || SECTOR * used(|it| it.block_reads());
    let (began, before, (running, ended)) = (Instant::now(), read(), mpsc::channel::<()>());
    let sampler = thread::Builder::new().spawn(move || {
        let mut samples = vec![(0.0, 0)];
        while ended.recv_timeout(BETWEEN_SAMPLES) == Err(RecvTimeoutError::Timeout) {
            samples.push((began.elapsed().as_secs_f64(), read() - before));
        }
        samples
    });
    let outcome = work();
    drop(running);
    (outcome, sampler.ok().and_then(|it| it.join().ok()).unwrap_or_default())
}

impl Reply {
    pub(crate) fn of(summary: Summary, digest: Option<Digest>) -> Self {
        let (census, storage) = (&summary.census, summary.storage.as_ref());
        let traffic = storage.and_then(|it| it.trials.last().copied()).unwrap_or_default();
        Self::Ran(Box::new(Trial {
            seconds: summary.best(),
            load_seconds: summary.load_seconds,
            user_seconds: summary.user_seconds,
            kernel_seconds: summary.kernel_seconds,
            peak_bytes: summary.peak_bytes,
            read_bytes: traffic.bytes_read,
            written_bytes: traffic.bytes_written,
            is_direct: storage.is_some_and(|it| it.access.is_direct),
            medium: chief_medium(&census.edges),
            huge_share: (census.resident_bytes > 0).then(|| census.huge_share()),
            variant: summary.variant,
            counts: summary.counts,
            digest,
        }))
    }

    pub(crate) fn line(&self) -> String {
        format!("{}\n", serde_json::json!(self))
    }
}
