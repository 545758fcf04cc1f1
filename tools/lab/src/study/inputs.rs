//! The graphs and the algorithms that a study runs on.

use std::path::PathBuf;

use clap::Args;
use tiergraph_cli::failure::{Failure, Outcome};

use crate::page::distinct;
use crate::trial::{Lab, LabArgs, Workload};

#[derive(Debug, Args)]
pub(crate) struct Graphs {
    /// Files or generators, in place of the study's own
    #[arg(value_name = "GRAPH")]
    graphs: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) lab: LabArgs,
}

#[derive(Debug, Args)]
pub(crate) struct Chosen {
    /// Algorithms in place of the study's own, each perhaps with options, as in 'bfs,pr --rounds 5'
    #[arg(short, long, alias = "algorithm", value_name = "LIST", value_delimiter = ',')]
    algorithms: Vec<Workload>,
    #[command(flatten)]
    pub(super) on: Graphs,
}

impl Graphs {
    pub(super) fn open(&self, defaults: &[&str]) -> Outcome<Lab<'_>> {
        let defaults: Vec<PathBuf> = defaults.iter().map(PathBuf::from).collect();
        Lab::open(&self.lab, if self.graphs.is_empty() { &defaults } else { &self.graphs })
    }
}

impl Chosen {
    pub(super) fn workloads(&self, defaults: &[&str]) -> Outcome<Vec<Workload>> {
        match self.algorithms.is_empty() {
            true => defaults.iter().map(|text| workload(text)).collect(),
            false => Ok(distinct(&self.algorithms)),
        }
    }
}

pub(super) fn workload(text: &str) -> Outcome<Workload> {
    text.parse().map_err(Failure::Usage)
}
