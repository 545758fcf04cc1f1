//! Weighing the readings of a table.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tiergraph_graph::{LoadOptions, Random};
use tiergraph_runtime::Runtime;

use crate::{
    assert_all, edges_of, options, outcome, read, read_with, refusal, shown, simple, warnings,
};

const NAMED: &str = "ann>bob:1 ann>cy:1 bob>cy:1";
const NUMBERED: &str = "1>2:1 1>3:1 2>3:1";

#[test]
fn the_only_sensible_reading_is_taken_without_a_warning() {
    for (input, edges) in [
        ("order,who,whom\n7,ann,bob\n8,bob,cy\n9,ann,cy\n", NAMED),
        ("7,ann,bob\n8,bob,cy\n9,ann,cy\n", NAMED),
        ("when who whom\n10:00 ann bob\n10:05 bob cy\n10:07 ann cy\n", NAMED),
        ("2024-01-01,1,2\n2024-01-02,2,3\n2024-01-02,1,3\n", NUMBERED),
        ("x,ann,bob\nx,bob,cy\nx,ann,cy\n", NAMED),
        ("ann knows bob\nbob knows cy\nann knows cy\n", NAMED),
        ("ann,likes,bob\nbob,loves,cy\nann,hates,cy\n", NAMED),
        ("e1,rel,e2\nann,likes,bob\nbob,likes,cy\nann,hates,cy\n", NAMED),
        ("road,s,e,k1,k2\n7,1,2,a,b\n8,2,3,c,d\n9,1,3,e,f\n", NUMBERED),
        ("#foo\tbar\tbaz\nann\tbob\t1\nbob\tcy\t1\nann\tcy\t1\n", NAMED),
        ("tail,head\nann,bob\nbob,cy\nann,cy\n", NAMED),
        ("payee,payer\nbob,ann\ncy,bob\ncy,ann\n", NAMED),
        ("user,friend\nann,bob\nbob,cy\nann,cy\n", NAMED),
        ("flag|Person.id|Person.id\ntrue|1|2\nfalse|2|3\ntrue|1|3\n", NUMBERED),
        (
            "since:int,to:END_ID(P),from:START_ID(P),length:int\n9,2,1,1\n9,3,2,1\n9,3,1,1\n",
            NUMBERED,
        ),
        (
            "u,v,from,to\n1,2,2020-01-01,2021-01-01\n2,3,2020-01-01,2022-01-01\n1,3,2020-01-01,2021-01-01\n",
            NUMBERED,
        ),
        ("from_name,to_name,from_id,to_id\nann,bob,1,2\nbob,cy,2,3\nann,cy,1,3\n", NUMBERED),
        (
            "x1,y1,x2,y2,p,q,length\n0.5,1.5,2.5,1,1,2,1\n2.5,1,3.5,0,2,3,1\n0.5,1.5,3.5,0,1,3,1\n",
            NUMBERED,
        ),
        ("id,parent_id,cost\n1,0,1\n2,1,1\n3,1,1\n", "1>0:1 2>1:1 3>1:1"),
        ("user_id,friend_id\n1,2\n2,3\n1,3\n", NUMBERED),
        ("userId,movieId\nu1,m1\nu2,m1\n", "u1>m1:1 u2>m1:1"),
        ("1001.0001 1002.0002\n1002.0002 1003.5\n", "1001.0001>1002.0002:1 1002.0002>1003.5:1"),
        ("5\n3\n0 1\n1 2\n0 2\n", "0>1:1 0>2:1 1>2:1"),
        ("3 4\n1 2\n2 3\n1 3\n1 2\n", NUMBERED),
        ("3 3\nann bob 1\nbob cy 1\nann cy 1\n", NAMED),
        ("9 8\n1 2\n", "1>2:1 9>8:1"),
    ] {
        assert_eq!(outcome(input, &LoadOptions::default()).as_deref(), Ok(edges), "{input:?}");
        assert_eq!(warnings(input, &LoadOptions::default()), "", "{input:?}");
    }
}

/// The options that a message gives for `columns`, in order.
fn suggested(message: &str) -> Vec<LoadOptions> {
    let lists = message.split('`').filter_map(|it| it.strip_prefix("columns = "));
    lists
        .map(|list| options(|it| it.columns = list.split(',').map(str::to_owned).collect()))
        .collect()
}

