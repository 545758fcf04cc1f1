//! GraphML, GEXF, GML, Pajek, and what Python prints.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tiergraph_graph::LoadOptions;
use tiergraph_runtime::Runtime;

use crate::{assert_all, edges_of, options, outcome, read, refusal, shown, simple, warnings};

fn graphml(keys: &str, direction: &str, body: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<graphml>{keys}<graph edgedefault=\"{direction}\">{body}</graph></graphml>"
    )
}

#[test]
fn graphml_with_keys_defaults_and_nested_graphs() {
    let keys = "<key id='n' for='node' attr.name='weight'/><key id='a' for='edge' attr.name='length'/>\
                <key id='b' attr.name='weight'><default>7</default></key>";
    let edges = "<edge source='x' target='y'><data key='a'>2</data><data key='b'> <![CDATA[3]]>&#46;5 </data></edge>\
                 <edge source='y' target='a&amp;b'/>";
    let nested = "<node id='g'><graph edgedefault='directed'><edge source='g' target='h'/></graph></node>\
                  <edge source='h' target='i'/><node id='y'><data key='n'><y:edge source='no' target='no'/></data></node>";
    assert_all(
        &LoadOptions::default(),
        [
            (graphml(keys, "directed", edges), "x>y:3.5 y>a&b:7"),
            (graphml("", "undirected", nested), "g>h:1 h>i:1 i>h:1"),
            (
                graphml(
                    "",
                    "undirected",
                    "<edge source='1' target='2'/><edge source='2' target='3' directed='true'/>",
                ),
                "1>2:1 2>1:1 2>3:1",
            ),
            (graphml("", "directed", "<hyperedge/>"), ":2: it has hyperedges"),
            (graphml("<graph/>", "directed", ""), ":2: the file holds more than one graph"),
            (
                graphml("", "directed", "<edge source='1'/>"),
                ":2: \"edge\" has no source and target",
            ),
            (
                graphml("", "directed", "<node id='1'></edge>"),
                ":2: the XML is cut short or malformed",
            ),
        ],
    );
    let named = |name: &str| {
        outcome(
            graphml(keys, "directed", edges),
            &options(|it| it.weight_column = Some(name.into())),
        )
    };
    assert_eq!(named("length").unwrap(), "x>y:2 y>a&b:1");
    assert_eq!(named("miles").unwrap_err(), ": `weight_column` names \"miles\", which no edge has");
    let latin = b"<?xml version='1.0' encoding='ISO-8859-1'?><graphml><graph edgedefault='directed'><edge source='\xe9' target='b'/></graph></graphml>";
    assert_eq!(shown(latin), "é>b:1");
}

#[test]
fn xml_expands_no_entity_and_nests_only_so_deep() {
    let secret = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&secret, "42").unwrap();
    let declared = |body: &str| {
        let types = format!(
            "<!DOCTYPE graphml [<!ENTITY a SYSTEM 'file://{}'><!ENTITY b '1'>]><graphml>",
            secret.path().display()
        );
        graphml("", "directed", body).replace("<graphml>", &types)
    };
    assert!(refusal(declared("<node id='&b;'/>")).contains("no other is expanded"));
    let weighted = declared("<edge source='1' target='2'><data key='weight'>&a;</data></edge>");
    assert!(refusal(weighted).contains("weight \"&a;\" is not a number"));
    for deep in [
        graphml("", "directed", &"<a>".repeat(1 << 20)),
        format!("graph [ {}", "a [ ".repeat(1 << 20)),
        format!("(0, 1)\n{}", "(".repeat(1 << 20)),
    ] {
        assert!(refusal(deep).ends_with("deeper than the limit of 256 levels"));
    }
}

#[test]
fn gexf_with_weights_in_either_place() {
    let gexf = |graph: &str, body: &str| {
        format!("<gexf xmlns='http://gexf.net/1.3'><meta/><graph {graph}>{body}</graph></gexf>")
    };
    let attributes = "<attributes class='edge'><attribute id='0' title='Cost'><default>4</default></attribute></attributes>\
                      <edges><edge source='a' target='b'><attvalues><attvalue for='0' value='2'/></attvalues></edge>\
                      <edge source='b' target='c'/></edges>";
    assert_all(
        &LoadOptions::default(),
        [
            (
                gexf("", "<edges><edge source='a' target='b' weight='2.5'/></edges>"),
                "a>b:2.5 b>a:2.5",
            ),
            (gexf("defaultedgetype='directed'", attributes), "a>b:2 b>c:4"),
            (
                gexf(
                    "defaultedgetype='directed'",
                    "<edges><edge source='1' target='2'/><edge source='2' target='3' type='mutual'/></edges>",
                ),
                "1>2:1 2>3:1 3>2:1",
            ),
        ],
    );
    let nested = gexf("", "<nodes><node id='a'><nodes><node id='b'/></nodes></node></nodes>");
    assert_eq!(read(&Runtime::with_threads(1).unwrap(), nested).unwrap().vertex_count(), 2);
}

