//! Edge lists as programs and people save them.

use std::fmt::Write;

use tiergraph_graph::LoadOptions;
use tiergraph_runtime::Runtime;

use crate::{assert_all, edges_of, options, outcome, read, shown, simple};

const WEIGHTED: &str = "1>2:1.5 2>3:2 3>1:1250.25";
const PLAIN: &str = "1>2:1 2>3:1 3>1:1";
const NAMED: &str = "ann>bob:1 bob>cy:1";

fn assert_each(expected: &'static str, inputs: &[&str]) {
    assert_all(&LoadOptions::default(), inputs.iter().map(|input| (input, expected)));
}

#[test]
fn any_separator_line_end_and_encoding() {
    let rows = [["Source", "Target", "Weight"], ["Zoë", "a b", "1.5"], ["a b", "€", "2"]];
    let mut cases = Vec::new();
    for separator in [",", "\t", ";", "|", " ", ", ", " | "] {
        for (ending, quoted) in [("\n", false), ("\r\n", true), ("\r", false)] {
            let field = |it: &str| {
                if quoted || (separator == " " && it.contains(' ')) {
                    format!("\"{it}\"")
                } else {
                    it.to_owned()
                }
            };
            let text = rows.map(|row| row.map(field).join(separator)).join(ending) + ending;
            let marked = format!("\u{feff}{text}");
            let legacy = text.chars().map(|it| if it == '€' { 0x80 } else { it as u8 }).collect();
            for text in [&text, &marked] {
                cases.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                cases.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            }
            cases.extend([legacy, marked.into_bytes(), text.into_bytes()]);
        }
    }
    assert_all(&LoadOptions::default(), cases.iter().map(|it| (it, "Zoë>a b:1.5 a b>€:2")));
}

#[test]
fn headers_titles_and_blank_rows() {
    assert_each(
        WEIGHTED,
        &[
            "WEIGHT,Target,sOuRcE\n1.5,2,1\n2,3,2\n1250.25,1,3\n",
            "Flights of 2024,,\n,,\nfrom,to,cost\n1,2,1.5\n,,\n  \n2,3,2\n3,1,1250.25\n,,\n",
            "Exported: today\nBy the office, with thanks\nsrc;dst;w\n1;2;1.5\n2;3;2\n3;1;1250.25",
            "sep=|\nu|v|w\n1|2|1.5\n2|3|2\n3|1|1250.25\n\u{1a}",
            "# target, source, weight\n2,1,1.5\n3,2,2\n1,3,1250.25\n",
            "start_time,start_station_id,end_station_id,distance_km\n7,1,2,1.5\n8,2,3,2\n9,3,1,1250.25\n",
            "Left Side\tRight Side\tMiles\n1\t2\t1.5\n2\t3\t2\n3\t1\t1250.25\n",
            "My roads\n\nleft right miles\n1 2 1.5\n2 3 2\n3 1 1250.25\n",
            "from,to,weight\n1,2,1.5\n\u{feff}from,to,weight\n2,3,2\n3,1,1250.25\n",
            "1 2 1.5 # first\n# more\n  2\t3   2\n3 1 1250.25  \n",
        ],
    );
    assert_each(
        PLAIN,
        &[
            "A small graph to try things on\n1 2\n2 3\n3 1\n",
            ",1,2\n,2,3\n,3,1\n",
            "\t1\t2\n\t2\t3\n\t3\t1\n",
            "# from 1 to 3\n1 2 red x\n2 3 red y\n3 1 tan z\n",
            "Graph\n1,2\n2,3\n3,1\n",
            "Report 2024\n\n1 2\n2 3\n3 1\n",
            "# FromNodeId\tToNodeId\r\n1\t2\r\n2\t3\r\n3\t1\r\n",
            "numeric_id_2,numeric_id_1\n2,1\n3,2\n1,3\n",
            ":END_ID,:START_ID,:TYPE\n2,1,KNOWS\n3,2,KNOWS\n1,3,KNOWS\n",
        ],
    );
    assert_each(
        NAMED,
        &[
            "ann bob\nbob cy\n",
            "0,1\nann,bob\nbob,cy\n",
            "user1,user2\nann,bob\nbob,cy\n",
            "child,parent\nbob,ann\ncy,bob\n",
            "who,whom,since\nann,bob,2020-01-01\nbob,cy,2021-03-04\n",
            "Friends\n\nann,bob\nbob,cy\n",
        ],
    );
}

