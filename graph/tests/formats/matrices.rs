//! Matrices, in Matrix Market and as tables.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tiergraph_graph::{Format, Graph, GraphExt, LoadOptions};
use tiergraph_runtime::Runtime;

use crate::{assert_all, edges_of, options, read, refusal};

fn market(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n{body}\n")
}

#[test]
fn each_kind_of_matrix_market() {
    assert_all(
        &LoadOptions::default(),
        [
            (market("array real symmetric", "2 2\n9\n3\n% note\n0"), "1>2:3 2>1:3"),
            (market("array integer skew-symmetric", "3 3\n1 0 2"), "1>2:-1 2>1:1 2>3:-2 3>2:2"),
            (market("array real general", "1 2\n0\n5d-1"), "L1>R2:0.5 R2>L1:0.5"),
            (market("array real general", "2 2\n1\n2\n3"), ": the file is cut short"),
            (
                market("coordinate real general", "2 3 1\n3 1 1"),
                ":3: vertex \"3\" is not one of the 1 to 2",
            ),
            (
                market("coordinate complex general", "2 2 1\n1 2 3 4"),
                ":1: complex numbers are no weights; `no_weights`",
            ),
        ],
    );
    assert_all(
        &options(|it| it.no_weights = true),
        [
            (market("coordinate complex general", "2 2 1\n1 2 3 4"), "1>2:1"),
            (market("coordinate complex hermitian", "2 2 1\n2 1 3 4"), "1>2:1 2>1:1"),
            (market("array complex general", "2 2\n0 0\n0 1\n0 0\n0 0"), "2>1:1"),
        ],
    );
}

#[test]
fn a_table_with_the_same_names_on_both_sides_is_a_matrix() {
    assert_all(
        &LoadOptions::default(),
        [
            ("who;a;b\nb;2,5;0\na;;NA\n", "b>a:2.5"),
            ("Trade\n\n\"a\" \"b\"\n\"a\" 0 1\n\"b\" 3 0\n", "a>b:1 b>a:3"),
            (",0,1,2\n0,0,1,0\n1,0,0,1\n2,1,0,0\n", "0>1:1 1>2:1 2>0:1"),
            (",X1,a.b\n1,0,1\na b,0,0\n", "1>a b:1"),
            (
                ",a,b,c\na,0,1,0\nb,0,0,1\n",
                ": the matrix has 3 columns and 2 rows, and may be cut short",
            ),
            (",a,b,c\na,0,1,0\nb,0,0\nc,0,0,0\n", ":3: the row has 2 values"),
        ],
    );
}

#[test]
fn a_matrix_with_a_flaw_is_no_table_of_edges() {
    for input in [
        ",a,b,c\na,0,1,0\nb,0,0,1\nc,1,1,0\nTotal,1,2,1\n",
        ",a,b,c,note\na,0,1,0,x\nb,0,0,1,x\nc,1,1,0,x\n",
        ",a,b,c\na,some,1,0\nb,0,0,1\nc,1,1,0\n",
        ",a,b\na,0,1\nb,0,0\nc,1,1\n",
    ] {
        assert!(refusal(input).contains("does not belong in one"), "{input:?}");
    }
    assert_all(&LoadOptions::default(), [(",A,B\na,0,2\nb,0,0\n", "a>b:2")]);
}

#[test]
fn another_table_of_numbers_may_be_one() {
    let (bare, incidence) = ("0 1 1\n1 0 0\n0 0 0\n", ",x,y,z\na,0,2,0\nb,0,0,1\n");
    assert!(refusal(bare).contains("`format = matrix` if so"));
    assert!(refusal(incidence).contains("`format = matrix` and `bipartite`"));
    let mut matrix = options(|it| it.format = Some(Format::Matrix));
    assert_all(
        &matrix,
        [
            (bare, "0>1:1 0>2:1 1>0:1"),
            ("p,q\n0,4\n0,0\n", "p>q:4"),
            (incidence, ":2: this row has no column of its own"),
        ],
    );
    matrix.bipartite = true;
    assert_all(&matrix, [(incidence, "La>Ry:2 Lb>Rz:1 Ry>La:2 Rz>Lb:1")]);
}

/// The sum of the edges and the entries of `graph`, by their ids.
fn dense(rt: &Runtime, graph: &Graph) -> [[f64; 6]; 6] {
    let (mut matrix, ids, entries) =
        ([[0.0; 6]; 6], graph.ids(rt).unwrap(), graph.entries(rt).unwrap());
    let mut add = |ends: [String; 2], value: f64| {
        let [row, column] = ends.map(|it| it.parse::<usize>().unwrap() - 1);
        matrix[row][column] += value;
    };
    edges_of(rt, graph).into_iter().for_each(|(ends, weight)| add(ends.into(), weight));
    for entry in entries.pieces().flat_map(|piece| entries.read(piece).unwrap().into_owned()) {
        add([entry.row, entry.column].map(|it| ids.get(it as _).to_string()), entry.value);
    }
    matrix
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn edges_and_entries_add_up_to_the_matrix(
        entries in prop::collection::vec((0..6_usize, 0..6_usize, -9..9_i32), 0..40),
        (kind, mirrored) in prop::sample::select(&[("general", 0.0), ("symmetric", 1.0), ("skew-symmetric", -1.0)][..]),
    ) {
        let (mut expected, mut body) = ([[0.0; 6]; 6], format!("6 6 {}", entries.len()));
        for (row, column, value) in entries {
            body += &format!("\n{} {} {value}", row + 1, column + 1);
            expected[row][column] += f64::from(value);
            expected[column][row] += if row == column { 0.0 } else { mirrored * f64::from(value) };
        }
        let (rt, file) = (Runtime::with_threads(2).unwrap(), tempfile::NamedTempFile::new().unwrap());
        let graph = read(&rt, market(&format!("coordinate integer {kind}"), &body)).unwrap();
        graph.reordered(&rt).unwrap().store(&rt, &file).unwrap();
        prop_assert_eq!([dense(&rt, &graph), dense(&rt, &Graph::check(&rt, &file).unwrap())], [expected; 2]);
    }
}
