//! Each format, written here by its specification, read back as the same graph; and bad input.

use std::fmt::Write;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tiergraph_graph::{Graph, LoadOptions, NumberType, WeightType};
use tiergraph_runtime::Runtime;

use crate::{edges_of, options, outcome, read, refusal, shown, simple};

fn words(values: impl IntoIterator<Item = u64>, width: usize) -> Vec<u8> {
    values.into_iter().flat_map(|value| value.to_le_bytes()[..width].to_vec()).collect()
}

/// Where the edges of each vertex end, for edges in order of source.
fn ends(vertices: u64, edges: &[(u64, u64, u64)]) -> Vec<u8> {
    words((0..vertices).map(|vertex| edges.partition_point(|edge| edge.0 <= vertex) as u64), 8)
}

pub(crate) fn galois(
    version: u64,
    padded: bool,
    vertices: u64,
    edges: &[(u64, u64, u64)],
) -> Vec<u8> {
    let padding = (padded && edges.len() % 2 == 1).then_some(0);
    let targets = words(edges.iter().map(|edge| edge.1).chain(padding), 4 * version as usize);
    let header = words([version, 4, vertices, edges.len() as u64], 8);
    [header, ends(vertices, edges), targets, words(edges.iter().map(|edge| edge.2), 4)].concat()
}

fn gap(directed: bool, weighted: bool, vertices: u64, edges: &[(u64, u64, u64)]) -> Vec<u8> {
    let side = |edges: &[(u64, u64, u64)]| {
        let entries = edges
            .iter()
            .flat_map(|edge| [edge.1, edge.2].into_iter().take(1 + usize::from(weighted)));
        [vec![0; 8], ends(vertices, edges), words(entries, 4)].concat()
    };
    let mut reversed: Vec<_> = edges.iter().map(|edge| (edge.1, edge.0, edge.2)).collect();
    reversed.sort_unstable();
    let transpose = if directed { side(&reversed) } else { Vec::new() };
    [vec![directed.into()], words([edges.len() as u64, vertices], 8), side(edges), transpose]
        .concat()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_format_gives_the_graph(mut edges in prop::collection::vec((0..30_u64, 0..30_u64, 0..70_000_u64), 1..200)) {
        edges.sort_by_key(|edge| edge.0);
        let rt = Runtime::with_threads(2).unwrap();
        let expected = |first: u64, weighted: bool| {
            simple(edges.iter().map(|&(a, b, w)| ((a + first).to_string(), (b + first).to_string(), if weighted { w as f64 } else { 1.0 })))
        };
        let rows = |tag: &str| edges.iter().map(|(a, b, w)| format!("{tag}{} {} {w}\n", a + 1, b + 1)).collect::<String>();
        let count = edges.len();
        for (bytes, first, weighted) in [
            (format!("%%MatrixMarket matrix coordinate integer general\n%\n31 31 {count}\n{}", rows("")).into_bytes(), 1, true),
            (format!("c roads\np sp 31 {count}\n{}", rows("a ")).into_bytes(), 1, true),
            (galois(1, true, 31, &edges), 0, true),
            (galois(2, true, 31, &edges), 0, true),
            (galois(2, false, 31, &edges), 0, true),
            (gap(true, true, 31, &edges), 0, true),
            (gap(true, false, 31, &edges), 0, false),
        ] {
            let graph = read(&rt, &bytes).unwrap();
            prop_assert_eq!(graph.vertex_count(), 31);
            prop_assert_eq!(edges_of(&rt, &graph), expected(first, weighted));
            prop_assert!(read(&rt, &bytes[..bytes.len() - 9]).is_err() || count == 1);
        }
    }

    #[test]
    fn ids_and_weights_of_an_edge_list_are_kept_exactly(
        ids in prop_oneof![
            prop::collection::vec((0..50_u64).prop_map(|id| id.to_string()), 8),
            prop::collection::vec((any::<u64>(), 0..64_u32).prop_map(|(id, shift)| (id >> shift).to_string()), 8),
            prop::collection::vec("[0-9]{1,3}|[0-9]\u{e9}[a-z]", 8),
        ],
        edges in prop::collection::vec((0..8_usize, 0..8_usize, prop_oneof![(0..999_u32).prop_map(f64::from), -9e9..9e9]), 1..60),
        separator in prop::sample::select(&[" ", "\t", ",", ";", "  ", ", "][..]),
        ending in prop::sample::select(&["\n", "\r\n", "\r"][..]),
    ) {
        let rt = Runtime::with_threads(2).unwrap();
        let edges: Vec<_> = edges.into_iter().map(|(a, b, weight)| (ids[a].clone(), ids[b].clone(), weight)).collect();
        let text: String = edges.iter().map(|(a, b, weight)| format!("{a}{separator}{b}{separator}{weight}{ending}")).collect();
        prop_assert_eq!(edges_of(&rt, &read(&rt, text).unwrap()), simple(edges));
    }

    #[test]
    fn a_changed_file_is_read_or_refused_and_never_panics(
        format in 0..5_usize,
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
    ) {
        let edges = [(0, 1, 5), (0, 2, 6), (2, 1, 7)];
        let mut bytes = [
            galois(1, true, 3, &edges),
            gap(true, true, 3, &edges),
            b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 .5\n3 1 4\n".to_vec(),
            b"p sp 3 2\na 1 2 3\na 3 1 4\n".to_vec(),
            b"\"src\",dst,weight\n\"a,b\",c,1\n10,200000000,3e2\n".to_vec(),
        ][format].clone();
        changes.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        let rt = Runtime::with_threads(2).unwrap();
        match read(&rt, bytes).and_then(|graph| graph.weights(&rt).map(drop).map(|()| graph)) {
            Ok(graph) => prop_assert!(edges_of(&rt, &graph).len() <= 4),
            Err(error) => prop_assert!(error.to_string().contains("input")),
        }
    }
}

