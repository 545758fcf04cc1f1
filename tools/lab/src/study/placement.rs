//! The time to write an array that is local, interleaved or blocked, as it grows.

use std::path::Path;

use clap::Args;
use tiergraph_alloc::{Affinity, HUGE_PAGE, Medium, MemoryOptions, Node, Placement, Topology};
use tiergraph_cli::failure::Outcome;
use tiergraph_cli::progress::Steps;

use super::access::{ArrayArgs, Pattern};
use super::papers::GALOIS;
use super::results::{having, named};
use super::verdict::{Gain, beside};
use crate::page::{Citation, Finding, Page, Plot, Row, Section, Table, row, times};
use crate::trial::{Status, times_row};

const PLACEMENTS: [Placement; 3] = [Placement::Local, Placement::Interleaved, Placement::Blocked];
/// The array doubles this often.
const DOUBLINGS: u32 = 3;
/// The paper's largest array over the DRAM of one socket.
const OUTGROWN: f64 = 320.0 / 192.0;
/// The most of the free memory that is taken.
const MOST_TAKEN: f64 = 0.7;

const SPREAD: Citation = GALOIS.at(
    "Figure 4b",
    "With threads on both sockets, interleaved took about twice as long as blocked in memory mode, \
     and about as long in DRAM.",
);
const LOCAL: Citation = GALOIS.at(
    "Figure 4a",
    "In memory mode, a local array of 320 GB took 5.6 times as long to write as one of 160 GB, since \
     it outgrew the 192 GB of DRAM in front of its socket.",
);

#[derive(Debug, Args)]
pub(crate) struct Placements {
    #[command(flatten)]
    array: ArrayArgs,
}

impl Placements {
    pub(super) fn execute(&self) -> Outcome {
        self.array.publish.check(&[] as &[&Path])?;
        let topology = Topology::detect();
        let threads = self.array.threads.map_or(topology.parallelism(), |it| it.get().into());
        let affinities = topology.affinities(threads, true);
        let is_used = |node: &&Node| {
            node.bytes > 0 && affinities.iter().any(|affinity| affinity.node == node.id)
        };
        let nodes: Vec<&Node> = topology.nodes().iter().filter(is_used).collect();
        let mut page = Page::measured_here("Placement of a growing array".to_owned());
        let rows = if nodes.len() > 1 { self.measure_all(&nodes, &affinities) } else { Vec::new() };
        if !rows.is_empty() {
            let along = [("array_bytes", "array"), ("write_bytes_per_second", "bandwidth")];
            let plots =
                vec![Plot::lines("Writing, each thread its own block", &rows, along, "placement")];
            let keys = [
                "array_bytes",
                "placement",
                "status",
                "policy",
                "median_seconds",
                "spread_share",
                along[1].0,
            ];
            let heading = format!("{threads} threads on {} nodes", nodes.len());
            page.sections.push(Section { heading, plots, table: Table::new(&rows, &keys) });
            page.notes.push(
                "Each time is the median of its trials, after every page has been touched."
                    .to_owned(),
            );
        }
        (page.findings, page.data) = (findings(&rows, &nodes), vec![("placements", rows)]);
        self.array.publish.publish(&named("placement", page))
    }

    fn measure_all(&self, nodes: &[&Node], affinities: &[Affinity]) -> Vec<Row> {
        let near = if nodes[0].cache_bytes > 0 { nodes[0].cache_bytes } else { nodes[0].bytes };
        let free: u64 = nodes.iter().map(|node| node.free_bytes).sum();
        let most = self.array.bytes((OUTGROWN * near as f64).min(MOST_TAKEN * free as f64) as u64);
        let sizes = (0..=DOUBLINGS).rev().map(|halvings| most >> halvings);
        let sizes: Vec<u64> = sizes.filter(|&bytes| bytes >= HUGE_PAGE as u64).collect();
        let steps = Steps::new(sizes.len() * PLACEMENTS.len());
        let measure = |bytes: u64, placement: Placement| {
            let labels = row!("array_bytes": bytes, "placement": placement.to_string());
            steps.begin(&format!("{}, {placement}", labels.show("array_bytes")));
            labels.and(
                self.measure(bytes, placement, affinities).unwrap_or_else(|status| status.row()),
            )
        };
        sizes.into_iter().flat_map(|bytes| PLACEMENTS.map(|it| measure(bytes, it))).collect()
    }

    fn measure(
        &self,
        bytes: u64,
        placement: Placement,
        affinities: &[Affinity],
    ) -> Result<Row, Status> {
        let mut options = MemoryOptions::default();
        options.placement = placement;
        let (mut array, memory) = self.array.array(options, bytes, affinities)?;
        let times = times_row(
            &self.array.trials(|| Pattern::SequentialWrite.time(affinities, &mut array))?,
        );
        let rate = times.figure("median_seconds").map(|seconds| bytes as f64 / seconds);
        Ok(row!("status": "ok", "policy": memory.census().policy, "write_bytes_per_second": rate)
            .and(times))
    }
}

fn findings(rows: &[Row], nodes: &[&Node]) -> Vec<Finding> {
    if rows.is_empty() {
        let lack = "The threads have only one node here, where all placements are the same. Nothing \
                    was measured, and nothing is concluded.";
        return vec![
            beside(SPREAD, None, lack),
            beside(LOCAL, None, "This needs several nodes too."),
        ];
    }
    let [local, interleaved, blocked] =
        PLACEMENTS.map(|it| having(rows, "placement", &it.to_string()));
    let is_memory_mode = nodes[0].medium == Medium::MemoryMode;
    let spread = interleaved.iter().zip(&blocked).rev().find_map(|(interleaved, blocked)| {
        let (gain, size) = (Gain::of(interleaved, blocked)?, blocked.show("array_bytes"));
        let text =
            format!("At {size}, interleaved takes {} as long as blocked.", times(gain.ratio));
        Some((text, if is_memory_mode { gain.is_slower() } else { gain.is_flat() }))
    });
    let fits = |row: &Row| row.figure("array_bytes") <= Some(nodes[0].cache_bytes as f64);
    let outgrown =
        local.windows(2).find(|pair| is_memory_mode && fits(&pair[0]) && !fits(&pair[1]));
    let outgrown = outgrown.and_then(|pair| {
        let (gain, [small, large]) =
            (Gain::of(&pair[1], &pair[0])?, [0, 1].map(|it| pair[it].show("array_bytes")));
        let text = format!(
            "A local array of {large} takes {} as long as one of {small}.",
            times(gain.ratio)
        );
        Some((text, gain.beyond(2.0).is_slower()))
    });
    vec![
        beside(SPREAD, spread, "No size could be measured both interleaved and blocked."),
        beside(
            LOCAL,
            outgrown,
            "No local array outgrew the cache of a node in memory mode, so nothing is \
             concluded about that.",
        ),
    ]
}
