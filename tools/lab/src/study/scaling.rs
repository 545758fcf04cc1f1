//! Speed against threads.

use std::num::NonZero;

use tiergraph_cli::failure::Outcome;
use tiergraph_planner::EngineName;

use super::inputs::Chosen;
use super::papers::GALOIS;
use super::results::conclude;
use super::verdict::{Gain, beside, of_all};
use crate::page::{Finding, Plot, Row, Section, Table, groups, row, times};
use crate::trial::geometric_mean;

const COLUMNS: [&str; 6] =
    ["algorithm", "threads", "status", "median_seconds", "spread_share", "speedup_ratio"];
/// The paper measures its speedups from this many threads.
const PAPERS_BASE: usize = 8;

pub(super) fn execute(args: &Chosen) -> Outcome {
    let workloads = args.workloads(&["bc", "bfs", "cc", "kcore", "pr", "sssp"])?;
    let (lab, most) = (args.on.open(&["kron:21", "web:21"])?, args.on.lab.threads());
    let doubling = (0..usize::BITS).map(|it| 1 << it).take_while(|&threads| threads < most);
    let (counts, mut jobs): (Vec<usize>, _) = (doubling.chain([most]).collect(), Vec::new());
    for (graph, workload) in lab.each_with(&workloads) {
        jobs.extend(counts.iter().map(|&threads| {
            let mut job = lab.job(graph, workload, EngineName::MEMORY);
            job.machine.threads = NonZero::new(threads);
            job.labelled(row!("threads": threads))
        }));
    }
    let mut rows = lab.run(&jobs);
    for case in rows.chunks_mut(counts.len()) {
        let alone = case[0].clone();
        case.iter_mut()
            .for_each(|it| it.set("speedup_ratio", Gain::of(&alone, it).map(|it| it.ratio)));
    }
    let mut page = lab.page("Speed against threads".to_owned(), &rows);
    for (heading, rows) in groups(&rows, |row| row.show("graph")) {
        let plot =
            |title: &str, y| Plot::lines(title, &rows, [("threads", "threads"), y], "algorithm");
        let plots = vec![
            plot("Time", ("median_seconds", "time")),
            plot("Speedup", ("speedup_ratio", "speedup")),
        ];
        page.sections.push(Section { heading, plots, table: Table::new(&rows, &COLUMNS) });
    }
    let cpus = page.head.get("machine")["threads"].as_u64().unwrap_or(1) as usize;
    page.warnings
        .extend((most > cpus).then(|| format!("Up to {most} threads shared {cpus} CPUs.")));
    page.findings = findings(&rows, &counts, cpus);
    conclude("scaling", &lab, page, &rows)
}

fn findings(rows: &[Row], counts: &[usize], cpus: usize) -> Vec<Finding> {
    let last = counts.iter().rposition(|&threads| threads <= cpus).unwrap_or(0);
    let over = |base: usize| {
        let at = counts[..last].iter().position(|&threads| threads == base)?;
        let gains: Vec<Gain> =
            rows.chunks(counts.len()).filter_map(|it| Gain::of(&it[at], &it[last])).collect();
        let ratios: Vec<f64> = gains.iter().map(|gain| gain.ratio).collect();
        let [least, most] = [f64::min, f64::max].map(|pick| ratios.iter().copied().reduce(pick));
        let text = format!(
            "{} threads are {} as fast as {base} by the geometric mean, and from {:.2} \
             to {:.2} in each case.",
            counts[last],
            times(geometric_mean(&ratios)),
            least?,
            most?
        );
        Some((text, of_all(&gains.iter().map(|gain| gain.is_slower()).collect::<Vec<_>>())))
    };
    let found = "On four graphs in memory mode, 96 threads were 3.5 to 4.7 times as fast as 8.";
    let chief = over(1)
        .map_or("No run has a time on several CPUs, so nothing is concluded.".to_owned(), |it| {
            it.0
        });
    let lack = format!(
        "It takes more than {PAPERS_BASE} threads, each with a CPU, to show the paper's range."
    );
    vec![
        chief.into(),
        beside(GALOIS.at("Figure 10 and Section 6.2", found), over(PAPERS_BASE), &lack),
    ]
}
