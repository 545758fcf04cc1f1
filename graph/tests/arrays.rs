//! Graphs from arrays: the same as from triples and by definition, and bad input is refused.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tiergraph_graph::{
    ArrayOptions, ArrayWeight, Graph, Random, Result, VertexId, WeightSlice, WeightType,
};
use tiergraph_runtime::{Runtime, RuntimeOptions};

type Triple = (VertexId, VertexId, f64);

fn triples(rt: &Runtime, graph: &Graph) -> Vec<Triple> {
    let (edges, weights) = (graph.outgoing(rt).unwrap(), graph.weights(rt).unwrap());
    let positions = edges.vertices().flat_map(|v| edges.offsets().edges(v).map(move |at| (v, at)));
    positions
        .map(|(v, at)| (v, edges.targets()[at], weights.map_or(1.0, |it| it.get(at))))
        .collect()
}

/// Without loops, with the lightest of repeats, and in order.
fn simple(edges: &[Triple], undirected: bool) -> Vec<Triple> {
    let reverses = edges.iter().filter(|_| undirected).map(|&(a, b, weight)| (b, a, weight));
    let mut all = BTreeMap::new();
    for (a, b, weight) in edges.iter().copied().chain(reverses).filter(|edge| edge.0 != edge.1) {
        all.entry((a, b)).and_modify(|it: &mut f64| *it = it.min(weight)).or_insert(weight);
    }
    all.into_iter().map(|((a, b), weight)| (a, b, weight)).collect()
}

fn options<W: ArrayWeight>(vertices: Option<usize>, weights: &[W]) -> ArrayOptions<'_> {
    let mut options = ArrayOptions::default();
    options.vertices = vertices;
    options.weights = (!weights.is_empty()).then(|| WeightSlice::new(weights));
    options
}

fn converted<T: TryFrom<usize>>(items: &[usize]) -> Vec<T> {
    items.iter().filter_map(|&it| it.try_into().ok()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(3), ..ProptestConfig::default() })]

    #[test]
    fn arrays_of_any_type_give_the_graph_of_their_triples(
        (seed, vertex_bits, edge_bits) in (any::<u64>(), 0..17_u32, 0..17_u32),
        (weight_kind, undirected, threads) in (0..5, any::<bool>(), 1..4_usize),
    ) {
        let (rt, mut random) = (Runtime::with_threads(threads).unwrap(), Random::new(seed, 0));
        let vertices = 1 + random.below(1 << vertex_bits);
        let mut edges: Vec<Triple> = (0..random.below(1 << edge_bits)).map(|_| {
            // Skewed, so that some rows are empty and others span batches.
            let source = random.below(vertices) >> random.below(u64::from(vertex_bits) + 1);
            let weight = match (weight_kind, random.below(1 << 20) as f64) {
                (0, _) => 1.0,
                (1, it) => it % 2.0,
                (2, it) => it,
                (3, it) => it - 1000.0,
                (_, it) => it / 3.0,
            };
            (source as VertexId, random.below(vertices) as VertexId, weight)
        }).collect();
        let vertices = vertices as usize;
        let expected = Graph::from_edges(&rt, vertices, !undirected, &edges).unwrap();
        prop_assert!(triples(&rt, &expected) == simple(&edges, undirected));

        let counts = |it: &Graph| (it.stats().clone(), it.origin().loops_dropped, it.origin().repeats_merged);
        let is_same = |found: Result<Graph>| found.is_ok_and(|it| {
            counts(&it) == counts(&expected) && triples(&rt, &it) == triples(&rt, &expected)
        });
        let columns = |edges: &[Triple]| -> (Vec<usize>, Vec<usize>, Vec<f64>) {
            edges.iter().map(|it| (it.0 as usize, it.1 as usize, it.2)).collect()
        };
        let (sources, targets, weights) = columns(&edges);
        let mut given = options(Some(vertices), &weights);
        given.undirected = undirected;
        prop_assert!(is_same(Graph::from_arrays(&rt, &sources, &converted::<i32>(&targets), &given)));
        prop_assert!(is_same(Graph::from_arrays(&rt, &converted::<i64>(&sources), &converted::<u32>(&targets), &given)));
        given.vertices = None;
        let inferred = Graph::from_arrays(&rt, &sources, &targets, &given).ok().map(|it| it.vertex_count());
        prop_assert_eq!(inferred, sources.iter().chain(&targets).max().map(|it| it + 1));

        edges.sort_by_key(|edge| edge.0);
        let (sources, targets, weights) = columns(&edges);
        let offsets: Vec<usize> = (0..=vertices).map(|v| sources.partition_point(|&it| it < v)).collect();
        let mut given = options(None, &weights);
        given.undirected = undirected;
        prop_assert!(is_same(Graph::from_csr(&rt, &converted::<i32>(&offsets), &converted::<u64>(&targets), &given)));
        given.vertices = Some(vertices);
        let rows = sources.last().map_or(0, |last| last + 1);
        prop_assert!(is_same(Graph::from_csr(&rt, &offsets[..=rows], &converted::<i64>(&targets), &given)));

        let mut sorted = simple(&edges, false);
        prop_assert!(triples(&rt, &Graph::from_edges(&rt, vertices, true, &sorted).unwrap()) == sorted);
        sorted.insert(sorted.len() / 2, (0, 0, 1.0));
        let with_loop = Graph::from_edges(&rt, vertices, true, &sorted).unwrap();
        prop_assert!(with_loop.origin().loops_dropped == 1 && triples(&rt, &with_loop) == simple(&sorted, false));
    }
}

