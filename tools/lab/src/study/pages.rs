//! Small pages against huge ones.

use tiergraph_alloc::Pages;
use tiergraph_cli::failure::{Failure, Outcome};
use tiergraph_planner::EngineName;

use super::inputs::Chosen;
use super::papers::GALOIS;
use super::results::{case, conclude};
use super::verdict::{Gain, beside, held_if, of_all};
use crate::page::{Citation, Finding, Plot, Row, Section, Table, groups, listed, row, times};
use crate::trial::geometric_mean;

const KINDS: [Pages; 3] = [Pages::Small, Pages::Transparent, Pages::Huge];
const COLUMNS: [&str; 11] = [
    "graph",
    "algorithm",
    "pages",
    "status",
    "median_seconds",
    "spread_share",
    "user_seconds",
    "kernel_seconds",
    "faults",
    "tlb_misses",
    "huge_share",
];
/// A run counts as on huge pages if the kernel put this share of its arrays there.
const MOSTLY: f64 = 0.5;

const SPEED: Citation =
    GALOIS.at("Figures 5 and 6", "In bfs on large graphs, 2 MiB pages were always the faster.");
const TLB: Citation = GALOIS.at(
    "Section 4.3",
    "On three web crawls, small pages missed the TLB 1.9 to 11.2 times as often.",
);
const MIGRATION: Citation = GALOIS.at(
    "Figures 5 and 6",
    "Page migration added kernel time and left user time as it was, the more so on small pages.",
);

pub(super) fn execute(args: &Chosen) -> Outcome {
    if args.on.lab.machine.pages != Pages::Auto {
        return Err(Failure::Usage(
            "this study tries each kind of page; leave out --pages".to_owned(),
        ));
    }
    let (workloads, lab) = (args.workloads(&["bfs", "pr"])?, args.on.open(&["kron:22", "web:22"])?);
    let mut jobs = Vec::new();
    for (graph, workload) in lab.each_with(&workloads) {
        jobs.extend(KINDS.map(|pages| {
            let mut job = lab.job(graph, workload, EngineName::MEMORY);
            job.machine.pages = pages;
            job.labelled(row!("pages": pages.to_string()))
        }));
    }
    let rows = lab.run(&jobs);
    let mut page = lab.page("Small pages against huge ones".to_owned(), &rows);
    let plot = |title: &str, x| Plot::dots(title, &rows, x, case, "pages");
    let plots = vec![
        Plot::times(&rows, case, "pages"),
        plot("Processor time in the kernel", ("kernel_seconds", "time")),
        plot("Page faults", ("faults", "faults")),
        plot("Misses of the data TLB", ("tlb_misses", "misses")),
    ];
    let heading = "4 KiB pages, and 2 MiB pages that are transparent or reserved".to_owned();
    page.sections.push(Section { heading, plots, table: Table::new(&rows, &COLUMNS) });
    page.findings = findings(&rows, page.head.get("machine")["numa_balancing"].as_u64());
    conclude("pages", &lab, page, &rows)
}

fn findings(rows: &[Row], balancing: Option<u64>) -> Vec<Finding> {
    let cases = groups(rows, case);
    let is_huge = |row: &&Row| row.figure("huge_share") >= Some(MOSTLY);
    let pairs: Vec<(&Row, &Row)> = cases
        .iter()
        .filter_map(|(_, rows)| Some((&rows[0], rows[1..].iter().rfind(is_huge)?)))
        .collect();
    let gain = |&(small, huge): &(&Row, &Row)| {
        let gain = Gain::of(small, huge)?;
        Some((format!("{} as long in {}", times(gain.ratio), case(small)), gain.is_slower()))
    };
    let (parts, verdicts): (Vec<String>, Vec<_>) = pairs.iter().filter_map(gain).unzip();
    let time = (!parts.is_empty())
        .then(|| (format!("Small pages take {}.", listed(parts)), of_all(&verdicts)));
    let misses = |(small, huge): &(&Row, &Row)| {
        Some(small.figure("tlb_misses")? / huge.figure("tlb_misses")?)
    };
    let ratios: Vec<f64> = pairs.iter().filter_map(misses).collect();
    let misses = Some(geometric_mean(&ratios)).filter(|_| !ratios.is_empty()).map(|mean| {
        (
            format!("Small pages miss the TLB {} as often, by the geometric mean.", times(mean)),
            held_if(mean > 1.0),
        )
    });
    let setting = balancing.map_or("absent", |it| if it > 0 { "on" } else { "off" });
    let migration = format!(
        "NUMA balancing is {setting}, and was left so. To see its effect on several nodes, repeat \
         this with it changed."
    );
    let no_huge = "No run had most of its arrays on 2 MiB pages, so nothing is concluded. The graph \
                   may be too small.";
    let no_counts = "There are no counts of TLB misses to compare. A virtual machine, or \
                     kernel.perf_event_paranoid, may hide them.";
    vec![
        beside(SPEED, time, no_huge),
        beside(TLB, misses, no_counts),
        beside(MIGRATION, None, &migration),
    ]
}
