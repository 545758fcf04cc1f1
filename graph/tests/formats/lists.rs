//! METIS, Ligra and adjacency lines, written here by their specifications.

use tiergraph_graph::LoadOptions;
use tiergraph_runtime::Runtime;

use crate::{assert_all, options, read};

#[test]
fn metis_with_each_format_code() {
    const PATH: &str = "1>2:1 2>1:1 2>4:1 4>2:1";
    const WEIGHTED: &str = "1>2:5 2>1:5 2>4:7 4>2:7";
    assert_all(
        &LoadOptions::default(),
        [
            ("% a path\n4 2\n2\n1 4\n\n2\n", PATH),
            ("5 2 0\r\n2\r\n% more\r\n1 4\r\n\r\n2\r\n", PATH),
            ("4 2 001\n2 5\n1 5 4 7\n\n2 7", WEIGHTED),
            ("4 2 10\n9 2\n9 1 4\n9\n9 2\n", PATH),
            ("4 2 111 2\n8 9 9 2 5\n8 9 9 1 5 4 7\n8 9 9\n8 9 9 2 7\n\n\n", WEIGHTED),
            (
                "4 5\n2 3 4\n1 3\n1 2 4\n1 3\n",
                "1>2:1 1>3:1 1>4:1 2>1:1 2>3:1 3>1:1 3>2:1 3>4:1 4>1:1 4>3:1",
            ),
            (
                "4 2\n2\n1 4\n",
                ": the file is cut short: the METIS header declares 4 vertices, and 2 follow",
            ),
        ],
    );
    assert_all(
        &options(|it| it.format = "metis".parse().ok()),
        [
            ("3 2\n2 3\n1\n2\n", ": the format is undirected, but the edge 1 3 has no reverse"),
            (
                "2 1 1\n2 5\n1 6\n",
                ": the format is undirected, but the edge 1 2 has no reverse of the same weight",
            ),
            ("2 1 1\n2 5\n1\n", ":3: the edge to 1 has no weight"),
            ("2 1\n2\n3\n", ":3: vertex 3 is not one of the 1 to 2"),
            ("2 1\n2\n1\n1\n", ":4: the header declares 2 vertices, and more follow"),
            ("3 2\n2\n1\n\n", ": the METIS header declares 2 edges, and the lists have 2 ends"),
            ("3 2\n2\n1", ": the file is cut short: the METIS header declares 2 edges"),
            (
                "4000000000 1\n2\n1\n",
                ":1: the file is cut short: the header declares 4000000000 vertices",
            ),
        ],
    );
}

#[test]
fn ligra_with_any_blanks_between_its_numbers() {
    assert_all(
        &LoadOptions::default(),
        [
            ("AdjacencyGraph\n3\n3\n0\n2\n2\n1\n2\n0\n", "0>1:1 0>2:1 2>0:1"),
            ("WeightedAdjacencyGraph 3 2\r\n0 1 2\t1 2 -4 0.5", "0>1:-4 1>2:0.5"),
            (
                "AdjacencyGraph\n3\n3\n0\n2\n2\n1\n2\n",
                ": the file is cut short: the header calls for 8 numbers",
            ),
            ("AdjacencyGraph\n2\n1\n0\n1\n2\n", ": edge 0 leads to vertex 2, of only 2"),
            ("AdjacencyGraph\n3\n2\n0\n2\n1\n1\n2\n", ": the offsets do not rise"),
            ("AdjacencyGraph\n2\n1\n0\nx\n1\n", ":5: \"x\" is not a number"),
            (
                "AdjacencyGraph\n2\n99999999999\n0\n1\n",
                ":1: the file is cut short: the header declares",
            ),
        ],
    );
}

#[test]
fn adjacency_lines_keep_their_isolated_vertices() {
    let rt = Runtime::with_threads(2).unwrap();
    let graph = read(&rt, "# made by networkx\n1 2 3 9\n2 1\n5\n").unwrap();
    assert_eq!(crate::listed(&rt, &graph), "1>2:1 1>3:1 1>9:1 2>1:1");
    assert_eq!((graph.vertex_count(), graph.origin().loops_dropped), (5, 0));
    assert_all(&options(|it| it.format = "adjlist".parse().ok()), [("b a c\n", "b>a:1 b>c:1")]);
}

#[test]
fn the_list_of_a_hub_has_no_limit_on_its_length() {
    const LEAVES: usize = 400_000;
    let join = |entry: &dyn Fn(usize) -> String| (2..LEAVES + 2).map(entry).collect::<String>();
    let metis = format!(
        "{} {LEAVES} 11\n7 {}\n{}",
        LEAVES + 1,
        join(&|leaf| format!("{leaf} {} ", leaf % 1000 + 1)),
        join(&|leaf| format!("7 1 {}\n", leaf % 1000 + 1))
    );
    let lines = format!("1 {}\n", join(&|leaf| format!("{leaf} ")));
    let ligra = format!(
        "AdjacencyGraph {} {LEAVES} 0 {}{}",
        LEAVES + 1,
        join(&|_| format!("{LEAVES} ")),
        join(&|leaf| format!("{} ", leaf - 1))
    );
    let rt = Runtime::with_threads(3).unwrap();
    let adjlist = options(|it| it.format = "adjlist".parse().ok());
    for graph in [read(&rt, metis), crate::read_with(&rt, lines, &adjlist), read(&rt, ligra)] {
        let graph = graph.unwrap();
        assert_eq!(
            (graph.vertex_count(), graph.stats().edges(), graph.stats().max_degree),
            (LEAVES + 1, LEAVES, LEAVES)
        );
        let weights = graph.weights(&rt).unwrap();
        assert!(weights.is_none_or(|all| (0..LEAVES).all(|at| all.get(at) == ((at + 2) % 1000 + 1) as f64)));
    }
}

