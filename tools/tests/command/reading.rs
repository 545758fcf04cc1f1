//! What the commands make of an input, and say about it.

use serde_json::json;

use crate::{Folder, GRAPH_DATA};

const ENGINES: [&str; 5] = ["memory", "grid", "paged", "sortreduce", "multilog"];

fn with_inputs() -> Folder {
    let folder = Folder::with("");
    folder.text(&format!("cp {GRAPH_DATA}/inputs/* {GRAPH_DATA}/*.tg ."));
    folder
}

#[test]
fn a_warning_goes_to_standard_error_and_into_the_json() {
    let folder = with_inputs();
    for command in [
        "info {}",
        "cc {}",
        "suite {}",
        "export {} g.el",
        "import {} g.tg",
        "compare {} --trials 1",
    ] {
        let line = |input: &str| format!("tiergraph {} --json", command.replace("{}", input));
        let output = folder.shell(&line("two-id-spaces.csv"));
        let summary: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let warning = summary["warnings"][0].as_str().unwrap();
        assert!(warning.contains("use --bipartite if they are two, and --columns 1,2,3 if not"));
        assert!(
            String::from_utf8(output.stderr).unwrap().contains(&format!("warning: {warning}\n")),
            "{command}"
        );
    }
    let summary = folder.json("tiergraph info two-id-spaces.csv --bipartite");
    assert_eq!(summary["graph"], json!({"vertices": 4, "edges": 3, "directed": false}));
    for quiet in [summary, folder.json("tiergraph check g.tg"), folder.json("tiergraph machine")] {
        assert_eq!(quiet["warnings"], json!([]));
    }
    let warning = |line: &str| folder.json(line)["warnings"][0].to_string();
    assert!(warning("tiergraph pr triples.tsv --max-rounds 1").contains("--max-rounds"));
    assert!(warning("tiergraph info float-weights.gr").contains("--weight-type"));
    assert_eq!(folder.rows("tiergraph sssp float-weights.gr --weight-type f32"), "0=0 1=1.5 2=3.5");
}

#[test]
fn no_path_uses_an_edge_of_infinite_weight() {
    let folder = with_inputs();
    folder.text(
        "tiergraph import infinite.txt g.tg; printf '0 1 1e308\\n1 2 1e308\\n0 2 inf\\n' > far",
    );
    for way in ENGINES
        .map(|it| format!("--engine {it}"))
        .iter()
        .map(String::as_str)
        .chain(["--variant dense"])
    {
        assert_eq!(
            folder.rows(&format!("tiergraph sssp g.tg --source 0 --parents {way}")),
            "0=0=0 1=2=0 2=inf= 3=1=0"
        );
        assert!(
            folder.refusal(&format!("tiergraph sssp far {way}"), 1).contains("too large"),
            "{way}"
        );
    }
    assert_eq!(folder.rows("tiergraph bfs infinite.txt --source 0"), "0=0 1=1 2=2 3=1");
}

#[test]
fn a_product_has_the_diagonal_and_the_sum_of_repeats() {
    let folder = with_inputs();
    folder.text("tiergraph import diagonal.mtx g.tg; printf '2\\n3\\n' > x");
    assert_eq!(folder.values("tiergraph spmv diagonal.mtx"), [13.0, 5.0]);
    assert_eq!(folder.values("tiergraph spmv g.tg --no-weights"), [3.0, 1.0]);
    for engine in ENGINES.into_iter().chain(["mapped"]) {
        assert_eq!(
            folder.values(&format!("tiergraph spmv g.tg --vector x --engine {engine}")),
            [29.0, 15.0]
        );
    }
    folder.text(
        "tiergraph import kron:6 kron.tg; tiergraph import version-1-without-entries.tg copy.tg",
    );
    for (graph, count) in [("g", 0), ("kron", 0), ("version-1-without-entries", 1), ("copy", 1)] {
        let warnings = &folder.json(&format!("tiergraph spmv {graph}.tg"))["warnings"];
        assert_eq!(warnings.as_array().unwrap().len(), count, "{graph}");
    }
}

#[test]
fn the_properties_of_graphalytics_are_the_defaults() {
    let folder = Folder::with("1 2 5 / 1 3 5 / 2 3 1");
    let properties = folder.text("tiergraph export input g.e >&2; cat g.properties");
    for line in [
        "algorithms=bfs, cdlp, lcc, pr, sssp, wcc",
        "sssp.weight-property=weight",
        "cdlp.max-iterations=10",
    ] {
        assert!(properties.contains(&format!("graph.g.{line}\n")), "{properties}");
    }
    folder.text(
        "sed -i 's/source-vertex=1/source-vertex=2/; s/iterations=100/iterations=2/; s/0.85/0.5/' g.properties
         tiergraph import g.e g.tg",
    );
    for graph in ["g.e", "g.tg"] {
        let result =
            |words: &str| folder.json(&format!("tiergraph {words} {graph}"))["result"].clone();
        assert_eq!(
            ["bfs", "sssp", "bfs --source 1"].map(|it| result(it)["source"].clone()),
            [2, 2, 1]
        );
        assert_eq!(
            result("pr"),
            folder.json("tiergraph pr input --rounds 2 --damping 0.5")["result"]
        );
        assert_eq!(result("pr --tolerance 1e-9")["converged"], true);
        assert!(
            folder
                .text(&format!("tiergraph bfs {graph}"))
                .contains("defaults from the properties: bfs source 2")
        );
    }
    let line = "sed -i 's/source-vertex=2/source-vertex=9/' g.properties; tiergraph bfs g.e";
    assert!(folder.refusal(line, 2).contains("no vertex; use --source"));
}
