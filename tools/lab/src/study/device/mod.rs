//! What the device gives at each queue depth and request size, and how much of that `paged` takes.

mod findings;
mod rates;

use std::time::Duration;

use clap::Args;
use tiergraph_alloc::Memory;
use tiergraph_cli::failure::Outcome;
use tiergraph_cli::options::size;
use tiergraph_cli::probe::Detail;
use tiergraph_cli::process::interrupt::is_interrupted;
use tiergraph_cli::progress::Steps;
use tiergraph_outofcore::{EngineKind, Gauge};
use tiergraph_planner::EngineName;

use self::rates::{DEPTHS, RATE, best_rate};
use super::inputs::{Graphs, workload};
use super::results::{conclude, having};
use crate::page::{Plot, Row, Section, Table, groups, row};
use crate::trial::{Job, Lab, TrialGraph, Workload, median, seconds};

const REQUESTS: [usize; 4] = [4 << 10, 16 << 10, 64 << 10, Gauge::MOST_BYTES];
const TRIAL: Duration = Duration::from_millis(200);
/// A trace has about this many points, each the mean since the one before.
const TRACE_POINTS: usize = 60;

#[derive(Debug, Args)]
pub(crate) struct Device {
    /// The bytes of the temporary file that is read at random
    #[arg(long, default_value = "1GiB", value_parser = size)]
    size: u64,
    #[command(flatten)]
    on: Graphs,
}

impl Device {
    pub(super) fn execute(&self) -> Outcome {
        // The usual pr collects along incoming edges, and needs neither bins nor atomics.
        let (search, ranks) = (workload("bfs")?, workload("pr --variant delta --tolerance 1e-3")?);
        let (lab, mut jobs) = (self.on.open(&["kron:22"])?, Vec::new());
        let reads = self.reads(&lab)?;
        for graph in &lab.graphs {
            jobs.extend(
                DEPTHS.map(|depth| job(&lab, graph, &search).varying("queue-depth", depth)),
            );
            jobs.extend(["bins", "compare-and-swap"].map(|gather| Job {
                detail: Detail::Timeline,
                ..job(&lab, graph, &ranks).varying("gather", gather)
            }));
        }
        let best = best_rate(&reads);
        let rows: Vec<Row> = lab.run(&jobs).into_iter().map(|row| with_rate(row, best)).collect();
        let mut page =
            lab.page("The device, and what the paged engine takes of it".to_owned(), &rows);
        let (searches, rankings) =
            (having(&rows, "algorithm", "bfs"), having(&rows, "algorithm", &ranks.to_string()));
        let traces: Vec<Row> = rankings.iter().flat_map(trace).collect();
        page.sections = sections(&reads, &searches, &rankings, &traces);
        page.findings = findings::findings(&reads, &searches, &rankings);
        page.notes.push(
            "The device is read by one thread. The engine has a queue of that depth for each \
            worker."
                .to_owned(),
        );
        page.data = vec![("reads", reads), ("traces", traces)];
        conclude("device", &lab, page, &rows)
    }

    /// The rate of random reads in each way. There are none if they would come from the page cache.
    fn reads(&self, lab: &Lab<'_>) -> tiergraph_graph::Result<Vec<Row>> {
        if lab.graphs[0].has_storage_in_ram() {
            return Ok(Vec::new());
        }
        let (steps, mut rows) = (Steps::new(1 + REQUESTS.len()), Vec::new());
        steps.begin("writing a file");
        let memory = Memory::new(&Default::default())?;
        let mut gauge = Gauge::new(memory, &lab.graphs[0].storage, self.size as usize)?;
        for bytes in REQUESTS {
            steps.begin(&format!("reading {} KiB at a time", bytes >> 10));
            for depth in DEPTHS.into_iter().take_while(|_| !is_interrupted()) {
                let rates = (0..lab.args.trials.get()).map(|_| gauge.rate(depth, bytes, TRIAL));
                let rate = median(rates.collect::<tiergraph_graph::Result<Vec<f64>>>()?);
                rows.push(row!("request_bytes": bytes, "queue_depth": depth, RATE: rate));
            }
        }
        Ok(if gauge.is_direct() { rows } else { Vec::new() })
    }
}

