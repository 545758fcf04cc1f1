//! Public graphs against reference answers, from the folder that `TIERGRAPH_TEST_GRAPHS` names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Folder;

/// METIS and WebGraph have no reader.
const UNSUPPORTED: &str = ".graph";

fn graphs() -> Option<PathBuf> {
    let folder =
        std::env::var_os("TIERGRAPH_TEST_GRAPHS").map(|it| std::path::absolute(it).unwrap());
    folder.or_else(|| {
        eprintln!("skipped: TIERGRAPH_TEST_GRAPHS is not set");
        None
    })
}

#[test]
fn each_graph_gives_its_expected_values() {
    let Some(graphs) = graphs() else { return };
    let table = std::fs::read_to_string(graphs.join("expected.tsv")).unwrap();
    let mut lines =
        table.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('\t'));
    let header: Vec<&str> = lines.next().unwrap().collect();
    let rows = lines.map(|line| header.iter().copied().zip(line).collect::<HashMap<_, _>>());
    let rows: Vec<_> = rows.filter(|row| !row["file"].ends_with(UNSUPPORTED)).collect();
    assert!(rows.len() >= 9);
    rows.iter().for_each(|row| check(&graphs.join(row["file"]), row));
}

fn check(file: &Path, row: &HashMap<&str, &str>) {
    let folder = Folder::with("");
    folder.text(&format!(
        "zcat -f < '{}' > input && tiergraph import input g.tg && tiergraph check g.tg",
        file.display()
    ));
    let same = |key: &str, found: &Value| {
        assert!(
            row[key].split('|').any(|it| it == found.to_string().as_str()),
            "{file:?}: {key} is {found}"
        );
    };
    let close = |key: &str, found: f64, tolerance: f64| {
        let expected: f64 = row[key].parse().unwrap();
        assert!((found - expected).abs() <= tolerance * expected, "{file:?}: {key} is {found}");
    };
    for graph in ["input", "g.tg"] {
        let run = |command: &str| folder.json(&format!("tiergraph {command} {graph} --verify"));
        let bfs = run("bfs");
        ["vertices", "edges", "directed"].iter().for_each(|key| same(key, &bfs["graph"][key]));
        ["source", "reached", "max_depth"].iter().for_each(|key| same(key, &bfs["result"][key]));
        for (command, key) in
            [("cc", "components"), ("cc", "largest"), ("kcore", "max_core"), ("tc", "triangles")]
        {
            same(key, &run(command)["result"][key]);
        }
        match row["max_distance"] {
            "refused" => {
                assert!(folder.refusal(&format!("tiergraph sssp {graph}"), 1).contains("negative"))
            }
            _ => {
                close("max_distance", run("sssp")["result"]["max_distance"].as_f64().unwrap(), 1e-9)
            }
        }
        let top = &run("pr")["result"]["top"][0];
        same("top_pr", &top["id"]);
        close("top_pr_rank", top["value"].as_f64().unwrap(), 1e-4);
        close("bc_sum", folder.values(&format!("tiergraph bc {graph}")).iter().sum(), 1e-9);
    }
}

#[test]
fn a_galois_file_is_the_graph_that_it_was_converted_from() {
    let Some(graphs) = graphs() else { return };
    let distances = |name: &str| {
        Folder::with("").values(&format!("tiergraph sssp '{}'", graphs.join(name).display()))
    };
    assert_eq!(distances("rome99.galois.gr"), distances("rome99.dimacs.gr"));
}
