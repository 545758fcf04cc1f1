//! The kinds of algorithm, on graphs of low and of high diameter.

use tiergraph_cli::failure::Outcome;
use tiergraph_planner::EngineName;

use super::inputs::{Graphs, workload};
use super::papers::GALOIS;
use super::results::{conclude, having};
use super::verdict::{Gain, beside, of_all};
use crate::page::{Finding, Plot, Row, Section, Table, groups, listed, row, times};

/// The paper's synthetic graphs have diameters below 10, and its crawls 498 and more.
const HIGH_DIAMETER: usize = 100;
const COLUMNS: [&str; 7] =
    ["graph", "diameter", "variant", "status", "median_seconds", "spread_share", "kind"];

/// Each algorithm's variants, and what kind of algorithm each is.
const VARIANTS: [(&str, [(&str, &str); 3]); 3] = [
    (
        "bfs",
        [
            ("direction-optimizing", "rounds; dense worklists once they are large"),
            ("sparse-push", "rounds; sparse worklists"),
            ("asynchronous", "no rounds; a sparse worklist"),
        ],
    ),
    (
        "cc",
        [
            ("label-propagation", "rounds; a vertex operator"),
            ("shortcutting", "rounds; an operator that jumps along labels"),
            ("union-find", "one pass; an operator that reaches any vertex"),
        ],
    ),
    (
        "sssp",
        [
            ("dense", "rounds; dense worklists"),
            ("program", "rounds by bucket; a vertex program"),
            ("delta-stepping", "no rounds within a bucket; a sparse worklist"),
        ],
    ),
];

/// The paper found that `winner` beats `loser`, on graphs of high diameter or else of low.
struct Claim {
    algorithm: &'static str,
    is_deep: bool,
    winner: &'static str,
    loser: &'static str,
    found: &'static str,
}

const CLAIMS: [Claim; 4] = [
    Claim {
        algorithm: "sssp",
        is_deep: true,
        winner: "delta-stepping",
        loser: "dense",
        found: "Asynchronous delta-stepping was far faster than rounds over dense worklists.",
    },
    Claim {
        algorithm: "cc",
        is_deep: true,
        winner: "shortcutting",
        loser: "label-propagation",
        found: "On web crawls, shortcutting was far faster than plain label propagation.",
    },
    Claim {
        algorithm: "bfs",
        is_deep: true,
        winner: "sparse-push",
        loser: "direction-optimizing",
        found: "On web crawls, pushing from sparse worklists beat direction optimization over \
            dense ones.",
    },
    Claim {
        algorithm: "bfs",
        is_deep: false,
        winner: "direction-optimizing",
        loser: "sparse-push",
        found: "On an R-MAT graph of diameter 7, direction optimization did well.",
    },
];

pub(super) fn execute(args: &Graphs) -> Outcome {
    let workloads = VARIANTS.iter().map(|it| workload(it.0)).collect::<Outcome<Vec<_>>>()?;
    let (lab, mut jobs) = (args.open(&["kron:21", "web:21", "road:21"])?, Vec::new());
    for (workload, (_, variants)) in workloads.iter().zip(VARIANTS) {
        for graph in &lab.graphs {
            let job = |(name, _): (&str, &str)| {
                let job = lab.job(graph, workload, EngineName::MEMORY);
                job.labelled(row!("diameter": graph.stats.diameter)).varying("variant", name)
            };
            jobs.extend(variants.map(job));
        }
    }
    let kinds = VARIANTS.iter().flat_map(|it| it.1.repeat(lab.graphs.len()));
    let rows: Vec<Row> = lab
        .run(&jobs)
        .into_iter()
        .zip(kinds)
        .map(|(row, it)| row.and(row!("kind": it.1)))
        .collect();
    let mut page = lab.page("Kinds of algorithm, on low and high diameter".to_owned(), &rows);
    for (heading, rows) in groups(&rows, |row| row.show("algorithm")) {
        let plot = Plot::times(&rows, |it| it.show("graph"), "variant");
        page.sections.push(Section {
            heading,
            plots: vec![plot],
            table: Table::new(&rows, &COLUMNS),
        });
    }
    page.notes
        .push(format!("A diameter is a lower bound, and counts as high from {HIGH_DIAMETER} on."));
    page.findings = CLAIMS.iter().map(|claim| claim.finding(&rows)).collect();
    conclude("variants", &lab, page, &rows)
}

impl Claim {
    fn finding(&self, rows: &[Row]) -> Finding {
        let Self { algorithm, is_deep, winner, loser, found } = *self;
        let of = |variant: &str| having(&having(rows, "algorithm", algorithm), "variant", variant);
        let gain = |(loser, winner): (Row, Row)| {
            let applies = (winner.figure("diameter")? >= HIGH_DIAMETER as f64) == is_deep;
            let gain = Gain::of(&loser, &winner).filter(|_| applies)?;
            Some((
                format!("{} as long on {}", times(gain.ratio), winner.show("graph")),
                gain.is_slower(),
            ))
        };
        let (parts, verdicts): (Vec<String>, Vec<_>) =
            of(loser).into_iter().zip(of(winner)).filter_map(gain).unzip();
        let diameter = if is_deep { "high" } else { "low" };
        let text = format!(
            "At {diameter} diameter, {algorithm} by {loser} takes {} as by {winner}.",
            listed(&parts)
        );
        beside(
            GALOIS.at("Figure 7", found),
            (!parts.is_empty()).then(|| (text, of_all(&verdicts))),
            &format!(
                "No graph of {diameter} diameter has times for {algorithm} by both \
                 {winner} and {loser}."
            ),
        )
    }
}