#[test]
fn headers_comments_and_quotes() {
    assert_eq!(shown("\u{feff}Weight,x,Target,Source\n2.5,n/a,b,a\n\n1,,c,b"), "a>b:2.5 b>c:1");
    assert_eq!(shown("left right\n1 2\n2 3 7\n"), "1>2:1 2>3:7");
    assert_eq!(shown("from;to;time\n\"a \"\"b\"\"\";c d;2020-01-01\n"), "a \"b\">c d:1");
    assert_eq!(shown("% sym unweighted\n1 2\n"), "1>2:1 2>1:1");
    assert_eq!(shown("# Undirected graph: x\n1\t2\n"), "1>2:1 2>1:1");
    assert_eq!(shown("c d\np q\n"), "c>d:1 p>q:1");
    assert_eq!(shown("p edge 2 1\ne 1 2\n"), "1>2:1 2>1:1");
    assert_eq!(
        shown("%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 3\n"),
        "1>2:-3 2>1:3"
    );
    assert_eq!(shown(b"\xff\xfe1\0 \x002\0\r\0\n\0"), "1>2:1");
    assert_eq!(shown(gap(false, false, 2, &[(0, 1, 0), (1, 0, 0)])), "0>1:1 1>0:1");
}

#[test]
fn weights_take_the_narrowest_exact_type() {
    let rt = Runtime::with_threads(1).unwrap();
    for (weight, kind) in [
        ("255.0", WeightType::U8),
        ("256", WeightType::U16),
        ("3e9", WeightType::U32),
        ("18446744073709551615", WeightType::U64),
        ("-0.5", WeightType::F32),
        ("0.1", WeightType::F64),
    ] {
        assert_eq!(read(&rt, format!("0 1 {weight}\n")).unwrap().stats().weights, Some(kind));
    }
    assert_eq!(
        read(&rt, "0 0 0.1\n0 1 2\n0 1 2.1\n").unwrap().stats().weights,
        Some(WeightType::U8)
    );
}