#[test]
fn a_first_row_like_the_others_is_an_edge() {
    assert_all(
        &LoadOptions::default(),
        [
            ("node1,node2\nnode3,node4\n", "node1>node2:1 node3>node4:1"),
            ("Room 1,Room 2\nHall,Attic\n", "Hall>Attic:1 Room 1>Room 2:1"),
            ("10.0.0.1 10.0.0.2\n8.8.8.8 1.1.1.1\n", "10.0.0.1>10.0.0.2:1 8.8.8.8>1.1.1.1:1"),
            ("u v\na b\n", "a>b:1 u>v:1"),
            ("start end\nstart a\n", "start>a:1 start>end:1"),
            ("a b\nb 1\n1 2\n", "1>2:1 a>b:1 b>1:1"),
            ("root 1\n1 2\n", "1>2:1 root>1:1"),
            (
                "New York\tLos Angeles\nLos Angeles\tSan Jose\n",
                "Los Angeles>San Jose:1 New York>Los Angeles:1",
            ),
            ("Smith, J;Doe, A\nDoe, A;Roe, B\n", "Doe, A>Roe, B:1 Smith, J>Doe, A:1"),
            ("Route 66,5\nHigh Street,7\n", "High Street>7:1 Route 66>5:1"),
            ("a,b,x;y\nb,c,y;z\n", "a>b:1 b>c:1"),
            ("go,#rust\n#rust,#c\n", "#rust>#c:1 go>#rust:1"),
            ("1.5 2.0\n2.0 2\n", "1.5>2.0:1 2.0>2:1"),
            ("0,1,4\n1,2,4\n2,3,4\n3,4,4\n4,0,4\n", "0>1:4 1>2:4 2>3:4 3>4:4 4>0:4"),
        ],
    );
}

#[test]
fn index_columns_and_ids_that_went_through_a_float() {
    assert_each(
        WEIGHTED,
        &[
            ",source,target,weight\n0,1.0,2.0,1.5\n1,2.0,3.0,2.0\n2,3.0,1.0,1250.25\n",
            "\t0\t1\t2\n0\t1\t2\t1.5\n1\t2\t3\t2\n2\t3\t1\t1250.25\n",
            "Unnamed: 0,p,q,r\n5,1,2,1.5\n6,2,3,2\n9,3,1,1250.25\n",
            "id,p,q,r\n1,1,2,1.5\n2,2,3,2\n3,3,1,1250.25\n",
            "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,2,1.5\n\"2\",2,3,2\n\"3\",3,1,1250.25\n",
            "\"from\" \"to\" \"weight\"\n\"4\" 1 2 1.5\n\"7\" 2 3 2\n\"8\" 3 1 1250.25\n",
            "from to weight\n1 1 2 1.5\n2 2 3 2\n3 3 1 1250.25\n",
            "\"1\" 1 2 1.5\n\"2\" 2 3 2\n\"3\" 3 1 1250.25\n",
            "1.000000000000000000e+00 2.000000000000000000e+00 1.5\n2e+00 3 2\n3.00 1 1.25025E+03\n",
            "1,0;2,0;1,5\n2,0;3,0;2,0\n3,0;1,0;1250,25\n",
        ],
    );
    assert_each(
        NAMED,
        &[
            "0,ann,bob\n1,bob,cy\n",
            "\"from\" \"to\"\n\"1\" \"ann\" \"bob\"\n\"2\" \"bob\" \"cy\"\n",
        ],
    );
    assert_eq!(shown("99999 1e+05\n1e+05 100001\n"), "100000>100001:1 99999>100000:1");
}

#[test]
fn weights_in_other_spellings() {
    assert_each(
        WEIGHTED,
        &[
            "1;2;1,5\n2;3;2\n3;1;1.250,25\n",
            "1 2 1,5\n2 3 2\n3 1 1250,25\n",
            "1\t2\t1,5\n2\t3\t2\n3\t1\t1250,25\n",
            "1,2,\"1,5\"\n2,3,2\n3,1,\"1250,25\"\n",
            "1,2,1.5\n2,3,2\n3,1,\"1,250.25\"\n",
            "1 2 {'weight': 1.5}\n2 3 {'color': 'a b', 'weight': np.int64(2)}\n3 1 {'weight': 1250.25, 'w': 0}\n",
            "1,2,{'a': 1, 'weight': 1.5}\n2,3,{'weight': 2}\n3,1,{'weight': 1250.25}\n",
            "source,target,data\n1,2,\"{'a': 1, 'weight': 1.5}\"\n2,3,{'weight': 2}\n3,1,{'weight': 1250.25}\n",
            "1,2,1.5,1289241911.7,x\n2,3,2,1289241941.5,\"y,\n\"\"z\"\"\"\n3,1,1250.25,1289243140.3,\n",
        ],
    );
    assert_eq!(shown("a b 1,5\nb c 2,25\n"), "a>b:1.5 b>c:2.25");
    assert_eq!(shown("1;2;1,250\n"), "1>2:1.25");
}

