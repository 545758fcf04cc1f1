//! Stored graphs whose checksums are always right, so that only validation stands in the way.

use std::fs;

use tiergraph_graph::{Graph, LoadOptions, Residence, Result, VertexId};
use tiergraph_outofcore::{Along, Engine, EngineExt, EngineKind, EngineOptions};
use tiergraph_runtime::Runtime;

use crate::PLACE;

/// Valid files, to which an input is a list of changes.
const BASES: [&[u8]; 3] = [
    include_bytes!("../../graph/tests/data/version-1.tg"),
    include_bytes!("../../graph/tests/data/version-1-wide.tg"),
    include_bytes!("../../graph/tests/data/version-1-undirected.tg"),
];
/// The header and each section of those start a page, and are less than 512 bytes long.
const PAGE: usize = 4096;

/// The first byte of `data` chooses a file and the options. Each three more change one byte.
pub fn stored(data: &[u8]) {
    let Some((&choice, changes)) = data.split_first() else { return };
    let mut file = BASES[usize::from(choice >> 4) % BASES.len()].to_vec();
    for &[page, place, value] in changes.as_chunks().0 {
        let at = usize::from(page % 8) * PAGE + usize::from(page >> 7) * 256 + usize::from(place);
        file.get_mut(at).into_iter().for_each(|byte| *byte = value);
    }
    seal(&mut file);
    let mut options = LoadOptions::default();
    options.residence = if choice & 1 == 1 { Residence::Mapped } else { Residence::Auto };
    (options.undirected, options.no_weights) = (choice & 2 != 0, choice & 4 != 0);
    PLACE.with(|(rt, folder)| {
        let path = folder.path().join("g.tg");
        fs::write(&path, &file).unwrap();
        let is_sound = Graph::check(rt, &path).is_ok();
        let Ok(graph) = Graph::load_with(rt, &[&path], &options) else { return };
        let (loaded, scanned) = (load(rt, &graph), scan(rt, &graph));
        assert!(!is_sound || loaded.is_ok(), "{loaded:?}");
        if let (Ok(loaded), Ok(scanned)) = (loaded, scanned) {
            assert_eq!(loaded, scanned);
        }
    });
}

fn seal(file: &mut [u8]) {
    let number = |file: &[u8], at: usize| usize::from_le_bytes(*file[at..].first_chunk().unwrap());
    for entry in (112..PAGE).step_by(24).take(file[36].into()) {
        let (start, bytes) = (number(file, entry + 8), number(file, entry + 16));
        let checksum = crc32fast::hash(file.get(start..start.saturating_add(bytes)).unwrap_or(&[]));
        file[entry + 4..][..4].copy_from_slice(&checksum.to_le_bytes());
    }
    let checksum = crc32fast::hash(&file[16..PAGE]);
    file[12..16].copy_from_slice(&checksum.to_le_bytes());
}

/// The incoming edges, once every part has loaded and proved to be that of a simple graph.
fn load(rt: &Runtime, graph: &Graph) -> Result<Vec<(VertexId, VertexId)>> {
    let (outgoing, incoming) = (graph.outgoing(rt)?, graph.incoming(rt)?);
    let (weights, ids, mut edges) = (graph.weights(rt)?, graph.ids(rt)?, Vec::new());
    for vertex in outgoing.vertices() {
        let list = incoming.neighbors(vertex);
        assert!(list.is_sorted_by(|a, b| a < b) && !list.contains(&vertex));
        assert!(list.iter().all(|&source| outgoing.neighbors(source).contains(&vertex)));
        assert!(outgoing.degree(vertex) <= graph.stats().max_degree);
        edges.extend(list.iter().map(|&source| (vertex, source)));
        drop(ids.get(vertex).to_string());
    }
    assert!(weights.is_none_or(|all| (0..edges.len()).all(|at| all.get(at) > f64::NEG_INFINITY)));
    Ok(edges)
}

/// The same, as the out-of-core engines read them.
fn scan(rt: &Runtime, graph: &Graph) -> Result<Vec<(VertexId, VertexId)>> {
    let engine = Engine::new(rt, graph, &EngineOptions::of(EngineKind::Paged))?;
    let (mut scan, mut edges) = (engine.scan(Along::Incoming)?.unwrap(), Vec::new());
    while let Some(batch) = scan.advance()? {
        edges.extend(batch.sources().iter().copied().zip(batch.targets().iter().copied()));
    }
    Ok(edges)
}
