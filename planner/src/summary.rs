//! What a run reports. The keys of its record are promised, as those of the commands' JSON.

use tiergraph_algorithms::catalog::{Value, record};
use tiergraph_alloc::{Census, Holding};
use tiergraph_graph::{Graph, Origin, Stats};
use tiergraph_outofcore::{Access, ClusterReport, Prepared, Traffic};
use tiergraph_runtime::{FewerWorkers, LoopStats, WorkSpan};

use crate::EngineName;

/// What a [`Job`](crate::Job) chose, took and found.
#[derive(Debug)]
pub struct Summary {
    /// The algorithm's name.
    pub algorithm: &'static str,
    /// The variant that ran.
    pub variant: String,
    /// The rounds that a checkpoint had, if it went on from one.
    pub resumed_from_round: Option<u64>,
    /// The engine that ran it.
    pub engine: EngineName,
    /// Why that engine, unless the options left nothing to decide.
    pub reason: Option<String>,
    /// What it read and wrote, if it is out of core.
    pub storage: Option<Storage>,
    /// What the ranks did in the last trial, if it ran on a cluster.
    pub cluster: Option<ClusterReport>,
    /// The workers of this process.
    pub threads: usize,
    /// The time before the first trial.
    pub load_seconds: f64,
    /// The seconds of each trial.
    pub trials: Vec<f64>,
    /// The time of all threads in user mode, over all trials.
    pub user_seconds: f64,
    /// The same in the kernel.
    pub kernel_seconds: f64,
    /// The algorithm's own record.
    pub result: Value,
    /// Whether a verifier has accepted the answer.
    pub verified: bool,
    /// Where the arrays lay while the graph and the answer were in memory, if that was asked.
    pub census: Option<Census>,
    /// The most that the process has had resident; on a cluster, any of them.
    pub peak_bytes: u64,
    /// Each loop, if the runtime keeps statistics.
    pub loops: Vec<LoopStats>,
    /// The work and the span of each step, if it does.
    pub parallelism: Option<Parallelism>,
    /// The size of the answer's file, once the front has written one.
    pub bytes_written: u64,
}

/// How many workers each step of a run could keep busy.
#[derive(Clone, Copy, Debug)]
pub struct Parallelism {
    /// The trial of least span.
    pub trial: WorkSpan,
    /// Reading the graph, and loading what the engine keeps in memory.
    pub load: WorkSpan,
    /// Building layouts, if any was built.
    pub building: Option<WorkSpan>,
}

/// What an out-of-core engine has done.
#[derive(Debug)]
pub struct Storage {
    /// How it reached storage.
    pub access: Access,
    /// The layouts that it opened or built.
    pub layouts: Vec<Prepared>,
    /// All of its traffic.
    pub total: Traffic,
    /// That of each trial.
    pub trials: Vec<Traffic>,
}

/// The keys with which every summary starts. A front has worded the `format` and the `warnings`.
pub fn describe_graph(
    (stats, origin): (&Stats, &Origin),
    (format, warnings): (String, &[String]),
    fewer_workers: &[FewerWorkers],
) -> Value {
    let Stats { vertices, directed, .. } = *stats;
    record!(
        "graph": record!("vertices": vertices, "edges": stats.edges(), "directed": directed),
        "format": format,
        "loops_dropped": origin.loops_dropped,
        "repeats_merged": origin.repeats_merged,
        "warnings": list(warnings, String::clone),
        "fewer_workers": list(fewer_workers, |it| record!("step": &*it.step, "workers": it.workers)),
    )
}

fn list<T, V: Into<Value>>(items: &[T], value: impl Fn(&T) -> V) -> Value {
    items.iter().map(|item| value(item).into()).collect()
}