#[test]
fn batches_that_are_each_in_order_need_not_follow_each_other() {
    const BATCH: usize = 1 << 14;
    let rt = Runtime::with_threads(2).unwrap();
    let sorted =
        Vec::from_iter((0..3 * BATCH as VertexId).map(|it| (it / 20_000 * 7, it + 20, 2.0)));
    let (mut repeated, mut turned) = (sorted.clone(), sorted.clone());
    repeated[BATCH] = repeated[BATCH - 1];
    turned.rotate_left(BATCH);
    for edges in [sorted, repeated, turned] {
        let graph = Graph::from_edges(&rt, 4 * BATCH, true, &edges).unwrap();
        assert!(triples(&rt, &graph) == simple(&edges, false));
    }
}

#[test]
fn weights_of_any_type_are_kept_exactly_in_the_narrowest() {
    fn kept<W: ArrayWeight>(weights: [W; 2]) -> Option<(WeightType, f64)> {
        let rt = Runtime::with_threads(1).unwrap();
        let graph = Graph::from_arrays(&rt, &[0, 1], &[1, 0], &options(None, &weights)).unwrap();
        graph.weights(&rt).unwrap().map(|all| (all.weight_type(), all.get(1)))
    }
    use WeightType::{F32, F64, U8, U16, U32, U64};
    assert_eq!(kept([1_u8, 255]), Some((U8, 255.0)));
    assert_eq!(kept([1_u16, 256]), Some((U16, 256.0)));
    assert_eq!(kept([0_u32, 1]), Some((U8, 1.0)));
    assert_eq!(kept([1_usize, 1 << 20]), Some((U32, 1_048_576.0)));
    assert_eq!(kept([1, u64::MAX]), Some((U64, u64::MAX as f64)));
    assert_eq!(kept([1_i8, -128]), Some((F32, -128.0)));
    assert_eq!(kept([1_i16, 7]), Some((U8, 7.0)));
    assert_eq!(kept([1, -i32::MAX]), Some((F64, (-i32::MAX).into())));
    assert_eq!(kept([1, i64::MAX]), Some((U64, i64::MAX as f64)));
    assert_eq!(kept([1_isize, -2]), Some((F32, -2.0)));
    assert_eq!(kept([1_f32, 0.1]), Some((F32, 0.1_f32.into())));
    assert_eq!(kept([1_f64, 0.1]), Some((F64, 0.1)));
    assert_eq!(kept([1.0, 1.0]), None);
}