#[test]
fn one_of_many_edges_that_lack_their_reverse_is_named() {
    let lists: String = (1..3000).map(|vertex| format!("{}\n", vertex + 1)).collect();
    let metis = options(|it| it.format = "metis".parse().ok());
    let message = crate::outcome(format!("3000 2999\n{lists}\n"), &metis).unwrap_err();
    let ends: Vec<u64> = message.split(' ').filter_map(|it| it.parse().ok()).collect();
    assert!(matches!(ends[..], [from, to] if from + 1 == to), "{message}");
}

#[test]
fn lgl_is_told_from_an_edge_list_with_comments() {
    assert_all(
        &LoadOptions::default(),
        [
            ("# a\nb 1.5\nc\n# b\n#c\n", "a>b:1.5 a>c:1 b>a:1.5 c>a:1"),
            ("# 1\n2 5\n# 2\n3 7\n", "1>2:5 2>1:5 2>3:7 3>2:7"),
            ("# graph\n1 2\n# more\n2 3\n", "1>2:1 2>3:1"),
            ("# edges\na,b\n", "a>b:1"),
        ],
    );
    let hub: String = (0..300_000).map(|leaf| format!("leaf{leaf}\n")).collect();
    let graph = read(&Runtime::with_threads(3).unwrap(), format!("# hub\n{hub}# alone\n")).unwrap();
    assert_eq!((graph.vertex_count(), graph.stats().max_degree), (300_002, 300_000));
    let lgl = options(|it| it.format = "lgl".parse().ok());
    assert_all(&lgl, [("b\n", ":1: expected `# VERTEX`"), ("# a\nb x\n", ":2: weight \"x\"")]);
}

#[test]
fn the_problems_of_dimacs_and_pace() {
    const EDGE: &str = "1>2:1 2>1:1";
    assert_all(
        &LoadOptions::default(),
        [
            ("p min 2 1\nn 1 4\na 1 2 0 9 3\n", "1>2:3"),
            ("c x\np asn 2 1\nn 1\na 1 2 7\n", "1>2:7"),
            ("p edge 2 1\nd 2 L2\nv 1 0 0\ne 1 2 5\n", "1>2:5 2>1:5"),
            ("p cep 2 1\n1 2\n", EDGE),
            ("p new 2 1\n1 2\n", EDGE),
            ("p ocr 1 1 1\n1 2\n", EDGE),
            ("p ocr 1 1 1 4\n2\n1\n1 2\n", EDGE),
            (
                "SECTION Graph\nNodes 3\nEdges 1\nE 1 2 4\nEND\nSECTION Terminals\nT 1\nEND\nEOF\n",
                "1>2:4 2>1:4",
            ),
            ("SECTION Graph\nNodes 3\nEdges 2\nE 1 2 4\n", ": the file is cut short"),
            ("p tw 3 2\n1 2\n", ": the file is cut short"),
            ("p cnf 2 1\n1 -2 0\n", ":1: `p cnf` is a formula"),
        ],
    );
    let capacity = options(|it| it.weight_column = Some("capacity".into()));
    assert_all(&capacity, [("p min 2 1\na 1 2 0 9 3\n", "1>2:9")]);
}

#[test]
fn tntp_has_lengths_unless_another_column_is_named() {
    let network = |last: u32| {
        format!(
            "<NUMBER OF NODES> 3\t\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n~ init term ;\n\
             \t1\t2\t900\t6\t0.5\t;\n\t2\t{last}\t800\t4\t0.25\t;\n"
        )
    };
    let trips = "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 9\n<END OF METADATA>\nOrigin 1\n".to_owned();
    assert_all(
        &LoadOptions::default(),
        [
            (network(1), "1>2:6 2>1:4"),
            (network(70), "1>2:6 2>70:4"),
            (trips, ":3: this TNTP file does not count"),
        ],
    );
    let time = options(|it| it.weight_column = Some("free_flow_time".into()));
    assert_all(&time, [(network(1), "1>2:0.5 2>1:0.25")]);
}

#[test]
fn the_latest_event_of_a_dynamic_network_decides() {
    assert_all(
        &LoadOptions::default(),
        [
            ("% asym dynamic\n1 2 -1 9\n1 2 +1 5\n1 2 +1 6\n2 3 -1 1\n2 3 +1 2\n", "2>3:1"),
            ("% asym dynamic\n1 2 1 7\n1 2 -1 7\n2 1 -1 7\n2 1 1 7\n", "2>1:1"),
            ("% sym dynamic\n1 2 +1\n2 1 -1\n3 2 +1\n", "2>3:1 3>2:1"),
            ("% bip dynamic\n1 2 +1 1\n2 1 -1 2\n", "L1>R2:1 R2>L1:1"),
            ("% asym signed\n1 2 -1 9\n", "1>2:-1"),
            ("% asym dynamic\n1 2 5 9\n", ":2: a dynamic network has +1 or -1"),
        ],
    );
    let rounds = |sign: &str, count: usize| {
        (0..count).map(|it| format!("{it} {} {sign}1 50\n", it + 1)).collect::<String>()
    };
    let events = format!(
        "% asym dynamic\n{}{}{}",
        rounds("+", 90_000),
        rounds("-", 80_000),
        rounds("+", 100)
    );
    let graph = read(&Runtime::with_threads(3).unwrap(), events).unwrap();
    assert_eq!((graph.vertex_count(), graph.stats().edges()), (90_001, 10_100));
}
