//! The tiers that any machine has, and the errors for those that it has not.

use serde_json::Value;

use crate::Folder;

/// The places in a summary that hold `what`, as `medium` or `medium:node`.
pub(crate) fn places(summary: &Value, what: &str) -> Vec<String> {
    let place = |it: &Value| match (it["medium"].as_str().unwrap(), it["node"].as_u64()) {
        (medium, Some(node)) if !medium.ends_with("file") => format!("{medium}:{node}"),
        (medium, _) => medium.to_owned(),
    };
    let mut places: Vec<_> =
        summary["memory"][what].as_array().unwrap().iter().map(place).collect();
    places.dedup();
    places
}

/// Asserts that each of `runs`, a graph and its flags, gives the seven answers of the first.
pub(crate) fn assert_same_answers(folder: &Folder, runs: &[&str]) {
    for algorithm in ["bfs", "sssp", "cc", "pr --rounds 5", "bc", "kcore", "tc"] {
        let expected = folder.values(&format!("tiergraph {algorithm} {}", runs[0]));
        for run in &runs[1..] {
            let found = folder.values(&format!("tiergraph {algorithm} {run}"));
            let is_close = |(a, b): (&f64, &f64)| a == b || (a - b).abs() < 1e-9 * b;
            assert_eq!(found.len(), expected.len());
            assert!(found.iter().zip(&expected).all(is_close), "{algorithm} {run}");
        }
    }
}

#[test]
fn answers_are_the_same_in_a_folder_and_in_place() {
    let folder = Folder::with("");
    for graph in ["rmat:11", "web:11"] {
        folder.text(&format!("mkdir -p tier; tiergraph import {graph} g.tg"));
        let built_there = format!("{graph} --edges-on tier");
        let runs =
            ["g.tg", "g.tg --engine mapped", "g.tg --edges-on tier --state-on tier", &built_there];
        assert_same_answers(&folder, &runs);
    }
    assert_eq!(folder.text("ls -A tier"), "");
}

#[test]
fn edges_and_state_go_apart_and_an_ordinary_folder_is_called_so() {
    let folder = Folder::with("");
    let summary = folder.json("tiergraph cc road:20 --edges-on .");
    assert_eq!(places(&summary, "edges"), ["ordinary-file"]);
    assert!(!places(&summary, "state")[0].ends_with("file"));
    assert_eq!(
        places(&folder.json("tiergraph cc road:8 --state-on ."), "state"),
        ["ordinary-file"]
    );
    assert!(folder.text("tiergraph cc road:8 --edges-on .").contains("an ordinary file (not DAX)"));
}

#[test]
fn a_tier_that_cannot_be_had_says_how_to_get_it() {
    let folder = Folder::with("0 1");
    for (line, status, remedy) in [
        ("tiergraph bfs input --edges-on node:999", 1, "daxctl reconfigure-device"),
        (
            "tiergraph bfs input --state-on /dev/dax99.9 --overwrite-device",
            1,
            "ndctl create-namespace",
        ),
        ("tiergraph bfs input --edges-on absent", 1, "dax=always"),
        ("tiergraph bfs input --edges-on input", 1, "a folder that you can write to"),
        ("tiergraph bfs input --edges-on node:two", 2, "as in node:2,3"),
        ("ulimit -f 256; tiergraph bfs urand:14 --edges-on .", 1, "ulimit -f"),
        ("tiergraph bfs urand:18 --edges-on . --memory 36M", 1, "--memory allows"),
    ] {
        let message = folder.refusal(line, status);
        assert!(message.contains(remedy), "{line}: {message}");
    }
}