#[test]
fn a_column_that_is_no_weight_stops_only_those_who_need_one() {
    assert_each(
        PLAIN,
        &[
            "1 2 {}\n2 3 {}\n3 1 {'color': 'red'}\n",
            "1,2,2020-01-02 10:00:00\n2,3,2020-01-03 11:00:00\n3,1,2021-01-02 12:00:00\n",
            "1 2 red\n2 3 blue\n3 1 red\n",
            "src,dst,timestamp\n1,2,1289241911\n2,3,1289241941\n3,1,1289243140\n",
            "p,q,year\n1,2,2020\n2,3,2021\n3,1,2022\n",
        ],
    );
    let rt = Runtime::with_threads(2).unwrap();
    let graph = read(&rt, "from,to,weight\n1,2,3\n2,3,n/a\n").unwrap();
    assert_eq!(graph.outgoing(&rt).unwrap().targets(), [1, 2]);
    let message = graph.weights(&rt).unwrap_err().to_string();
    assert!(
        message
            .ends_with(":3: weight \"n/a\" is not a number; use `weight_column` or `no_weights`")
    );
}

#[test]
fn direction_is_taken_from_comments_and_from_gephis_column() {
    assert_all(
        &LoadOptions::default(),
        [
            ("% asym posweighted\n% 2 3 3\n1 2  1.5 999\n2 3\n", "1>2:1.5 2>3:1"),
            ("% bip unweighted\n1 1\n2 1\n", "L1>R1:1 L2>R1:1 R1>L1:1 R1>L2:1"),
            ("Source,Target,Type,Id,Weight\n1,2,Undirected,0,3\n", "1>2:3 2>1:3"),
            ("from,to,directed\n1,2,0\n2,3,1\n", "1>2:1 2>1:1 2>3:1"),
            ("from,to,type\n1,2,0\n2,3,1\n", "1>2:1 2>3:1"),
            ("Source,Target,Type\n1,2,Undirected\n2,3,Directed\n", "1>2:1 2>1:1 2>3:1"),
        ],
    );
}

#[test]
fn what_is_ambiguous_is_refused_and_the_named_option_settles_it() {
    let far = |last: &str| "1.0 2.0\n".repeat(999) + last;
    let columns =
        |names: &[&str]| options(|it| it.columns = names.iter().map(|&it| it.to_owned()).collect());
    let rt = Runtime::with_threads(2).unwrap();
    let text_ids = || options(|it| it.text_ids = true);
    for (input, setting, options, edges) in [
        ("0 1 1\n1 0 1\n1 0 0\n", "columns", columns(&["1", "2"]), "0>1:1 1>0:1"),
        ("(1 2)\n", "columns", columns(&["1", "2"]), "(1>2):1"),
        ("1 2\n2 3 4 5 6\n", "columns", columns(&["1", "2"]), "1>2:1 2>3:1"),
        ("from,to,weight\n1,2,1,5\n7,2,1,5\n", "columns", columns(&["to", "from"]), "2>1:1 2>7:1"),
        (
            "1\t2\t1,250\n",
            "decimal_comma",
            options(|it| it.decimal_comma = Some(false)),
            "1>2:1250",
        ),
        (
            "1;2;1.250\n2;3;7\n",
            "decimal_comma",
            options(|it| it.decimal_comma = Some(true)),
            "1>2:1250 2>3:7",
        ),
        (
            "1,2,x,4\n2,3,5,6\n",
            "weight_column",
            options(|it| it.weight_column = Some("4".into())),
            "1>2:4 2>3:6",
        ),
        ("1,2,5km\n", "no_weights", options(|it| it.no_weights = true), "1>2:1"),
        (
            "a,b\nfrom,to\nb,c\n",
            "header",
            options(|it| it.header = Some(false)),
            "a>b:1 b>c:1 from>to:1",
        ),
        (
            "a,b\n#b,c\n",
            "comments",
            options(|it| it.comments = Some(String::new())),
            "#b>c:1 a>b:1",
        ),
        ("a\tb\n\"b\tc\n", "no_quotes", options(|it| it.no_quotes = true), "\"b>c:1 a>b:1"),
        ("1,2\nNA,2\n", "text_ids", text_ids(), "1>2:1 NA>2:1"),
        ("1,1.23457E+11\n", "text_ids", text_ids(), "1>1.23457E+11:1"),
        ("1;1.000\n", "text_ids", text_ids(), "1>1.000:1"),
        (&far("x 1\n"), "text_ids", text_ids(), "1.0>2.0:1 x>1:1"),
        ("# Nodes: 3 Edges: 2\n1 2\n", "partial", options(|it| it.partial = true), "1>2:1"),
        ("1 2 5\n2 3", "partial", options(|it| it.partial = true), "1>2:5 2>3:1"),
        (
            "3 3\n2 3\n1 3\n1 2\n",
            "format",
            options(|it| it.format = "txt".parse().ok()),
            "1>2:1 1>3:1 2>3:1",
        ),
    ] {
        let error = read(&rt, input).and_then(|graph| graph.weights(&rt).map(drop)).unwrap_err();
        let (message, remedy) = (error.to_string(), error.remedy().expect(input).to_string());
        assert!(message.ends_with(&remedy), "{input:?}: {message}");
        assert!(remedy.contains(&format!("`{setting}")), "{input:?}: {message}");
        assert_eq!(outcome(input, &options).as_deref(), Ok(edges), "{input:?}");
    }
}

