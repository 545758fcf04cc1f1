//! Reading and writing every format.

mod damaged;
mod documents;
mod inputs;
mod lists;
mod matrices;
#[cfg(feature = "parquet")]
mod parquet;
mod readers;
mod round_trip;
mod saved;
mod sets;
mod tables;

use std::collections::BTreeMap;

use tiergraph_graph::{Graph, LoadOptions, Result};
use tiergraph_runtime::Runtime;

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data");

type EdgeSet = BTreeMap<(String, String), f64>;

fn options(set: impl FnOnce(&mut LoadOptions)) -> LoadOptions {
    let mut options = LoadOptions::default();
    set(&mut options);
    options
}

fn read(rt: &Runtime, bytes: impl AsRef<[u8]>) -> Result<Graph> {
    read_with(rt, bytes, &LoadOptions::default())
}

fn read_with(rt: &Runtime, bytes: impl AsRef<[u8]>, options: &LoadOptions) -> Result<Graph> {
    let file = tempfile::Builder::new().prefix("input").rand_bytes(8).tempfile().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Graph::load_with(rt, &[file.path()], options)
}

fn edges_of(rt: &Runtime, graph: &Graph) -> EdgeSet {
    let (edges, weights, ids) =
        (graph.outgoing(rt).unwrap(), graph.weights(rt).unwrap(), graph.ids(rt).unwrap());
    let mut all = EdgeSet::new();
    for from in edges.vertices() {
        assert!(edges.neighbors(from).is_sorted_by(|a, b| a < b));
        for at in edges.offsets().edges(from) {
            let ends = (ids.get(from).to_string(), ids.get(edges.targets()[at]).to_string());
            all.insert(ends, weights.map_or(1.0, |all| all.get(at)));
        }
    }
    all
}

fn simple(edges: impl IntoIterator<Item = (String, String, f64)>) -> EdgeSet {
    let mut all = EdgeSet::new();
    for (from, to, weight) in edges.into_iter().filter(|edge| edge.0 != edge.1) {
        all.entry((from, to)).and_modify(|least| *least = least.min(weight)).or_insert(weight);
    }
    all
}

/// `from>to:weight` for each edge.
fn listed(rt: &Runtime, graph: &Graph) -> String {
    let edges = edges_of(rt, graph).into_iter();
    edges.map(|((from, to), weight)| format!("{from}>{to}:{weight}")).collect::<Vec<_>>().join(" ")
}

/// The edges of a file, or what is wrong with it or with its weights.
fn outcome(bytes: impl AsRef<[u8]>, options: &LoadOptions) -> Result<String, String> {
    let rt = Runtime::with_threads(2).unwrap();
    let graph = read_with(&rt, bytes, options)
        .and_then(|graph| graph.weights(&rt).map(drop).map(|()| graph));
    graph.map(|graph| listed(&rt, &graph)).map_err(|error| {
        error.to_string().split_once("input").expect("the file is named").1[8..].to_owned()
    })
}

fn shown(bytes: impl AsRef<[u8]>) -> String {
    outcome(bytes, &LoadOptions::default()).unwrap()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    outcome(bytes, &LoadOptions::default()).unwrap_err()
}

/// The warnings about a file, one on each line.
fn warnings(bytes: impl AsRef<[u8]>, options: &LoadOptions) -> String {
    let graph = read_with(&Runtime::with_threads(1).unwrap(), bytes, options).unwrap();
    graph.origin().warnings.iter().map(|it| format!("{it}\n")).collect()
}

/// Checks every case before it fails: the edges of each input, or the start of its refusal.
fn assert_all<B: AsRef<[u8]>>(
    options: &LoadOptions,
    cases: impl IntoIterator<Item = (B, &'static str)>,
) {
    let wrong = cases.into_iter().filter_map(|(input, expected)| {
        let found = outcome(&input, options);
        let is_right =
            found.as_ref().map_or_else(|it| it.starts_with(expected), |it| it == expected);
        let start: String = String::from_utf8_lossy(input.as_ref()).chars().take(120).collect();
        (!is_right).then(|| format!("{start:?} gives {found:?}, not {expected:?}"))
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
