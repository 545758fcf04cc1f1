//! However little room there is, the bytes are those of an import in memory.

use std::fs;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::Random;

fn assert_same_bytes(threads: usize, room: usize, input: &Path, options: &LoadOptions) {
    let (rt, folder) = (Runtime::with_threads(threads).unwrap(), tempfile::tempdir().unwrap());
    let [whole, spilled] = ["whole", "spilled"].map(|name| folder.path().join(name));
    let graph = Graph::load_with(&rt, &[input], options).unwrap();
    graph.store(&rt, &whole).unwrap();
    let imported =
        import_within(&rt, room, &reading(&rt, &[input], options), &spilled, options).unwrap();
    assert_eq!((&imported.stats, &imported.origin), (graph.stats(), graph.origin()));
    let are_same = || fs::read(&whole).unwrap() == fs::read(&spilled).unwrap();
    assert!(are_same());
    assert!(imported.scratch_bytes > 0 || graph.stats().arcs * 8 < room);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);

    import_within(
        &rt,
        room,
        &reading(&rt, &[&whole], &Default::default()),
        &spilled,
        &Default::default(),
    )
    .unwrap();
    assert!(are_same(), "a copy");
    graph.reordered(&rt).unwrap().store(&rt, &whole).unwrap();
    reorder_within(&rt, room, &reading(&rt, &[input], options), &spilled, options).unwrap();
    assert!(are_same(), "reordered");
    Graph::check(&rt, &spilled).unwrap();
}

#[test]
fn generators_stream() {
    for name in
        ["kron:15", "rmat:13", "urand:9", "road:19", "web:14", "kron:0", "crawl:1", "road:1"]
    {
        for no_weights in [false, true] {
            assert_same_bytes(
                3,
                1 << 20,
                Path::new(name),
                &LoadOptions { no_weights, ..Default::default() },
            );
        }
    }
}

#[test]
fn too_many_vertices_for_the_room_are_refused() {
    let (rt, file) = (Runtime::with_threads(1).unwrap(), tempfile::NamedTempFile::new().unwrap());
    let refused = import_within(
        &rt,
        4096,
        &reading(&rt, &[Path::new("road:20")], &Default::default()),
        file.path(),
        &Default::default(),
    );
    assert!(
        refused.unwrap_err().to_string().contains("importing 1048576 vertices needs `memory = ")
    );
}

#[test]
fn entries_events_sides_and_labels_stream() {
    let mut random = Random::new(1, 0);
    let mut rows = |weights: [&str; 2]| -> String {
        let row = |at: usize| {
            format!("{} {} {}\n", 1 + random.below(300), 1 + random.below(300), weights[at % 2])
        };
        (0..30_000).map(row).collect()
    };
    let (banner, file) =
        ("%%MatrixMarket matrix coordinate real", tempfile::NamedTempFile::new().unwrap());
    let labels: String = (1..=300).map(|it| format!("{it} v{}\n", 7 * it % 301)).collect();
    for text in [
        format!("{banner} general\n300 300 30000\n{}", rows(["0.5", "2"])),
        format!("{banner} symmetric\n300 300 30000\n{}", rows(["1", "2"])),
        format!("{banner} general\n300 900 30000\n{}", rows(["1", "inf"])),
        format!("% sym dynamic\n{}", rows(["+1", "-1"])),
        format!("*Vertices 300\n{labels}*Edges\n{}*Arcs\n1 2\n", rows(["1", "2"])),
    ] {
        fs::write(&file, text).unwrap();
        assert_same_bytes(3, 1 << 17, file.path(), &LoadOptions::default());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(9), ..ProptestConfig::default() })]

    #[test]
    fn any_ids_and_weights_are_mapped_on_storage(
        (seed, vertices, edges) in (any::<u64>(), 1..3000_u64, 1..6000_u64),
        (ids, weights, undirected, no_weights) in (0..7, 0..6, any::<bool>(), prop::bool::weighted(0.2)),
        (threads, room) in (1..5_usize, 13..20_u32),
    ) {
        let (mut random, mut text) = (Random::new(seed, 0), "from to weight\n".to_owned());
        for edge in 0..edges {
            let [source, target] = [(); 2].map(|()| match (ids, random.below(vertices)) {
                (1, id) => (3 * id + 5).to_string(),
                (2, id) => Random::new(0, id).bits().to_string(),
                (3, id) => (id + (1 << 40)).to_string(),
                (4, id) => format!("http://example.org/{}/{}", id % 3, id / 3),
                (5, id) if edge > edges / 2 && id % 50 == 0 => format!("n{id}"),
                (6, _) => (edge + random.below(2)).to_string(),
                (_, id) => id.to_string(),
            });
            let weight = match (weights, random.bits()) {
                (1, bits) => (bits % 70_000).to_string(),
                (2, bits) => bits.to_string(),
                (3, bits) => ((bits % 999) as f64 / 4.0 - 9.0).to_string(),
                (4, bits) if bits % 500 == 0 => "0.1".to_owned(),
                (5, bits) => if source == target { "0.5".to_owned() } else { (bits % 9).to_string() },
                _ => String::new(),
            };
            text += &format!("{source} {target} {weight}\n");
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, text).unwrap();
        let options = LoadOptions { undirected, no_weights, ..Default::default() };
        assert_same_bytes(threads, 1 << room, file.path(), &options);
        if undirected {
            // A stored graph that is directed gives the same as its text.
            let (rt, stored) = (Runtime::with_threads(1).unwrap(), tempfile::NamedTempFile::new().unwrap());
            Graph::load(&rt, file.path()).unwrap().store(&rt, stored.path()).unwrap();
            assert_same_bytes(threads, 1 << room, stored.path(), &options);
            let contents = |path: &Path| {
                let graph = Graph::load_with(&rt, &[path], &options).unwrap();
                let (edges, weights) = (graph.outgoing(&rt).unwrap(), graph.weights(&rt).unwrap());
                let edge = |at: usize| (edges.targets()[at], weights.map(|all| all.get(at)));
                let (last, origin) = (graph.vertex_count() as crate::VertexId - 1, graph.origin());
                let counts = (origin.loops_dropped, origin.repeats_merged, graph.ids(&rt).unwrap().get(last).to_string());
                (graph.stats().clone(), counts, Vec::from_iter((0..graph.stats().arcs).map(edge)))
            };
            assert!(contents(stored.path()) == contents(file.path()));
        }
    }
}

fn reading(
    rt: &Runtime,
    names: &[&Path],
    options: &LoadOptions,
) -> impl Fn(&Workspace) -> Result<Opened> {
    move |workspace| {
        crate::Source::Named(names).open(rt, workspace, options, crate::read::BadWeights::Fail)
    }
}