#[test]
fn the_other_options() {
    assert_all(
        &options(|it| (it.skip_lines, it.separator) = (1, Some(b':'))),
        [("2 1\n1:2\n", "1>2:1")],
    );
    assert_all(
        &options(|it| it.header = Some(true)),
        [("0,1\n5,6\n0,1\n", "0>1:1 5>6:1"), ("a,b\na,b\n", "a>b:1")],
    );
    assert_all(
        &options(|it| it.encoding = Some("shift_jis".into())),
        [(b"\x93\x8c,\x90\xbc\n", "東>西:1")],
    );
    assert_all(
        &options(|it| it.weight_column = Some("Miles".into())),
        [
            ("1 2 {'weight': 1, 'Miles': 9}\n", "1>2:9"),
            ("from,to,weight,miles\n1,2,1,9\n", "1>2:9"),
            (
                "from,to\n1,2\n",
                ":1: `weight_column` names \"Miles\", and the columns are \"from\", \"to\"",
            ),
        ],
    );
}

#[test]
fn the_summary_says_how_a_file_was_read() {
    let rt = Runtime::with_threads(1).unwrap();
    let format = |bytes: &[u8]| read(&rt, bytes).unwrap().origin().format.clone();
    assert_eq!(
        format(b"Title\nto;from;cost\n\xe9;b;1,5\nb;c;\n"),
        "edge list, separated by semicolons, columns \"from\" to \"to\", weights in \"cost\"; titles skipped: 1; \
         decimal commas; Windows-1252; edges without a weight weigh 1; ids are text"
    );
    assert!(
        format(b"src,dst,miles\n1,2,3\n")
            .ends_with("\"miles\" is not taken for weights without `weight_column`")
    );
    assert!(
        format(b"day,from,to,note\nMon,1,2,x\n").ends_with("\"to\"; left out: \"day\", \"note\"")
    );
    assert!(format("1 2\n2 ３\n3 1\n".as_bytes()).ends_with("because of \"３\" on line 2"));
    let late = "1 2\n".repeat(999) + "x 1\n";
    assert!(format(late.as_bytes()).ends_with("ids are text, because of \"x\" on line 1000"));
}

#[test]
fn line_breaks_in_quotes_may_fall_anywhere_in_a_large_file() {
    let edges =
        || (0..40_000).map(|at| (format!("a\n{}", at % 97), format!("{}\r\n\"", at % 1013), 1.0));
    let mut text = "source,target,remark\n# a \" in a comment\n".to_owned();
    for (from, to, _) in edges() {
        writeln!(text, "\"{from}\",\"{}\",\"{}\"", to.replace('"', "\"\""), "1,2\n".repeat(20))
            .unwrap();
    }
    let rt = Runtime::with_threads(3).unwrap();
    assert_eq!(edges_of(&rt, &read(&rt, &text).unwrap()), simple(edges()));
    assert!(crate::refusal(text + "x\n").starts_with(":920003: expected a source"));
}

#[test]
fn text_of_the_input_is_never_taken_for_a_remedy() {
    let rt = Runtime::with_threads(1).unwrap();
    let error = read(&rt, "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n`partial`\n");
    let error = error.unwrap_err();
    assert!(error.to_string().contains("`partial`") && error.remedy().is_none(), "{error}");
    assert_eq!(read(&rt, "from,to\n1,2\n2,3\n3,`header`\n").unwrap().origin().remedy(), None);
}

#[test]
fn the_remedy_of_an_origin_lasts_as_long_as_its_words() {
    let (rt, file) = (Runtime::with_threads(1).unwrap(), tempfile::NamedTempFile::new().unwrap());
    let graph = read(&rt, "src,dst,miles\n1,2,3\n").unwrap().reordered(&rt).unwrap();
    assert!(graph.origin().format.contains(&graph.origin().remedy().unwrap().to_string()));
    graph.store(&rt, &file).unwrap();
    assert_eq!(tiergraph_graph::Graph::load(&rt, &file).unwrap().origin().remedy(), None);
}
