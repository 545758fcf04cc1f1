//! Small inputs on which other systems have given wrong answers.

use serde_json::json;

use crate::Folder;

#[test]
fn direction_repeats_and_loops_do_not_change_undirected_answers() {
    let result = |input, command| {
        Folder::with(input).json(&format!("tiergraph {command} input --verify"))["result"].clone()
    };
    assert_eq!(result("1 0 / 2 1 / 0 2 / 3 1 / 3 2", "tc")["triangles"], 2);
    assert_eq!(result("0 1 / 0 1 / 1 2 / 2 1 / 0 2 / 2 2", "tc")["triangles"], 1);
    assert_eq!(result("0 1 / 2 1 / 2 3", "cc")["components"], 1);
    assert_eq!(
        Folder::with("1 0 / 2 1 / 0 2 / 3 1 / 3 2").rows("tiergraph tc input"),
        "0=1 1=2 2=2 3=1"
    );
    let only_a_loop = Folder::with("0 0 / 0 1 / 1 0 / 2 2");
    assert_eq!(only_a_loop.rows("tiergraph kcore input"), "0=1 1=1 2=0");
    assert_eq!(only_a_loop.rows("tiergraph kcore input --k 0"), "0=1 1=1 2=1");
    assert_eq!(only_a_loop.rows("tiergraph kcore input --k 999"), "0=0 1=0 2=0");
}

#[test]
fn the_rank_of_sinks_is_spread() {
    for variant in ["pull", "residual-push"] {
        let ranks = Folder::with("0 1").values(&format!("tiergraph pr input --variant {variant}"));
        assert!(
            (ranks[0] - 0.350877).abs() < 1e-6 && (ranks[1] - 0.649123).abs() < 1e-6,
            "{ranks:?}"
        );
    }
    let ranks = Folder::with("0 1").values("tiergraph pr input --rounds 1");
    assert!((ranks[0] - 0.2875).abs() < 1e-15, "{ranks:?}");
}

#[test]
fn distances_are_exact() {
    let from_0 = |input| Folder::with(input).rows("tiergraph sssp input --source 0");
    assert_eq!(from_0("0 1 / 1 2"), "0=0 1=1 2=2");
    assert_eq!(from_0("0 1 0 / 1 0 0 / 1 2 7"), "0=0 1=0 2=7");
    assert_eq!(from_0("0 1 3000000000 / 1 2 3000000000"), "0=0 1=3000000000 2=6000000000");
    assert_eq!(from_0("0 1 9007199254740993 / 2 0 1"), "0=0 1=9007199254740993 2=inf");
    let with_parents =
        Folder::with("5 6 0.5 / 6 7 0.25 / 5 7 1 / 8 5 1").rows("tiergraph sssp input --parents");
    assert_eq!(with_parents, "5=0=5 6=0.5=5 7=0.75=6 8=inf=");
}

#[test]
fn a_negative_weight_stops_sssp_alone() {
    let folder = Folder::with("0 1 4 / 0 2 5 / 2 1 -3");
    assert!(
        folder
            .refusal("tiergraph sssp input", 1)
            .contains("input: edge 2 -> 1 has the negative weight -3")
    );
    assert_eq!(folder.rows("tiergraph bfs input"), "0=0 1=1 2=1");
    let suite = folder.shell("tiergraph suite input");
    assert_eq!(String::from_utf8(suite.stdout).unwrap().matches(" yes ").count(), 6);
    assert_eq!(suite.status.code(), Some(1));
}

#[test]
fn counts_of_paths_may_pass_the_range_of_f64() {
    for k in [5, 1100] {
        let diamond = |i| {
            format!("{} {} / {0} {} / {1} {} / {2} {3}", 3 * i, 3 * i + 1, 3 * i + 2, 3 * i + 3)
        };
        let folder = Folder::with(&(0..k).map(diamond).collect::<Vec<_>>().join(" / "));
        let scores = folder.values("tiergraph bc input --sources all");
        for i in 0..=k {
            let expected = (9 * i * (k - i)) as f64;
            assert!((scores[3 * i] - expected).abs() <= 1e-9 * expected, "{i}: {}", scores[3 * i]);
        }
    }
}

#[test]
fn vertices_are_those_that_the_format_has() {
    let summary = Folder::with("1 2 / 2 3").json("tiergraph cc input");
    assert_eq!(summary["graph"], json!({"vertices": 3, "edges": 2, "directed": true}));
    assert_eq!(summary["result"]["components"], 1);
    let symmetric =
        Folder::with("%%MatrixMarket matrix coordinate pattern symmetric / 4 4 2 / 2 1 / 3 2");
    assert_eq!(symmetric.rows("tiergraph bfs input --source 1"), "1=0 2=1 3=2 4=inf");
    let alone = Folder::with("%%MatrixMarket matrix coordinate real general / 1 1 0");
    assert_eq!(
        [alone.rows("tiergraph cc input"), alone.rows("tiergraph pr input")],
        ["1=1", "1=1"]
    );
    assert_eq!(alone.json("tiergraph suite input")["runs"].as_array().unwrap().len(), 7);
}