#[test]
fn gml_has_labels_for_ids_if_they_are_distinct() {
    let gml = |labels: [&str; 2], rest: &str| {
        format!(
            "Creator \"me\"\n# note\ngraph\n[\nnode [ id 70 label \"{}\" graphics [ id 9 ] ]\nnode[id 5 label \"{}\"]\n{rest}]",
            labels[0], labels[1]
        )
    };
    assert_all(
        &LoadOptions::default(),
        [
            (
                gml(["a &#233; ]", "b"], "edge [ source 70 target 5 weight 2 value 3 ] directed 1"),
                "a é ]>b:2",
            ),
            (gml(["a", "a"], "edge [ source 70 target 5 ]"), "5>70:1 70>5:1"),
            (gml(["a", ""], "edge [ source 70 target 5 ]"), "5>70:1 70>5:1"),
            (
                gml(["a", "b"], "edge [ source 70 target 6 ]"),
                ": it lists 2 vertices, and with those of the edges there are 3",
            ),
            (gml(["a", "b"], "edge [ source 70 target 5 "), ":7: the file is cut short"),
        ],
    );
    for (edges, name) in [
        ("edge [ source 70 target 5 miles 2 ]", "miles"),
        ("edge [ source 70 target 5 value 2 ] edge [ source 5 target 70 weight 3 ]", "weight"),
    ] {
        assert!(
            warnings(gml(["a", "b"], edges), &LoadOptions::default())
                .starts_with(&format!("\"{name}\" is not taken"))
        );
    }
}

#[test]
fn each_section_of_pajek() {
    let project = "*Network one\n*Vertices 2\n*Arcs\n1 2\n*Partition p\n*Vertices 2\n7\n7\n*Network two\n*Vertices 2\n*Arcs\n2 1\n";
    assert_all(
        &LoadOptions::default(),
        [
            (
                "% note\n*vertices 3\n1 c 0.1 0.2\n2 \"a b\"\n*Edges\n1 2 4 c Red\n*Arcs :2 \"x\"\n2 3 c Blue\n",
                "a b>3:1 a b>c:4 c>a b:4",
            ),
            ("*Vertices 3\n*Arcslist\n1 2 3\n*Edgeslist\n2 3\n", "1>2:1 1>3:1 2>3:1 3>2:1"),
            ("*Vertices 2\n1 \"x\"\n2 \"x\"\n*Matrix\n0 2.5\n0\n0\n", "1>2:2.5"),
            ("*Vertices 3 1\n*Matrix\n0 1\n", "1>3:1 3>1:1"),
            (project, "1>2:1"),
            ("*Vertices 2\n*Matrix\n0 1\n0\n", ":5: the matrix is 2 by 2, and has 3 values"),
            ("*Vertices 2\n*Arcs\n0 1\n", ":3: vertex \"0\" is not one of the 1 to 2"),
        ],
    );
    assert!(warnings(project, &LoadOptions::default()).contains("`skip_lines = 8`"));
    assert_all(&options(|it| it.skip_lines = 8), [(project, "2>1:1")]);
}

#[test]
fn what_networkx_prints() {
    assert_all(
        &LoadOptions::default(),
        [
            ("[(0, 1), (1, 2)]", "0>1:1 1>2:1"),
            (
                "[('a, b', \"it's\", {'n': 'weight: 1', 'weight': np.float64(2.5)}),\n ('\\xe9', 'c', {})]",
                "a, b>it's:2.5 é>c:1",
            ),
            ("(np.int64(0), np.int64(1), 3),\n(1, 2, 4),\n", "0>1:3 1>2:4"),
            ("[((0, 0), (0, 1))]", "(0, 0)>(0, 1):1"),
            ("EdgeView([(0, 1)])", "0>1:1 1>0:1"),
            ("OutMultiEdgeView([(0, 1, 0)])", "0>1:1"),
            ("(0, 0)\t(0, 1)\n", "(0, 0)>(0, 1):1"),
            ("[(0, 1), (1, 2), ", ":1: the file is cut short"),
            ("[(0, 1), ...]", ":1: expected an edge in parentheses"),
            ("#made\na 2\nb {}\nc {'weight': 3}\nb 0\nc 1\na {}\n", "a>b:1 a>c:3 c>a:1"),
            ("1,2\n2,{}\n", ":3: the file is cut short: \"1\" lacks 1 of its neighbours"),
        ],
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn each_gives_the_graph_and_a_changed_one_never_panics(
        edges in prop::collection::vec((1..9_u8, 1..9_u8, 1..99_u8), 1..30),
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
    ) {
        let each = |row: &dyn Fn(u8, u8, u8) -> String| edges.iter().map(|&(a, b, w)| row(a, b, w)).collect::<String>();
        let nodes = |row: &dyn Fn(u8, u8) -> String| (1..9).map(|it| row(it, 9 - it)).collect::<String>();
        let rt = Runtime::with_threads(2).unwrap();
        for text in [
            graphml("", "directed", &each(&|a, b, w| format!("<edge source='v{a}' target='v{b}'><data key='weight'>{w}</data></edge>\n"))),
            format!("<gexf><graph><edges>{}</edges></graph></gexf>", each(&|a, b, w| format!("<edge source='v{a}' target='v{b}' weight='{w}' type='directed'/>"))),
            format!("graph [ directed 1 {}{}]", nodes(&|id, name| format!("node [ id {id} label \"v{name}\" ]\n")), each(&|a, b, w| format!("edge [ source {} target {} value {w} ]\n", 9 - a, 9 - b))),
            format!("*Vertices 8\n{}*Arcs\n{}", nodes(&|id, name| format!("{id} v{name}\n")), each(&|a, b, w| format!("{} {} {w}\n", 9 - a, 9 - b))),
            each(&|a, b, w| format!("('v{a}', 'v{b}', {w})\n")),
            each(&|a, b, w| format!("v{a} 1\nv{b} {{'weight': {w}}}\n")),
        ] {
            let expected = simple(edges.iter().map(|&(a, b, w)| (format!("v{a}"), format!("v{b}"), w.into())));
            prop_assert_eq!(edges_of(&rt, &read(&rt, &text).unwrap()), expected);
            let mut bytes = text.into_bytes();
            changes.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
            if let Err(error) = read(&rt, bytes) {
                prop_assert!(error.to_string().contains("input"));
            }
        }
    }
}