#[test]
fn a_doubt_about_the_ends_names_the_columns_that_settle_it() {
    for (input, edges, other) in [
        (
            "0,5,6\n1,5,7\n2,6,7\n3,5,6\n4,5,6\n",
            "5>6:1 5>7:1 6>7:1",
            Some("0>5:6 1>5:7 2>6:7 3>5:6 4>5:6"),
        ),
        ("0.5 1 2\n0.25 2 3\n", "1>2:0.5 2>3:0.25", Some("0.25>2:3 0.5>1:2")),
        (
            "31220 1 2\n31240 2 3\n31260 3 1\n",
            "1>2:1 2>3:1 3>1:1",
            Some("31220>1:2 31240>2:3 31260>3:1"),
        ),
        ("1 0.5\n2 0.25\n", "1>0.5:1 2>0.25:1", None),
        ("id,name\n1,ann\n2,bob\n", "1>ann:1 2>bob:1", None),
        ("pupil,lesson\n1,1\n1,2\n", "1>2:1", None),
        ("user,item\n1,2\n2,1\n", "1>2:1 2>1:1", None),
        (":START_ID(P),:END_ID(M)\n1,2\n2,1\n", "1>2:1 2>1:1", None),
    ] {
        assert_eq!(shown(input), edges);
        let settled = suggested(&warnings(input, &LoadOptions::default()));
        let found: Vec<String> = settled.iter().map(|it| outcome(input, it).unwrap()).collect();
        assert_eq!(found, Vec::from_iter([edges].into_iter().chain(other)), "{input:?}");
        assert!(settled.iter().all(|it| warnings(input, it).is_empty()));
    }
    let tie = "0,3,4\n1,0,2\n2,4,1\n3,2,0\n4,3,1\n";
    let found: Vec<String> =
        suggested(&refusal(tie)).iter().map(|it| outcome(tie, it).unwrap()).collect();
    assert_eq!(found, ["0>3:4 1>0:2 2>4:1 3>2:0 4>3:1", "0>2:1 2>0:1 3>1:1 3>4:1 4>1:1"]);
}

#[test]
fn times_in_the_range_of_the_ids_are_no_end() {
    let ends = |row: u64| (1001 + row % 9, 1001 + (row + 1 + row / 9 % 8) % 9);
    let rows = (0..200).map(|it| format!("{} {} {}\n", 20 * it, ends(it).0, ends(it).1));
    let text: String = rows.collect();
    let rt = Runtime::with_threads(1).unwrap();
    assert_eq!(read(&rt, &text).unwrap().vertex_count(), 9);
    assert!(warnings(&text, &LoadOptions::default()).contains("`columns = 2,3`"));
}

#[test]
fn neither_a_key_nor_two_equal_columns_are_the_ends() {
    let header = "deal_id,account_id,second_account_num,amount,start,end";
    assert_eq!(shown(format!("{header}\n2,1,2,1,4,4\n5,2,3,1,6,6\n9,1,3,1,7,7\n")), NUMBERED);
}

#[test]
fn a_header_without_rows_is_no_edge() {
    assert!(refusal("created|Member1.id|Member2.id\n").contains("the graph is empty"));
}

#[test]
fn a_table_of_many_ids_is_refused() {
    let said = refusal(
        "no,gene_id,note,drug_id,paper_id,lab_id\n1,1,x,2,3,1\n2,2,y,3,1,3\n3,1,x,1,1,2\n4,3,y,1,2,2\n",
    );
    assert!(said.contains("several pairs of the columns"), "{said}");
}

#[test]
fn other_doubts_name_their_option() {
    let path: String = (0..30_u8)
        .map(|it| format!("v{0} v{1}\n", (b'a' + it % 26) as char, (b'a' + (it + 1) % 26) as char))
        .collect();
    let long: String = (0..30).map(|it| format!("{it} {}\n", it + 1)).collect();
    for (input, option) in [
        ("src,dst,miles\n1,2,3\n", "weight_column"),
        ("p,q,miles,toll\n1,2,3,4\n", "weight_column"),
        ("1 2 {'miles': 3}\n", "weight_column"),
        ("1 2 1082040961\n2 3 1082155839\n1 3 1082414391\n", "no_weights"),
        ("4 3\n1 2\n2 3\n3 4\n", "header = false"),
        (&format!("31 90\n{long}"), "header = true"),
        (&format!("who whom\n{path}"), "header = true"),
        ("0 1 1 2\n1 0 2 1\n", "format = txt"),
        ("a a b c d\nb c c d e\n", "format = edge-index"),
    ] {
        let said = warnings(input, &LoadOptions::default());
        assert!(
            said.lines().count() == 1 && said.contains(&format!("`{option}`")),
            "{input:?}: {said}"
        );
    }
    assert_eq!(warnings("src,dst,miles\n1,2,3\n", &options(|it| it.no_weights = true)), "");
    assert_all(
        &options(|it| it.header = Some(false)),
        [("4 3\n1 2\n2 3\n3 4\n", "1>2:1 2>3:1 3>4:1 4>3:1")],
    );
}