#[test]
fn bad_input_names_the_line_and_the_cause() {
    let too_many = if cfg!(feature = "wide-ids") { 5_u64 << 60 } else { 5 << 30 };
    let banner = "%%MatrixMarket matrix coordinate real general\n";
    for (input, message) in [
        ("", ": the graph is empty"),
        ("# nothing\nsrc,dst\n", ": the graph is empty"),
        ("0 1\r\n\r\n7\r\n", ":3: expected a source and a target, found \"7\""),
        ("0,1,2\n1,2,n/a\n", ":2: weight \"n/a\" is not a number"),
        ("0 1 nan\n", ":1: weight \"nan\" is not a number"),
        ("0 3\n2 3 4 1\n", ":2: 4 fields, where a row has at most 3"),
        ("a,b\n\"c,d\n", ":2: a quote is not closed"),
        (
            &format!("{}3 4\u{1b}\n", "1 2\n".repeat(999)),
            ":1000: id \"4\\u{1b}\" holds a control character",
        ),
        (
            &format!("{banner}2 2 2\n1 2 1\n"),
            ": the file is cut short: the header declares 2 edges, and 1 follow",
        ),
        (&format!("{banner}2 2 1\n1 3 1\n"), ":3: vertex \"3\" is not one of the 1 to 2"),
        (&format!("{banner}2 2 1\n1 2\n"), ":3: no weight"),
        (&banner.replace("general", "symmetric\n2 3 0"), ":2: a symmetric matrix cannot be 2 by 3"),
        (&format!("p sp {too_many} 0\n"), &format!(":1: {too_many} vertices are more than")),
        (&format!("0 1\n{}", "9".repeat(3 << 20)), ":2: the line is longer than the limit"),
    ] {
        assert!(refusal(input).starts_with(message), "{} is not {message}", refusal(input));
    }
    assert!(refusal(galois(1, true, 2, &[(0, 5, 1)])).contains("leads to vertex 5"));
    assert!(refusal(gap(false, false, 2, &[(0, 1, 1)])).contains("the edge 0 1 has no reverse"));
    assert!(refusal(b"\x1f\x8b\x08\0").contains("gzip"));
}

#[test]
fn a_file_of_many_blocks_is_read_alike_by_any_number_of_threads() {
    let edges = || {
        (0..300_000_u64).map(|at| {
            ((at * 7919 % 50_021).to_string(), (at % 1009).to_string(), (at % 300) as f64)
        })
    };
    let mut text = String::new();
    edges().for_each(|(from, to, weight)| write!(text, "{from} {to} {weight}\r\n").unwrap());
    // A name and a fraction in the last line change what all the others mean.
    let expected = simple(edges().chain([("last".to_owned(), "7".to_owned(), 0.5)]));
    for threads in [1, 7] {
        let rt = Runtime::with_threads(threads).unwrap();
        assert_eq!(edges_of(&rt, &read(&rt, format!("{text}last 7 0.5")).unwrap()), expected);
    }
    assert!(refusal(format!("{text}first\n{text}second\n")).starts_with(":300001: expected"));
}

#[test]
fn several_edge_lists_make_one_graph() {
    let (rt, folder) = (Runtime::with_threads(2).unwrap(), tempfile::tempdir().unwrap());
    let paths = ["a", "b"].map(|name| folder.path().join(name));
    std::fs::write(&paths[0], "1 2 4\n2 2 1\n").unwrap();
    std::fs::write(&paths[1], "target,source,weight\n1,2,3\n").unwrap();
    let mut options = LoadOptions::default();
    options.undirected = true;
    let graph = Graph::load_with(&rt, &paths, &options).unwrap();
    assert!(edges_of(&rt, &graph).into_values().eq([3.0, 3.0]));
    assert_eq!((graph.origin().loops_dropped, graph.origin().repeats_merged), (1, 1));
}

#[test]
fn edge_data_whose_type_is_in_doubt_need_the_option() {
    let floats = [(0, 1, 1.5_f32.to_bits().into()), (1, 2, 0)];
    let signed = [(0, 1, (-3_i32 as u32).into()), (1, 2, 4)];
    for (file, kind, edges) in [
        (galois(1, true, 3, &floats), NumberType::F32, "0>1:1.5 1>2:0"),
        (gap(true, true, 3, &floats), NumberType::F32, "0>1:1.5 1>2:0"),
        (galois(1, true, 3, &signed), NumberType::I32, "0>1:-3 1>2:4"),
        (galois(1, true, 3, &signed), NumberType::U32, "0>1:4294967293 1>2:4"),
    ] {
        assert!(
            refusal(&file).ends_with("use `weight_type` or `no_weights`"),
            "{}",
            refusal(&file)
        );
        assert_eq!(outcome(&file, &options(|it| it.weight_type = Some(kind))).unwrap(), edges);
        assert_eq!(outcome(&file, &options(|it| it.no_weights = true)).unwrap(), "0>1:1 1>2:1");
        let too_wide = outcome(&file, &options(|it| it.weight_type = Some(NumberType::F64)));
        assert!(too_wide.unwrap_err().contains("has 4 bytes of data"));
    }
    assert_eq!(shown(gap(true, true, 3, &signed)), "0>1:-3 1>2:4");
}
