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
            ("3 2\n2 3\n1\n2\n", ": the format is undirected, but some edge has no reverse"),
            (
                "2 1 1\n2 5\n1 6\n",
                ": the format is undirected, but some edge has no reverse of the same weight",
            ),
            ("2 1 1\n2 5\n1\n", ":3: the edge to 1 has no weight"),
            ("2 1\n2\n3\n", ":3: vertex 3 is not one of the 1 to 2"),
            ("2 1\n2\n1\n1\n", ":4: the header declares 2 vertices, and more follow"),
            (
                "3 2\n2\n1\n\n",
                ": the file is cut short: the METIS header declares 2 edges, and the lists have 2 ends",
            ),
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