/// A job on `paged`, by default in a budget that holds the state and little of the edges.
fn job<'a>(lab: &Lab<'_>, graph: &'a TrialGraph, workload: &'a Workload) -> Job<'a> {
    let (mut job, stats) =
        (lab.job(graph, workload, EngineName::Of(EngineKind::Paged)), &graph.stats);
    let bytes = (32 + 8 * lab.args.threads()) * (1 << 20) + 32 * stats.vertices + stats.arcs / 8;
    job.machine.memory.get_or_insert(bytes as u64);
    job
}

fn with_rate(row: Row, best: Option<f64>) -> Row {
    let rate = row.figure("read_bytes").zip(seconds(&row)).map(|(bytes, seconds)| bytes / seconds);
    row.and(row!(RATE: rate, "of_the_device_share": rate.zip(best).map(|(own, best)| own / best)))
}

/// The bandwidth of a run, as time passes.
fn trace(run: &Row) -> Vec<Row> {
    let samples: Vec<(f64, f64)> =
        serde_json::from_value(run.get("timeline").clone()).unwrap_or_default();
    let kept: Vec<&(f64, f64)> = samples.iter().step_by(1 + samples.len() / TRACE_POINTS).collect();
    let point = |pair: &[&(f64, f64)]| {
        row!("graph": run.get("graph"), "gather": run.get("gather"), "elapsed_seconds": pair[1].0,
             RATE: (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0))
    };
    kept.windows(2).map(point).collect()
}

fn sections(reads: &[Row], searches: &[Row], rankings: &[Row], traces: &[Row]) -> Vec<Section> {
    let (depth, rate) = (("queue_depth", "requests in flight"), (RATE, "bandwidth"));
    let figures =
        ["status", "median_seconds", "spread_share", "read_bytes", RATE, "of_the_device_share"];
    let table =
        |rows: &[Row], key: &str| Table::new(rows, &[&["graph", key][..], &figures].concat());
    let by_depth = |(_, rows): (String, Vec<Row>)| {
        let key = |it: &Row| it.show("request_bytes").replace(".0", "") + "_bytes_per_second";
        let cell = |it: &Row| row!(key(it): it.get(RATE));
        rows.iter().map(cell).fold(row!(depth.0: rows[0].get(depth.0)), Row::and)
    };
    let wide: Vec<Row> = groups(reads, |it| it.show(depth.0)).into_iter().map(by_depth).collect();
    let over_time = |run: &Row| {
        let (title, own) = (
            format!("Bandwidth over time, on {}", run.show("graph")),
            having(traces, "graph", &run.show("graph")),
        );
        Plot::lines(&title, &own, [("elapsed_seconds", "time"), rate], "gather")
    };
    let device = wide.first().map(|first| Section {
        heading: "Random direct reads".to_owned(),
        plots: vec![Plot::lines(
            "Bandwidth, by size of request",
            reads,
            [depth, rate],
            "request_bytes",
        )],
        table: Table::new(&wide, &first.keys().collect::<Vec<&str>>()),
    });
    let engine = [
        Section {
            heading: "bfs, by queue depth".to_owned(),
            plots: vec![Plot::lines(
                "Time",
                searches,
                [depth, ("median_seconds", "time")],
                "graph",
            )],
            table: table(searches, depth.0),
        },
        Section {
            heading: "pr, with bins and with atomics".to_owned(),
            plots: rankings.iter().step_by(2).map(over_time).collect(),
            table: table(rankings, "gather"),
        },
    ];
    device.into_iter().chain(engine).collect()
}
