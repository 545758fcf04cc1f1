//! The bandwidth and the latency of each tier, from the CPUs of each node.

mod page;

use std::path::Path;

use clap::Args;
use tiergraph_alloc::{Medium, MemoryOptions, Node, Seat, Tier, Topology};

use super::crew::{CrewArgs, Pattern, latency};
use super::named;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::lab::{Mark, Place, PlaceArgs, median};
use crate::cli::page::{Row, row};
use crate::cli::progress::Steps;
use crate::cli::whereabouts::chief_medium;

/// The array outgrows every cache: it has this much, and this much for each thread.
const LEAST_BYTES: [u64; 2] = [1 << 30, 64 << 20];
const PATTERNS: [Pattern; 4] =
    [Pattern::SequentialRead, Pattern::RandomRead, Pattern::SequentialWrite, Pattern::RandomWrite];
const LATENCY: &str = "latency_ns";

#[derive(Debug, Args)]
pub(crate) struct Tiers {
    #[command(flatten)]
    tiers: PlaceArgs,
    /// Confirm that a /dev/daxN.M that is named may be written, which destroys what it holds
    #[arg(long)]
    overwrite_device: bool,
    #[command(flatten)]
    crew: CrewArgs,
}

fn key(pattern: Pattern) -> String {
    format!("{pattern}_bytes_per_second")
}

impl Tiers {
    pub(super) fn execute(&self) -> Outcome {
        self.crew.publish.check(&[] as &[&Path])?;
        let topology = Topology::detect();
        let (tiers, seats) =
            (self.places(&topology)?, topology.seats(topology.parallelism(), true));
        let crews: Vec<&[Seat]> = seats.chunk_by(|a, b| a.node == b.node).collect();
        let (steps, mut rows) = (Steps::new(crews.len() * tiers.len()), Vec::new());
        for crew in crews {
            let crew =
                &crew[..self.crew.threads.map_or(crew.len(), |it| crew.len().min(it.get().into()))];
            for (tier, obstacle) in &tiers {
                let from = crew[0].node;
                let labels = row!("from": format!("node {from}"), "tier": tier.to_string(),
                                  "distance": distance(&topology, from, tier), "threads": crew.len());
                steps.begin(&way(&labels));
                let figures = obstacle.clone().map_or_else(|| self.measure(tier, crew), Err);
                rows.push(labels.and(figures.unwrap_or_else(|mark| mark.row())));
            }
        }
        drop(steps);
        self.crew.publish.publish(&named("tiers", page::page(&rows)))?;
        let lack =
            || Failure::Run(format!("no tier could be measured: {}", rows[0].show("reason")));
        rows.iter().any(Row::is_good).then_some(()).ok_or_else(lack)
    }

    /// The tiers that are named; or else each node by itself, and what else the machine has.
    fn places(&self, topology: &Topology) -> Outcome<Vec<(Tier, Option<Mark>)>> {
        let named = self.tiers.named(&Tier::Auto);
        if named.contains(&Place::Storage) {
            return Err(Failure::Usage(
                "storage is no tier of memory; use `study device`".to_owned(),
            ));
        }
        let nodes = topology.nodes().iter().filter(|node| node.bytes > 0);
        let others = Place::all_here().into_iter();
        let others =
            others.filter(|it| matches!(it, Place::Memory(Tier::Folder(_) | Tier::Device(_))));
        let here = nodes.map(|node| Place::Memory(Tier::Nodes(vec![node.id]))).chain(others);
        let tier = |place: Place| match (place.guard().filter(|_| named.is_empty()), place) {
            (obstacle, Place::Memory(tier)) => Some((tier, obstacle)),
            _ => None,
        };
        Ok(named
            .iter()
            .cloned()
            .chain(here.filter(|_| named.is_empty()))
            .filter_map(tier)
            .collect())
    }

    fn measure(&self, tier: &Tier, crew: &[Seat]) -> Result<Row, Mark> {
        let mut options = MemoryOptions::default();
        (options.state_on, options.overwrite_device) = (tier.clone(), self.overwrite_device);
        let bytes = self.crew.bytes(LEAST_BYTES[0].max(LEAST_BYTES[1] * crew.len() as u64));
        let (mut array, memory) = self.crew.array(options, bytes, crew)?;
        let medium = chief_medium(&memory.census().state);
        let mut row = row!("status": "ok", "medium": medium, "array_bytes": bytes);
        for pattern in PATTERNS {
            let seconds = median(self.crew.trials(|| pattern.time(crew, &mut array))?);
            row.set(&key(pattern), bytes as f64 / seconds);
        }
        row.set(LATENCY, 1e9 * median(self.crew.trials(|| latency(&crew[0], &mut array))?));
        Ok(row)
    }
}

fn distance(topology: &Topology, from: usize, tier: &Tier) -> Option<&'static str> {
    let is_tier = |node: &&Node| *tier == Tier::Nodes(vec![node.id]) && node.medium != Medium::Far;
    topology.nodes().iter().find(is_tier).map(|it| if it.id == from { "local" } else { "remote" })
}

fn way(row: &Row) -> String {
    format!("{} from {}", row.show("tier"), row.show("from"))
}
