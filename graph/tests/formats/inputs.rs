//! Files as users have them, each of which stands for a kind. `expected.tsv` has their graphs.

use std::fs;

use tiergraph_graph::{Graph, LoadOptions, NumberType};
use tiergraph_runtime::Runtime;

use crate::{DATA, edges_of, options};

/// The text as other programs would save it. Blank lines are vertices in METIS.
fn variations(name: &str, bytes: &[u8]) -> Vec<Vec<u8>> {
    let Ok(text) = str::from_utf8(bytes) else { return vec![bytes.to_vec()] };
    let mut all =
        vec![text.to_owned(), text.to_uppercase(), text.to_lowercase(), format!("\u{feff}{text}")];
    all.extend(["\r\n", "\r", " \n"].map(|ending| text.replace('\n', ending)));
    if !name.ends_with(".graph") {
        all.extend([text.replace('\n', "\n\n"), format!("\n{text}"), text.trim_end().to_owned()]);
    }
    let is_table =
        [".csv", ".tsv", ".txt", "no-banner.mtx", ".konect"].iter().any(|it| name.ends_with(it));
    let own = ["|", "\t", ",", " "].into_iter().find(|it| text.contains(it)).unwrap();
    match name {
        "tuples.txt" => {
            all.extend([text.replace(", ", ","), format!("[{}]", text.trim().replace('\n', ", "))])
        }
        _ if is_table => {
            all.extend([",", ";", "\t", "|", " "].map(|other| text.replace(own, other)))
        }
        _ => all.push(text.replace(' ', "\t")),
    }
    all.into_iter().map(String::into_bytes).collect()
}

#[test]
fn each_file_gives_its_graph_however_it_is_saved() {
    let (rt, folder) = (Runtime::with_threads(2).unwrap(), tempfile::tempdir().unwrap());
    let (expected, mut wrong) =
        (fs::read_to_string(format!("{DATA}/inputs/expected.tsv")).unwrap(), Vec::new());
    for row in expected.lines().skip(1) {
        let [name, outcome, vertices, edges, directed, sum, _] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}");
        };
        let path = folder.path().join(name);
        for bytes in variations(name, &fs::read(format!("{DATA}/inputs/{name}")).unwrap()) {
            fs::write(&path, &bytes).unwrap();
            let options = options(|it| {
                it.weight_type = (name == "float-weights.gr").then_some(NumberType::F32)
            });
            let (found, wanted) = match Graph::load_with(&rt, &[&path], &options) {
                Err(error) => (error.to_string().replace(path.to_str().unwrap(), ""), ": the format is undirected, but the edge 2 3 has no reverse of the same weight".to_owned()),
                Ok(graph) => {
                    let (stats, warnings) = (graph.stats(), &graph.origin().warnings);
                    let total = edges_of(&rt, &graph).values().sum::<f64>() / if stats.directed { 1.0 } else { 2.0 };
                    let total = if sum.is_empty() { String::new() } else { (total as f32).to_string() };
                    let is_told = match outcome {
                        "either" => warnings.iter().all(|it| it.remedy().is_some()),
                        "warn" => warnings.iter().any(|it| it.to_string().contains("`bipartite`")),
                        _ => warnings.is_empty(),
                    };
                    let found = format!("{} {} {} {total} {is_told}", stats.vertices, stats.edges(), stats.directed);
                    (found, format!("{vertices} {edges} {} {sum} true", directed == "yes"))
                }
            };
            if found != wanted || (outcome == "refuse") != found.starts_with(':') {
                wrong.push(format!("{name} as {:?}: {found}", String::from_utf8_lossy(&bytes)));
            }
        }
    }
    assert!(wrong.is_empty() && expected.lines().count() == 31, "{}", wrong.join("\n"));
}

#[test]
fn the_options_that_the_files_call_for() {
    let rt = Runtime::with_threads(2).unwrap();
    let load = |name: &str, options: &LoadOptions| {
        Graph::load_with(&rt, &[format!("{DATA}/inputs/{name}")], options).unwrap()
    };
    let rated = load("two-id-spaces.csv", &options(|it| it.bipartite = true));
    assert_eq!(
        (rated.vertex_count(), rated.stats().edges(), rated.origin().warnings.len()),
        (4, 3, 0)
    );
    let fault = load("float-weights.gr", &LoadOptions::default()).check_weights().unwrap_err();
    assert_eq!(fault.remedy().unwrap().settings().next().unwrap().option, "weight_type");
    assert_eq!(
        crate::listed(&rt, &load("small.net", &LoadOptions::default())),
        "a b>c:1.5 c>d:2.5"
    );
}
