//! What is exported comes back as the same graph, from each format and compression.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strum::VariantNames;
use tiergraph_graph::{Format, Graph, Id, NumberType, VertexId};
use tiergraph_runtime::Runtime;

use crate::{edges_of, options, read_with};

/// The formats that this build writes.
pub(crate) fn formats() -> impl Iterator<Item = Format> {
    let all = Format::VARIANTS.iter().map(|name| name.parse().unwrap());
    all.filter(|&it: &Format| {
        it.is_written()
            && (cfg!(feature = "parquet") || it != Format::Parquet)
            && (cfg!(feature = "webgraph") || it != Format::Webgraph)
    })
}

fn assert_kept(rt: &Runtime, graph: &Graph, format: Format, suffix: &str) {
    use Format::*;
    let folder = tempfile::tempdir().unwrap();
    // Only these are not always told from their content.
    let name = match format {
        Metis | Adjlist | Pairs | Wpairs => format!("g.{format}{suffix}"),
        Graphalytics => format!("g.e{suffix}"),
        Webgraph => format!("g.graph{suffix}"),
        _ => format!("g{suffix}"),
    };
    let (path, stored) = (folder.path().join(name), folder.path().join("stored.tg"));
    let weights = graph.weights(rt).unwrap().filter(|_| format.keeps_weights());
    let (edges, ids) = (graph.outgoing(rt).unwrap(), graph.ids(rt).unwrap());
    let weight = |at: usize| weights.map_or(1.0, |all| all.get(at));
    let is_unfit = |it: f64| match format {
        Wsg | Wgbbs => it != f64::from(it as i32),
        Gr => it != f64::from(it as u32),
        Metis => it.fract() != 0.0 || !(1.0..=i32::MAX.into()).contains(&it),
        Wpairs => it != f64::from(it as f32),
        _ => false,
    };
    let is_refused = (0..graph.stats().arcs).map(weight).any(is_unfit)
        || (format == Metis && graph.stats().directed)
        || (format == Graphml
            && edges.vertices().any(|it| ids.get(it).to_string().contains('\u{1b}')))
        || (matches!(format, Graphalytics | Adjlist) && matches!(ids.get(0), Id::Name(_)));
    match graph.export(rt, &path, format) {
        Err(error) if is_refused => {
            return assert!(error.to_string().contains("cannot hold") && !path.exists());
        }
        outcome => assert!(outcome.is_ok() && !is_refused, "{format}: {outcome:?}"),
    }
    // Weights that are all huge could be floats, and the format does not say.
    let is_huge = (0..graph.stats().arcs).map(weight).all(|it| it >= 5e8);
    let options =
        options(|it| it.weight_type = (format == Gr && is_huge).then_some(NumberType::U32));
    let imported = Graph::import(rt, &[&path], &stored, &options)
        .unwrap_or_else(|error| panic!("{format}: {error}"));
    assert_eq!(imported.origin.warnings, [], "{format}");
    let back = Graph::check(rt, stored).unwrap();

    let first = VertexId::from(matches!(format, Mtx | Dimacs | Metis | Konect));
    let id = |vertex: VertexId| {
        if format.keeps_ids() { ids.get(vertex).to_string() } else { (vertex + first).to_string() }
    };
    let all =
        edges.vertices().flat_map(|from| edges.offsets().edges(from).map(move |at| (from, at)));
    let expected = all.map(|(from, at)| ((id(from), id(edges.targets()[at])), weight(at)));
    assert_eq!(edges_of(rt, &back), expected.collect(), "{format}");
    assert!(
        back.vertex_count() == graph.vertex_count() || !format.keeps_isolated_vertices(),
        "{format}"
    );
    let has_no_direction =
        matches!(format, El | Wel | Adjlist | Dimacs | Ligra | Gr | Pairs | Wpairs | Webgraph);
    assert_eq!(back.stats().directed, graph.stats().directed || has_no_direction, "{format}");
    assert_eq!((back.origin().loops_dropped, back.origin().repeats_merged), (0, 0), "{format}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn export_then_import_keeps_the_graph(
        ids in prop_oneof![
            prop::collection::vec((0..40_u64).prop_map(|id| id.to_string()), 12),
            prop::collection::vec((any::<u64>(), 0..64_u32).prop_map(|(id, shift)| (id >> shift).to_string()), 12),
            prop::collection::vec("[a-z=+@'\"#%{,;| \t\n\r\\\\\u{1b}é€-]{1,4}|NA|source|target|-5|007", 12),
        ],
        edges in prop::collection::vec((0..12_usize, 0..12_usize, 1..100_000_u32), 0..50),
        scale in prop::sample::select(&[0.0, 1.0, 1.0, -1.0, 0.25, 0.1, 1e15][..]),
        undirected: bool,
        suffix in prop::sample::select(&["", "", "", ".gz", ".zst", ".bz2", ".xz"][..]),
    ) {
        let are_names = ids.iter().any(|id| id.parse::<u64>().is_err());
        let ids: Vec<String> = ids.iter().chain([&"41".to_owned()]).map(|id| format!("\"{}\"", id.replace('"', "\"\""))).collect();
        let mut text = "from,to,weight\n".to_owned();
        for (from, to, weight) in edges.into_iter().chain([(12, 0, 1)]) {
            let weight = if scale == 0.0 { String::new() } else { (f64::from(weight) * scale).to_string() };
            text += &format!("{},{},{weight}\n", ids[from], ids[to]);
        }
        let rt = Runtime::with_threads(2).unwrap();
        let graph = read_with(&rt, text, &options(|it| (it.undirected, it.text_ids) = (undirected, are_names))).unwrap();
        formats().for_each(|format| assert_kept(&rt, &graph, format, suffix));
    }
}

#[test]
fn graphs_of_many_blocks_are_kept_too() {
    let rt = Runtime::with_threads(3).unwrap();
    for name in ["kron:13", "rmat:12"] {
        let graph = Graph::load(&rt, name).unwrap();
        formats().for_each(|format| assert_kept(&rt, &graph, format, ""));
    }
}