#[test]
fn ids_come_back_exactly_from_text_and_from_a_stored_graph() {
    let hashed = Folder::with("18446744073709551615 7 / 7 9007199254740993");
    let named = Folder::with("src,dst / zed,007 / 007,7");
    for graph in ["input", "stored.tg", "- < input", "- < stored.tg"] {
        hashed.text("tiergraph import input stored.tg");
        let depths = hashed
            .rows(&format!("tiergraph bfs --memory 64M --source 18446744073709551615 {graph}"));
        assert_eq!(depths, "7=1 9007199254740993=2 18446744073709551615=0");
        named.text("cat input | tiergraph import - stored.tg");
        assert_eq!(named.rows(&format!("tiergraph-bfs --source zed {graph}")), "007=1 7=2 zed=0");
    }
}

#[test]
fn the_summary_has_its_keys_from_each_binary() {
    let folder = Folder::with("");
    let graph = folder.json("tiergraph import kron:8 g.tg")["graph"].clone();
    assert_eq!(folder.json("cat g.tg | tiergraph info -")["graph"], graph);
    assert_eq!(folder.json("tiergraph check g.tg")["ok"], true);
    for name in ["bfs", "sssp", "cc", "pr", "bc", "kcore", "tc"] {
        let summary =
            folder.json(&format!("tiergraph-{name} g.tg -t 3 --trials 2 --stats -o out.tsv"));
        assert_eq!(
            [&summary["algorithm"], &summary["engine"], &summary["threads"]],
            [&json!(name), &json!("memory"), &json!(3)]
        );
        assert_eq!(summary["graph"], graph);
        assert_ne!(summary["variant"], "auto");
        for key in [
            "seconds/load",
            "seconds/trials/1",
            "memory/peak_bytes",
            "memory/huge_share",
            "io/bytes_read",
            "loops/0/steals",
        ] {
            assert!(summary.pointer(&format!("/{key}")).unwrap().is_number(), "{name}: {key}");
        }
        assert_eq!(summary["io"]["bytes_written"], folder.text("cat out.tsv").len());
    }
}

#[test]
fn an_exported_graph_gives_the_same_distances() {
    let folder = Folder::with("from,to,weight / a b,\"#\"\"\",0.1 / \"#\"\"\",from,2.5");
    for (graph, formats) in [
        ("rmat:7", &["wsg", "gr"][..]),
        ("kron:7", &["wsg", "gr"]),
        ("urand:7", &["wel", "txt"]),
        ("input", &["wel"]),
    ] {
        let expected = folder.rows(&format!("tiergraph sssp {graph}"));
        for format in formats {
            folder.text(&format!("tiergraph export {graph} out.{format}"));
            assert_eq!(
                folder.rows(&format!("tiergraph sssp out.{format}")),
                expected,
                "{graph} as {format}"
            );
        }
    }
    for format in ["sg", "el"] {
        folder.text(&format!("tiergraph export urand:7 out --format {format}"));
        assert_eq!(folder.rows("tiergraph bfs out"), folder.rows("tiergraph bfs urand:7"));
    }
    assert!(folder.refusal("tiergraph export input out.wsg", 1).contains("cannot hold the weight"));
}

#[test]
fn gbbs_gets_both_directions_with_their_weights() {
    let words = Folder::with("0 1 7")
        .text("tiergraph export input out.wgbbs >&2; od -An -v -td4 out.wgbbs");
    let sides = ["2 0 1 0 56 0 0 0 1 0 1 0 7 1", "2 0 1 0 56 0 0 0 0 0 1 0 7 0"];
    assert_eq!(words.split_whitespace().collect::<Vec<_>>().join(" "), sides.join(" "));
}

#[test]
fn reordering_changes_the_order_and_no_result() {
    let folder = Folder::with("x,y,2 / y,0,3 / 0,b,4 / q,r,1");
    for graph in ["rmat:10", "road:10", "input"] {
        folder.text(&format!("tiergraph import {graph} g.tg --reorder && tiergraph check g.tg"));
        let run = |graph: &str, then: &str| {
            folder.text(&format!("tiergraph sssp {graph} --source 0 -o - | {then}"))
        };
        assert_eq!(run("g.tg", "sort"), run(graph, "sort"));
        assert_ne!(run("g.tg", "cat"), run(graph, "cat"));
    }
}

#[test]
fn the_largest_component_need_not_hold_the_hub() {
    let folder = Folder::with("0 1 / 0 2 / 3 4 / 4 5 / 5 6 / 9 9");
    assert_eq!(folder.json("tiergraph cc input")["result"], json!({"components": 3, "largest": 4}));
}