#[test]
fn bad_arrays_are_refused_with_the_position() {
    let rt = Runtime::with_threads(3).unwrap();
    let arrays = |sources: &[i32], targets: &[i64], vertices, weights: &[f32]| {
        Graph::from_arrays(&rt, sources, targets, &options(vertices, weights))
    };
    let csr = |offsets: &[i32], targets: &[u64], vertices| {
        Graph::from_csr(&rt, offsets, targets, &options::<u8>(vertices, &[]))
    };
    let long: Vec<i32> = (0..100_000).map(|at| if at < 60_000 { 0 } else { -at }).collect();
    for (outcome, start) in [
        (arrays(&[0], &[1, 2], None, &[]), "arrays: there are 1 sources, and 2 targets"),
        (arrays(&[0], &[1], None, &[1.0; 2]), "arrays: there are 2 weights, and 1 targets"),
        (arrays(&[], &[], None, &[]), "arrays: the graph is empty"),
        (arrays(&[0], &[1], Some(0), &[]), "arrays: the graph is empty"),
        (arrays(&[0], &[1], Some(usize::MAX), &[]), "arrays: 18446744073709551615 vertices are"),
        (arrays(&[0, -1], &[1, 2], None, &[]), "arrays: sources[1] is -1, and a vertex must"),
        (
            arrays(&[0], &[3], Some(3), &[]),
            "arrays: targets[0] is 3, and a vertex must be from 0 to 2",
        ),
        (arrays(&[0], &[1 << 48], None, &[]), "arrays: targets[0] is 281474976710656"),
        (arrays(&long, &vec![1; long.len()], None, &[]), "arrays: sources[60000] is -60000"),
        (arrays(&[0, 1], &[1, 1], None, &[2.0, f32::NAN]), "arrays: weights[1] is NaN"),
        (arrays(&[0], &[1], None, &[f32::NEG_INFINITY]), "arrays: weights[0] is -inf"),
        (csr(&[], &[], None), "CSR arrays: there are no offsets"),
        (csr(&[0], &[], None), "CSR arrays: the graph is empty"),
        (csr(&[1, 1], &[0], None), "CSR arrays: offsets[0] is 1, and the first must be 0"),
        (csr(&[0, 2, 1], &[0], None), "CSR arrays: offsets[2] is 1, which is less than the 2"),
        (csr(&long, &[], None), "CSR arrays: offsets[60000] is -60000"),
        (csr(&[0, 1, 1], &[0, 1], None), "CSR arrays: offsets[2] is 1, and the last must be"),
        (csr(&[0, 1, 1], &[2], None), "CSR arrays: targets[0] is 2, and a vertex must"),
        (csr(&[0, 1], &[u64::MAX], None), "CSR arrays: targets[0] is 18446744073709551615"),
        (csr(&[0, 1, 1], &[0], Some(1)), "CSR arrays: the offsets are for 2 vertices"),
        (
            Graph::from_edges(&rt, 3, true, &[(0, 1, 1.0), (0, 3, 2.0), (4, 0, 1.0)]),
            "edges: 0 -> 3 of weight 2 cannot be among 3 vertices",
        ),
    ] {
        let message = outcome.expect_err(start).to_string();
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn a_graph_that_outgrows_the_budget_is_an_error() {
    let mut limited = RuntimeOptions::default();
    limited.memory.limit = Some(1 << 30);
    let rt = Runtime::new(&limited).unwrap();
    let outcome = Graph::from_arrays(&rt, &[0], &[i32::MAX], &ArrayOptions::default());
    assert!(outcome.unwrap_err().is_over_budget());
}