impl Summary {
    /// The seconds of the fastest trial.
    pub fn best(&self) -> f64 {
        self.trials.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// The keys that follow those of [`describe_graph`].
    pub fn record(&self, graph: &Graph) -> Value {
        let seconds = record!(
            "load": self.load_seconds,
            "trials": list(&self.trials, |&seconds| seconds),
            "user": self.user_seconds,
            "kernel": self.kernel_seconds,
        );
        let total = self.storage.as_ref().map(|it| it.total).unwrap_or_default();
        let io = record!(
            "bytes_read": graph.bytes_read() + total.bytes_read + self.cluster.map_or(0, |it| it.bytes_read),
            "bytes_written": self.bytes_written + total.bytes_written,
        );
        let loops = (!self.loops.is_empty()).then(|| record!("loops": list(&self.loops, of_loop)));
        let summary = record!(
            "algorithm": self.algorithm,
            "variant": self.variant.as_str(),
            "engine": self.engine.to_string(),
            "engine_reason": self.reason.as_deref(),
            "threads": self.threads,
            "seconds": seconds,
            "result": self.result.clone(),
            "verified": self.verified,
            "memory": of_memory(self.census.as_ref(), self.peak_bytes),
            "io": io.and(self.storage.as_ref().map(of_storage)),
        );
        let resumed = self.resumed_from_round.map(|round| record!("resumed_from_round": round));
        summary
            .and(self.cluster.map(of_cluster))
            .and(resumed)
            .and(loops)
            .and(self.parallelism.map(of_parallelism))
    }
}

fn of_cluster(report: ClusterReport) -> Value {
    record!("cluster": record!(
        "ranks": report.ranks,
        "hosts": report.hosts,
        "partition": report.partition.to_string(),
        "replication": report.replication,
        "imbalance": report.imbalance,
        "rounds": report.rounds,
        "bytes_sent": report.bytes_sent[0],
        "most_bytes_sent": report.bytes_sent[1],
        "seconds_waiting": report.seconds_waiting,
    ))
}

fn of_parallelism(Parallelism { trial, load, building }: Parallelism) -> Value {
    record!(
        "parallelism": trial.parallelism(),
        "load_parallelism": load.parallelism(),
        "layout_parallelism": building.map(|it| it.parallelism()),
    )
}

fn of_loop(stats: &LoopStats) -> Value {
    record!(
        "name": stats.name,
        "calls": stats.calls,
        "seconds": stats.time.as_secs_f64(),
        "items": stats.items,
        "pushes": stats.pushes,
        "steals": stats.steals,
        "work_seconds": stats.work.as_secs_f64(),
        "span_seconds": stats.span.as_secs_f64(),
        "serial_seconds": stats.serial.as_secs_f64(),
    )
}

fn of_memory(census: Option<&Census>, peak_bytes: u64) -> Value {
    let holding =
        |it: &Holding| record!("medium": it.medium.to_string(), "node": it.node, "bytes": it.bytes);
    record!(
        "peak_bytes": peak_bytes,
        "pages": census.map(|it| it.pages.to_string()),
        "huge_share": census.map(Census::huge_share),
        "placement": census.map(|it| it.placement.to_string()),
        "policy": census.and_then(|it| it.policy.as_deref()),
        "edges": census.map(|it| list(&it.edges, holding)),
        "state": census.map(|it| list(&it.state, holding)),
        "fallbacks": census.map(|it| list(&it.fallbacks, String::clone)),
    )
}

fn of_storage(Storage { access, layouts, total, trials }: &Storage) -> Value {
    let layout = |it: &Prepared| record!("bytes": it.bytes, "built": it.was_built, "kept": !it.files.is_empty());
    let trial = |it: &Traffic| {
        record!(
            "bytes_read": it.bytes_read,
            "bytes_written": it.bytes_written,
            "bytes_cached": it.bytes_cached,
            "requests": it.requests,
        )
    };
    record!(
        "requests": total.requests,
        "method": access.io.to_string(),
        "direct": access.is_direct,
        "queue_depth": access.queue_depth,
        "layouts": list(layouts, layout),
        "trials": list(trials, trial),
    )
}
