//! `study`: the papers' experiments, run again on this machine. None changes a setting of it.

mod access;
mod budget;
mod device;
mod inputs;
mod pages;
pub(super) mod papers;
mod placement;
mod results;
mod scaling;
mod tiers;
mod variants;
mod verdict;

use clap::Subcommand;
use tiergraph_cli::commands::example;
use tiergraph_cli::failure::Outcome;

use self::inputs::{Chosen, Graphs};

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
