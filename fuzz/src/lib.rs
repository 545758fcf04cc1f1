//! What the fuzz targets share. Any input must be refused, or give a simple graph.

mod stored;

use std::fs;
use std::num::NonZero;
use std::panic;
use std::path::Path;

use tempfile::TempDir;
use tiergraph_graph::{Format, Graph, LoadOptions, NumberType, is_panic_caught};
use tiergraph_runtime::{Runtime, RuntimeOptions};

pub use self::stored::stored;

/// Bytes that a graph may take, since a few bytes may declare billions of isolated vertices.
const ROOM: u64 = 6 << 20;
/// What separates the files of a set.
const BETWEEN_FILES: u8 = 0x1c;

thread_local! {
    static PLACE: (Runtime, TempDir) = (runtime(), tempfile::tempdir().unwrap());
}

fn runtime() -> Runtime {
    const ANY: u64 = 1 << 32;
    let start = |limit: u64| {
        let mut options = RuntimeOptions::default();
        (options.threads, options.memory.limit) = (NonZero::new(1), Some(limit));
        Runtime::new(&options).unwrap()
    };
    // The fuzzer's hook aborts, which is right only for a panic that does not become an error.
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !is_panic_caught() {
            abort(panic);
        }
    }));
    let in_use = ANY - start(ANY).memory().room();
    start(in_use + ROOM)
}

/// Reads `data` as one file. Its first byte chooses the options, and perhaps one of `formats`.
pub fn one_file(data: &[u8], formats: &[Format]) {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let (mut options, is_set) = (LoadOptions::default(), |bit: u8| choice >> bit & 1 == 1);
    options.format = is_set(0).then(|| formats[usize::from(choice >> 4) % formats.len()]);
    (options.undirected, options.no_weights) = (is_set(1), is_set(2));
    match choice >> 4 {
        _ if !is_set(3) => {}
        0 => options.columns = vec!["3".to_owned(), "a".to_owned(), "1".to_owned()],
        1 => options.weight_column = Some("w".to_owned()),
        2 => options.separator = Some(b','),
        3 | 4 => options.header = Some(is_set(4)),
        5 | 6 => options.decimal_comma = Some(is_set(4)),
        7 => options.comments = Some("a".to_owned()),
        8 => options.encoding = Some("shift_jis".to_owned()),
        9 => options.no_quotes = true,
        10 => options.text_ids = true,
        11 => options.skip_lines = 2,
        12 => options.bipartite = true,
        13 => options.weight_type = Some(NumberType::F32),
        _ => options.partial = true,
    }
    PLACE.with(|(rt, folder)| {
        let path = folder.path().join("g");
        fs::write(&path, bytes).unwrap();
        check(rt, &path, &options);
    });
}

/// Cuts `data` into the files `names`, and reads the first.
pub fn set(data: &[u8], names: &[&str]) {
    let mut parts = data.splitn(names.len(), |&byte| byte == BETWEEN_FILES);
    PLACE.with(|(rt, folder)| {
        for name in names {
            fs::write(folder.path().join(name), parts.next().unwrap_or_default()).unwrap();
        }
        check(rt, &folder.path().join(names[0]), &LoadOptions::default());
    });
}

fn check(rt: &Runtime, path: &Path, options: &LoadOptions) {
    let Ok(graph) = Graph::load_with(rt, &[path], options) else { return };
    let (Ok(edges), Ok(ids)) = (graph.outgoing(rt), graph.ids(rt)) else { return };
    for vertex in edges.vertices().take(1 << 10) {
        let neighbors = edges.neighbors(vertex);
        assert!(neighbors.is_sorted_by(|a, b| a < b) && !neighbors.contains(&vertex));
        assert!(neighbors.iter().all(|&it| (it as usize) < graph.vertex_count()));
        assert!(vertex == 0 || ids.get(vertex - 1) < ids.get(vertex));
    }
    if let Ok(Some(weights)) = graph.weights(rt) {
        assert!((0..graph.stats().arcs).all(|at| weights.get(at) > f64::NEG_INFINITY));
    }
}
