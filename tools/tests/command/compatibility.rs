//! What released versions have promised. The files of promises may only grow.

use std::collections::HashMap;

use crate::{Folder, GRAPH_DATA};

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data");

/// The first line of each paragraph, and its other words.
fn paragraphs(text: &str) -> impl Iterator<Item = (&str, impl Iterator<Item = &str> + Clone)> {
    text.split("\n\n")
        .map(|it| it.split_once('\n').unwrap())
        .map(|it| (it.0, it.1.split_whitespace()))
}

#[test]
fn each_key_keeps_its_place_and_its_type() {
    let folder = Folder::with("");
    for (command, keys) in paragraphs(include_str!("../data/promised-keys.txt")) {
        let summary = folder.json(&format!("tiergraph {command}"));
        for (key, kind) in keys.map(|it| it.split_once(':').unwrap()) {
            let is_kept = summary.pointer(key).is_some_and(|value| match kind {
                "bool" => value.is_boolean(),
                "number" => value.is_number(),
                "string" => value.is_string(),
                "array" => value.is_array(),
                _ => kind == "any",
            });
            assert!(is_kept, "{command} has lost {key}: {summary}");
        }
    }
}

#[test]
fn each_command_keeps_its_flags() {
    let (folder, mut helps) = (Folder::with(""), HashMap::new());
    for (commands, flags) in paragraphs(include_str!("../data/promised-flags.txt")) {
        for command in commands.split(',') {
            let help = || folder.text(&format!("tiergraph {command} --help"));
            let help: &String = helps.entry(command).or_insert_with(help);
            for flag in flags.clone() {
                let mut words = help
                    .lines()
                    .flat_map(|line| line.split([' ', ',']).filter(|it| !it.is_empty()).take(2));
                assert!(words.any(|word| word == flag), "{command} has lost {flag}");
            }
        }
    }
}

#[test]
fn graphs_of_format_version_1_run_on_every_engine() {
    let folder = Folder::with("");
    folder.text(&format!("cp {GRAPH_DATA}/version-1*.tg ."));
    for engine in ["memory", "grid", "paged", "sortreduce", "multilog"] {
        for (graph, rows) in [
            ("version-1.tg --source zed", "007=0.5 7=2.5 zed=0"),
            ("version-1-wide.tg --source zed", "007=0.5 7=2.5 zed=0"),
            ("version-1-undirected.tg --source 500", "30=7 500=0 9000=8"),
        ] {
            assert_eq!(folder.rows(&format!("tiergraph sssp {graph} --engine {engine}")), rows);
        }
    }
}

#[test]
fn a_saved_comparison_can_still_be_reported() {
    let report = Folder::with("").text(&format!("tiergraph report {DATA}/comparison.json"));
    assert!(report.contains("kron:8") && report.contains("paged"), "{report}");
}

#[test]
fn completions_and_man_pages_know_every_option() {
    let folder = Folder::with("");
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.text(&format!("tiergraph completions {shell}")).contains("queue-depth"));
    }
    let page = folder.text("tiergraph man pages; cat pages/tiergraph-study-device.1");
    assert!(page.contains(r"\-\-scratch") && page.contains("tiergraph study device"), "{page}");
}
