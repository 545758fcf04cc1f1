//! The side of a process that is being measured: what it counts, and what it tells its parent.

mod digest;

use std::cell::RefCell;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use clap::ValueEnum;
use nix::sys::resource::{Usage, UsageWho, getrusage};
use perf_event::events::{Cache, CacheId, CacheOp, CacheResult};
use perf_event::{Builder, Counter};
use serde::{Deserialize, Serialize};
use tiergraph_graph::Warning;
use tiergraph_planner::{Observer, Phase, Summary};

pub use self::digest::Digest;
use crate::text::memory::chief_medium;

const BETWEEN_SAMPLES: Duration = Duration::from_millis(20);
/// The unit in which `getrusage` counts reads.
const SECTOR: u64 = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Detail {
    Totals,
    /// The bytes that have been read, as time passes.
    Timeline,
}

pub(crate) struct Probe {
    detail: Detail,
    /// A virtual machine, or `perf_event_paranoid`, may allow none.
    tlb: Option<RefCell<Counter>>,
    /// The totals when the trials began, and once they have ended what they added.
    counts: RefCell<Counts>,
    sampler: RefCell<Option<Sampler>>,
}

/// A thread that notes the bytes read, until its channel is closed.
struct Sampler(Sender<()>, JoinHandle<Vec<(f64, u64)>>);

/// An observer that has a probe count the trials too.
pub(crate) struct Probed<'a>(pub(crate) &'a dyn Observer, pub(crate) &'a Probe);

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    pub faults: u64,
    /// Of loads, in user mode.
    pub tlb_misses: Option<u64>,
    /// Seconds, and the bytes that had been asked of the device by then.
    pub timeline: Vec<(f64, u64)>,
}

/// All that a measured process prints.
#[derive(Serialize, Deserialize)]
pub enum Reply {
    Ran(Box<Trial>),
    Refused(String),
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Trial {
    pub variant: String,
    pub seconds: f64,
    pub load_seconds: f64,
    pub user_seconds: f64,
    pub kernel_seconds: f64,
    pub peak_bytes: u64,
    pub read_bytes: u64,
    pub written_bytes: u64,
    pub is_direct: bool,
    /// What most of the edges were on, if they were in large arrays.
    pub medium: Option<String>,
    pub huge_share: Option<f64>,
    pub counts: Counts,
    pub digest: Option<Digest>,
    pub cluster: Option<Network>,
}

/// What a trial on a cluster adds.
#[derive(Debug, Serialize, Deserialize)]
pub struct Network {
    pub ranks: usize,
    pub hosts: usize,
    pub partition: String,
    pub replication: f64,
    pub sent_bytes: u64,
    pub waiting_seconds: f64,
}

fn used(count: impl Fn(Usage) -> i64) -> u64 {
    getrusage(UsageWho::RUSAGE_SELF).map_or(0, count) as u64
}

impl Probe {
    /// It counts only for the threads that start later.
    pub(crate) fn start(detail: Detail) -> Self {
        let (which, operation, result) = (CacheId::DTLB, CacheOp::READ, CacheResult::MISS);
        let counter =
            Builder::new(Cache { which, operation, result }).inherit(true).enabled(true).build();
        let (counts, sampler) = Default::default();
        Self { detail, tlb: counter.ok().map(RefCell::new), counts, sampler }
    }

    fn totals(&self) -> Counts {
        let faults = used(|it| it.minor_page_faults() + it.major_page_faults());
        let tlb_misses = self.tlb.as_ref().and_then(|counter| counter.borrow_mut().read().ok());
        Counts { faults, tlb_misses, timeline: Vec::new() }
    }

    fn begin(&self) {
        self.counts.replace(self.totals());
        self.sampler.replace((self.detail == Detail::Timeline).then(Sampler::start).flatten());
    }

    fn end(&self) {
        let timeline = self.sampler.take().map(Sampler::finish).unwrap_or_default();
        let (before, now) = (self.counts.take(), self.totals());
        let misses = now.tlb_misses.zip(before.tlb_misses).map(|(now, before)| now - before);
        let (faults, tlb_misses) = (now.faults - before.faults, misses.filter(|&it| it > 0));
        self.counts.replace(Counts { faults, tlb_misses, timeline });
    }
}

impl Observer for Probed<'_> {
    fn begin(&self, algorithm: &str, phase: Phase) {
        self.0.begin(algorithm, phase);
        (phase == Phase::Solving).then(|| self.1.begin());
    }

    fn end(&self, phase: Phase) {
        (phase == Phase::Solving).then(|| self.1.end());
        self.0.end(phase);
    }

    fn warn(&self, warning: &Warning) {
        self.0.warn(warning);
    }
}

impl Sampler {
    fn start() -> Option<Self> {
        let read = || SECTOR * used(|it| it.block_reads());
        let (began, before, (running, ended)) = (Instant::now(), read(), mpsc::channel::<()>());
        let thread = thread::Builder::new().spawn(move || {
            let mut samples = vec![(0.0, 0)];
            while ended.recv_timeout(BETWEEN_SAMPLES) == Err(RecvTimeoutError::Timeout) {
                samples.push((began.elapsed().as_secs_f64(), read() - before));
            }
            samples
        });
        Some(Self(running, thread.ok()?))
    }

    fn finish(self) -> Vec<(f64, u64)> {
        drop(self.0);
        self.1.join().unwrap_or_default()
    }
}

impl Reply {
    pub(crate) fn of(summary: Summary, probe: &Probe, digest: Option<Digest>) -> Self {
        let (census, storage) = (summary.census.as_ref(), summary.storage.as_ref());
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
            medium: chief_medium(census.map_or(&[], |it| &it.edges)),
            huge_share: census.filter(|it| it.resident_bytes > 0).map(|it| it.huge_share()),
            variant: summary.variant,
            counts: probe.counts.take(),
            digest,
            cluster: summary.cluster.map(|it| Network {
                ranks: it.ranks,
                hosts: it.hosts,
                partition: it.partition.to_string(),
                replication: it.replication,
                sent_bytes: it.bytes_sent[0],
                waiting_seconds: it.seconds_waiting,
            }),
        }))
    }

    pub fn line(&self) -> String {
        format!("{}\n", serde_json::json!(self))
    }
}
