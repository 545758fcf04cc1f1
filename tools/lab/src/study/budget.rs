//! Each engine's time and traffic, as its memory shrinks.

use tiergraph_cli::failure::Outcome;
use tiergraph_planner::EngineName;

use super::inputs::Chosen;
use super::papers::{CAVE, GRAFBOOST, PARTITIONED_VC};
use super::results::{case, conclude, having};
use super::verdict::{Gain, beside};
use crate::page::{Citation, Finding, Plot, Row, Section, Table, groups, row, times};
use crate::trial::{TrialGraph, fastest};

const BUDGET: &str = "budget_bytes";
const COLUMNS: [&str; 8] = [
    BUDGET,
    "engine",
    "status",
    "median_seconds",
    "spread_share",
    "peak_bytes",
    "read_bytes",
    "written_bytes",
];
/// About the least that any engine runs in.
const LEAST_BYTES: u64 = 32 << 20;
/// There are no more budgets than this; on a large graph they lie further apart.
const MOST_BUDGETS: u32 = 6;

const CACHE: Citation = CAVE.at(
    "Figure 7",
    "Reading each block once in a round, bfs took the same time with any size of cache.",
);
const STATE: Citation = GRAFBOOST.at(
    "Figure 13",
    "As memory shrank below the size of the vertex data, pr kept its time, while a system that \
     holds that data in memory slowed sharply.",
);
const LOGS: Citation =
    PARTITIONED_VC.at("Figure 10", "With 4 or 8 GB in place of 1, mis was only 5 to 10% faster.");
/// The algorithm and the engine of which a paper found that memory matters little.
const CLAIMS: [(&str, &str, Citation); 3] =
    [("bfs", "paged", CACHE), ("pr", "sortreduce", STATE), ("mis", "multilog", LOGS)];

pub(super) fn execute(args: &Chosen) -> Outcome {
    let workloads = args.workloads(&["bfs", "pr --rounds 3", "mis"])?;
    let (lab, mut jobs) = (args.on.open(&["kron:21"])?, Vec::new());
    for (graph, workload) in lab.each_with(&workloads) {
        for budget in budgets(graph, lab.args.machine.memory) {
            jobs.extend(EngineName::all().into_iter().map(|engine| {
                let mut job = lab.job(graph, workload, engine);
                job.machine.memory = Some(budget);
                job.labelled(row!(BUDGET: budget, "engine": engine.to_string()))
            }));
        }
    }
    let rows = lab.run(&jobs);
    let mut page = lab.page("Each engine as memory shrinks".to_owned(), &rows);
    let cases = groups(&rows, case);
    for (heading, rows) in cases.iter().cloned() {
        let plot = |title: &str, y| Plot::lines(title, &rows, [(BUDGET, "--memory"), y], "engine");
        let plots = vec![
            plot("Time", ("median_seconds", "time")),
            plot("Read", ("read_bytes", "bytes read")),
            plot("Written", ("written_bytes", "bytes written")),
        ];
        page.sections.push(Section {
            heading,
            plots,
            table: Table::new(&until_refused(&rows), &COLUMNS),
        });
    }
    page.notes.push(
        "--memory does not cap the page cache, which holds state in files where it has room."
            .to_owned(),
    );
    page.findings.extend(cases.first().and_then(|(_, rows)| chief(rows)));
    page.findings.extend(CLAIMS.map(|(algorithm, engine, paper)| {
        let is_meant = |it: &&(String, Vec<Row>)| it.0.split(' ').next() == Some(algorithm);
        let found = cases.iter().find(is_meant).and_then(|it| {
            let [most, least] = ends(&having(&it.1, "engine", engine))?;
            let (gain, [large, small]) =
                (Gain::of(&least, &most)?, [&most, &least].map(|it| it.show(BUDGET)));
            let text = format!(
                "In {}, {engine} takes {} as long in {small} as in {large}.",
                it.0,
                times(gain.ratio)
            );
            Some((text, gain.is_flat()))
        });
        beside(paper, found, &format!("{engine} has no times for {algorithm} in two budgets."))
    }));
    conclude("budget", &lab, page, &rows)
}

/// From `most`, or from what holds the graph and some state, down to the least.
fn budgets(graph: &TrialGraph, most: Option<u64>) -> Vec<u64> {
    let ample =
        (graph.bytes() + 32 * graph.stats.vertices as u64 + LEAST_BYTES).next_power_of_two();
    let most = most.unwrap_or(ample);
    let halvings = (most / LEAST_BYTES).max(1).ilog2();
    let steps = halvings.clamp(1, MOST_BUDGETS - 1);
    (0..=steps.min(halvings)).map(|step| most >> (step * halvings / steps)).collect()
}

/// `rows` without the refusals that follow an engine's first.
fn until_refused(rows: &[Row]) -> Vec<Row> {
    let is_refusal = |row: &Row| row.get("status") == "cannot-run";
    let is_new = |&(at, row): &(usize, &Row)| {
        !is_refusal(row)
            || !rows[..at].iter().any(|it| is_refusal(it) && it.get("engine") == row.get("engine"))
    };
    rows.iter().enumerate().filter(is_new).map(|it| it.1.clone()).collect()
}

/// The fastest of `rows` in the greatest budget that any ran in, and in the least, if those are two.
fn ends(rows: &[Row]) -> Option<[Row; 2]> {
    let budgets = groups(rows, |row| row.get(BUDGET).to_string());
    let mut best = budgets.iter().filter_map(|(_, rows)| Some(fastest(rows)?.0.clone()));
    Some([best.next()?, best.next_back()?])
}

fn chief(rows: &[Row]) -> Option<Finding> {
    let [most, least] = ends(rows)?;
    let [first, last] =
        [&most, &least].map(|it| format!("{} in {}", it.show("engine"), it.show(BUDGET)));
    let ratio = times(Gain::of(&least, &most)?.ratio);
    Some(
        format!(
            "The fastest engine for {} is {first}, and {last}, where it takes {ratio} as long.",
            case(&most)
        )
        .into(),
    )
}
