//! `study`: the papers' experiments, run again on this machine. None changes a setting of it.

mod budget;
mod crew;
mod device;
mod pages;
pub(super) mod papers;
mod placement;
mod scaling;
mod tiers;
mod variants;
mod verdict;

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::failure::{Failure, Outcome};
use super::lab::{Lab, LabArgs, Workload, agreement, distinct};
use super::manual::example;
use super::page::{Page, Row, row};

#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub(super) enum Study {
    /// Bandwidth and latency of each tier, from each node
    #[command(after_help = example("study tiers"))]
    Tiers(tiers::Tiers),
    /// Local, interleaved and blocked arrays, as they grow; needs several nodes
    #[command(after_help = example("study placement --json"))]
    Placement(placement::Placements),
    /// Small against huge pages [default: bfs and pr, on kron:22 and web:22]
    #[command(after_help = example("study pages graph.tg --algorithms bfs"))]
    Pages(Chosen),
    /// Dense against sparse worklists, asynchrony, and operators that reach past a vertex
    /// [default: on kron:21, web:21 and road:21]
    #[command(after_help = example("study variants road:18"))]
    Variants(Graphs),
    /// From one thread to --threads [default: six algorithms, on kron:21 and web:21]
    #[command(after_help = example("study scaling graph.tg --report scaling.html"))]
    Scaling(Chosen),
    /// Queue depth, request size, and bandwidth over time [default: on kron:22]
    #[command(after_help = example("study device --scratch /ssd"))]
    Device(device::Device),
    /// Each engine as memory shrinks from --memory [default: bfs, pr and mis, on kron:21]
    #[command(after_help = example("study budget graph.tg --memory 1G"))]
    Budget(Chosen),
}

#[derive(Debug, Args)]
pub(super) struct Graphs {
    /// Files or generators, in place of the study's own
    #[arg(value_name = "GRAPH")]
    graphs: Vec<PathBuf>,
    #[command(flatten)]
    lab: LabArgs,
}

#[derive(Debug, Args)]
pub(super) struct Chosen {
    /// Algorithms in place of the study's own, each perhaps with options, as in 'bfs,pr --rounds 5'
    #[arg(short, long, alias = "algorithm", value_name = "LIST", value_delimiter = ',')]
    algorithms: Vec<Workload>,
    #[command(flatten)]
    on: Graphs,
}

impl Study {
    pub(super) fn execute(&self) -> Outcome {
        match self {
            Self::Tiers(it) => it.execute(),
            Self::Placement(it) => it.execute(),
            Self::Pages(it) => pages::execute(it),
            Self::Variants(it) => variants::execute(it),
            Self::Scaling(it) => scaling::execute(it),
            Self::Device(it) => it.execute(),
            Self::Budget(it) => budget::execute(it),
        }
    }
}

impl Graphs {
    fn open(&self, defaults: &[&str]) -> Outcome<Lab<'_>> {
        let defaults: Vec<PathBuf> = defaults.iter().map(PathBuf::from).collect();
        Lab::open(&self.lab, if self.graphs.is_empty() { &defaults } else { &self.graphs })
    }
}

impl Chosen {
    fn workloads(&self, defaults: &[&str]) -> Outcome<Vec<Workload>> {
        match self.algorithms.is_empty() {
            true => defaults.iter().map(|text| workload(text)).collect(),
            false => Ok(distinct(&self.algorithms)),
        }
    }
}

fn workload(text: &str) -> Outcome<Workload> {
    text.parse().map_err(Failure::Usage)
}

/// Makes `page` that of the study `name`.
fn named(name: &str, page: Page) -> Page {
    Page { head: row!("study": name).and(page.head), ..page }
}

/// Publishes the `page` of the study `name`, with the `rows` of its runs.
fn conclude(name: &str, lab: &Lab<'_>, mut page: Page, rows: &[Row]) -> Outcome {
    page.findings.push(agreement(rows));
    page.data.push(("runs", rows.to_vec()));
    lab.conclude(&named(name, page), rows)
}

/// The algorithm and the graph of a run.
fn case(row: &Row) -> String {
    format!("{} on {}", row.show("algorithm"), row.show("graph"))
}

/// The rows that have `value` under `key`.
fn having(rows: &[Row], key: &str, value: &str) -> Vec<Row> {
    rows.iter().filter(|row| row.get(key) == value).cloned().collect()
}