#[test]
fn counts_declare_the_vertices_and_show_a_cut() {
    let rt = Runtime::with_threads(2).unwrap();
    let rows: String =
        (0..200_000).map(|it| format!("{} {}\n", it % 1000 + 1, it % 997 + 1)).collect();
    for first in ["1200 200000", "1200 1200 200000", "1200\n200000", "1200"] {
        let graph = read(&rt, format!("{first}\n{rows}")).unwrap();
        assert_eq!((graph.vertex_count(), graph.origin().warnings.len()), (1200, 0), "{first}");
    }
    assert!(refusal(format!("1200\n200001\n{rows}")).contains("may be cut short"));
}

#[test]
fn two_spaces_of_ids_in_any_table() {
    let sides = options(|it| it.bipartite = true);
    let banner = "%%MatrixMarket matrix coordinate pattern";
    assert_all(
        &sides,
        [
            ("1 1\n".to_owned(), "L1>R1:1 R1>L1:1"),
            ("a,a,2\n".to_owned(), "La>Ra:2 Ra>La:2"),
            ("(1, 1)\n".to_owned(), "L1>R1:1 R1>L1:1"),
            (format!("{banner} general\n2 2 1\n1 1\n"), "L1>R1:1 R1>L1:1"),
            (
                format!("{banner} symmetric\n2 2 1\n2 1\n"),
                ": Matrix Market, pattern symmetric has one space of ids",
            ),
        ],
    );
    let rt = Runtime::with_threads(2).unwrap();
    assert_eq!(
        read_with(&rt, format!("{banner} general\n2 2 1\n1 1\n"), &sides).unwrap().vertex_count(),
        4
    );
}

#[test]
fn an_edge_index_has_no_limit_on_its_length() {
    const EDGES: u64 = 120_000;
    let row = |value: fn(u64) -> u64| {
        (0..EDGES).map(|it| format!("{:e}", value(it) as f64)).collect::<Vec<_>>().join(",")
    };
    let text = [row(|it| it), row(|it| it + 1), row(|it| it % 7)].join("\n");
    let rt = Runtime::with_threads(3).unwrap();
    let expected =
        simple((0..EDGES).map(|it| (it.to_string(), (it + 1).to_string(), (it % 7) as f64)));
    assert_eq!(edges_of(&rt, &read(&rt, &text).unwrap()), expected);
    assert!(refusal(&text[..text.rfind(',').unwrap()]).contains("two or three rows of one length"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_plain_edge_list_is_read_as_it_stands_without_a_warning(
        (seed, shape, weights, is_sorted) in (any::<u64>(), 0..7, 0..5_usize, any::<bool>()),
        (vertices, count) in (prop::sample::select(&[8_u64, 30, 256, 100_000, 1 << 40][..]), prop::sample::select(&[6_u64, 12, 100, 700][..])),
        (separator, prefix, header) in (prop::sample::select(&[" ", "\t", ","][..]), prop::sample::select(&["", "", "n"][..]), 0..4),
    ) {
        let mut random = Random::new(seed, 0);
        let mut edges: Vec<(u64, u64)> = (0..count).map(|at| match shape {
            0 => (at, at + 1),
            1 => (0, at + 1),
            2 => (at + 1, 0),
            3 if separator == " " => (at + 1, random.below(at + 1)),
            4 => (random.below(vertices), vertices + random.below(vertices)),
            _ => (random.below(vertices), random.below(vertices)),
        }).collect();
        if is_sorted {
            edges.sort_unstable();
        }
        // Such a row has the counts of the others.
        prop_assume!(edges[0].1 != count - 1 || edges.iter().any(|it| it.0.max(it.1) > edges[0].0));
        let edges: Vec<(String, String, f64)> = edges.into_iter().map(|(from, to)| {
            let weight = [1.0, 1.0, 1.0 + random.below(9) as f64, 1.0 + random.below(255) as f64, random.below(1000) as f64 / 8.0];
            (format!("{prefix}{from}"), format!("{prefix}{to}"), weight[weights])
        }).collect();
        let line = |fields: [&str; 3]| fields[..2 + usize::from(weights > 0)].join(separator) + "\n";
        let header = if header == 0 { line(["source", "target", "weight"]) } else { String::new() };
        let text = header + &edges.iter().map(|(from, to, weight)| line([from, to, &weight.to_string()])).collect::<String>();
        let rt = Runtime::with_threads(1).unwrap();
        let graph = read(&rt, &text).map_err(|it| TestCaseError::fail(format!("{it}: {text:.90}")))?;
        prop_assert_eq!(&graph.origin().warnings, &[], "{:.90}", text);
        prop_assert_eq!(edges_of(&rt, &graph), simple(edges));
    }
}
