//! The bandwidth and the latency of each tier, from the CPUs of each node.

mod keys;
mod page;

use std::path::Path;

use clap::Args;
use tiergraph_alloc::{Affinity, Medium, MemoryOptions, Node, Tier, Topology};
use tiergraph_cli::failure::{Failure, Outcome};
use tiergraph_cli::progress::Steps;
use tiergraph_cli::text::memory::chief_medium;

use self::keys::{LATENCY, PATTERNS, key, way};
use super::access::{ArrayArgs, latency};
use super::results::named;
use crate::page::{Row, row};
use crate::trial::{Place, PlaceArgs, Status, median};

/// The array outgrows every cache: it has this much, and this much for each thread.
const LEAST_BYTES: [u64; 2] = [1 << 30, 64 << 20];

#[derive(Debug, Args)]
pub(crate) struct Tiers {
    #[command(flatten)]
    tiers: PlaceArgs,
    /// Confirm that a /dev/daxN.M that is named may be written, which destroys what it holds
    #[arg(long)]
    overwrite_device: bool,
    #[command(flatten)]
    array: ArrayArgs,
}

impl Tiers {
    pub(super) fn execute(&self) -> Outcome {
        self.array.publish.check(&[] as &[&Path])?;
        let topology = Topology::detect();
        let (tiers, affinities) =
            (self.places(&topology)?, topology.affinities(topology.parallelism(), true));
        let groups: Vec<&[Affinity]> = affinities.chunk_by(|a, b| a.node == b.node).collect();
        let (steps, mut rows) = (Steps::new(groups.len() * tiers.len()), Vec::new());
        for threads in groups {
            let threads = &threads[..self
                .array
                .threads
                .map_or(threads.len(), |it| threads.len().min(it.get().into()))];
            for (tier, refusal) in &tiers {
                let from = threads[0].node;
                let labels = row!("from": format!("node {from}"), "tier": tier.to_string(),
                                  "distance": distance(&topology, from, tier), "threads": threads.len());
                steps.begin(&way(&labels));
                let figures = refusal.clone().map_or_else(|| self.measure(tier, threads), Err);
                rows.push(labels.and(figures.unwrap_or_else(|status| status.row())));
            }
        }
        drop(steps);
        self.array.publish.publish(&named("tiers", page::page(&rows)))?;
        let lack =
            || Failure::Run(format!("no tier could be measured: {}", rows[0].show("reason")));
        rows.iter().any(Row::is_good).then_some(()).ok_or_else(lack)
    }

    /// The tiers that are named; or else each node by itself, and what else the machine has.
    fn places(&self, topology: &Topology) -> Outcome<Vec<(Tier, Option<Status>)>> {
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
            (refusal, Place::Memory(tier)) => Some((tier, refusal)),
            _ => None,
        };
        Ok(named
            .iter()
            .cloned()
            .chain(here.filter(|_| named.is_empty()))
            .filter_map(tier)
            .collect())
    }

    fn measure(&self, tier: &Tier, threads: &[Affinity]) -> Result<Row, Status> {
        let mut options = MemoryOptions::default();
        (options.state_on, options.overwrite_device) = (tier.clone(), self.overwrite_device);
        let bytes = self.array.bytes(LEAST_BYTES[0].max(LEAST_BYTES[1] * threads.len() as u64));
        let (mut array, memory) = self.array.array(options, bytes, threads)?;
        let medium = chief_medium(&memory.census().state);
        let mut row = row!("status": "ok", "medium": medium, "array_bytes": bytes);
        for pattern in PATTERNS {
            let seconds = median(self.array.trials(|| pattern.time(threads, &mut array))?);
            row.set(&key(pattern), bytes as f64 / seconds);
        }
        row.set(LATENCY, 1e9 * median(self.array.trials(|| latency(&threads[0], &mut array))?));
        Ok(row)
    }
}

fn distance(topology: &Topology, from: usize, tier: &Tier) -> Option<&'static str> {
    let is_tier = |node: &&Node| *tier == Tier::Nodes(vec![node.id]) && node.medium != Medium::Far;
    topology.nodes().iter().find(is_tier).map(|it| if it.id == from { "local" } else { "remote" })
}
