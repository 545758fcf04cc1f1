//! Graphs of several files: parts, members of a compressed file, Graphalytics and WebGraph.

use std::fs;

use tiergraph_graph::{Format, Graph};
use tiergraph_runtime::Runtime;

use crate::{listed, refusal, shown};

/// The vertices and edges of `name` in a folder of `files`, or what is wrong, without the folder.
fn load(files: &[(&str, &str)], name: &str) -> Result<(usize, String), String> {
    let (rt, folder) = (Runtime::with_threads(2).unwrap(), tempfile::tempdir().unwrap());
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
    }
    let graph = Graph::load(&rt, folder.path().join(name));
    let relative = |error: String| error.replace(&format!("{}/", folder.path().display()), "");
    graph
        .map(|it| (it.vertex_count(), listed(&rt, &it)))
        .map_err(|error| relative(error.to_string()))
}

#[test]
fn the_parts_in_a_folder_are_one_graph() {
    let path = Ok((3, "1>2:5 2>3:7".to_owned()));
    for files in [
        &[
            ("part-0.csv", "src,dst,w\n1,2,5\n"),
            ("day=2/part-1.csv", "w,dst,src\n7,3,2\n"),
            ("_SUCCESS", "x"),
            ("part-2.csv", ""),
        ][..],
        &[("xaa", "w,to,from\n5,2,1\n"), ("xab", "7,3,2\n"), (".xab.crc", "x"), ("README", "a b")],
        &[("0", "# Nodes: 3 Edges: 2\n1 2 5\n"), ("1", "2 3 7\n")],
        &[
            ("m1", "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 5\n"),
            ("m2", "2 3 7\n"),
        ],
        &[("out.roads", "% asym posweighted\n1 2 5\n2 3 7\n"), ("meta.roads", "name: roads\n")],
    ] {
        assert_eq!(load(files, ""), path);
    }
    for (files, message) in [
        (&[("0", "# Nodes: 3 Edges: 3\n1 2\n"), ("2", "2 3\n")][..], "0: the file is cut short"),
        (&[("0", "1 2\n"), ("1", "2 3\nx\n")], "1:2: expected a source"),
        (&[("0", "1 2\n"), ("1", "p sp 2 0\n")], "1: only tables of edges can be joined"),
        (
            &[("g_edges.csv", "1,2\n"), ("g_nodes.csv", "1,ann\n")],
            ": the folder holds files of no one series",
        ),
        (
            &[("src=1/0.csv", "dst,w\n2,5\n")],
            "src=1/0.csv: column \"src\" stands in the names of the folders",
        ),
    ] {
        assert!(load(files, "").unwrap_err().starts_with(message), "{:?}", load(files, ""));
    }
}

#[test]
fn every_member_of_a_compressed_file_is_read() {
    let (rt, folder) = (Runtime::with_threads(1).unwrap(), tempfile::tempdir().unwrap());
    for suffix in ["gz", "zst", "bz2", "xz"] {
        let member = |edge| {
            let path = folder.path().join(format!("g.{suffix}"));
            Graph::from_edges(&rt, 3, true, &[edge])
                .unwrap()
                .export(&rt, &path, Format::El)
                .unwrap();
            fs::read(path).unwrap()
        };
        let joined = [member((0, 1, 1.0)), member((1, 2, 1.0))].concat();
        assert_eq!(shown(&joined), "0>1:1 1>2:1");
        assert!(refusal(&joined[..joined.len() - 3]).contains("cut short"), "{suffix}");
    }
}

#[test]
fn a_window_that_outgrows_the_memory_has_a_remedy() {
    let mut options = tiergraph_runtime::RuntimeOptions::default();
    options.memory.limit = Some(2 << 30);
    // The header of a zstd frame whose window is 1 GiB, and an empty last block.
    let frame = [0x28, 0xb5, 0x2f, 0xfd, 0, 20 << 3, 1, 0, 0];
    let error = crate::read(&Runtime::new(&options).unwrap(), frame).unwrap_err();
    let remedy = error.remedy().unwrap();
    assert_eq!(remedy.settings().map(|it| it.option).collect::<Vec<_>>(), ["memory"]);
    assert!(error.to_string().ends_with(&remedy.to_string()), "{error}");
}

#[test]
fn graphalytics_by_any_of_its_names() {
    let properties = "graph.g.directed = false\ngraph.g.meta.vertices = 3\ngraph.g.meta.edges = 1\n\
                      graph.g.edge-properties.names = age, weight\n";
    let (vertices, edges) = (("g.v", "1\n5\n9\n"), ("g.e", "1 9 30 0.5\n"));
    for name in ["g", "g.v", "g.e", "g.properties", ""] {
        assert_eq!(
            load(&[vertices, edges, ("g.properties", properties)], name),
            Ok((3, "1>9:0.5 9>1:0.5".to_owned()))
        );
    }
    assert_eq!(load(&[vertices, edges], "g.e"), Ok((3, "1>9:30".to_owned())));
    assert!(
        load(&[("g.v", "1\n5\n"), edges], "g.e")
            .unwrap_err()
            .starts_with("g.v: it lists 2 vertices")
    );
    assert!(
        load(&[edges, ("g.properties", properties)], "g.e")
            .unwrap_err()
            .starts_with("g.v: no such file")
    );
}

#[test]
#[cfg(feature = "webgraph")]
fn webgraph_with_properties_that_do_not_fit() {
    let files = |properties| [("g.graph", "\u{7f}"), ("g.properties", properties)];
    for (properties, message) in [
        ("nodes=4000000000\narcs=0", "g.graph: cut short: 1 bytes cannot hold 4000000000 vertices"),
        ("nodes=1\narcs=0\nwindowsize=99999999999", "g.properties: windowsize"),
        ("nodes=1\narcs=0\ngraphclass=EFGraph", "g.properties: only a BVGraph"),
        ("nodes=8\narcs=1", "g.graph: cut short or damaged, at vertex 0 of 8"),
    ] {
        assert!(
            load(&files(properties), "g.graph").unwrap_err().starts_with(message),
            "{properties}"
        );
    }
}

#[test]
fn properties_that_end_within_a_character_are_refused() {
    let (rt, folder) = (Runtime::with_threads(1).unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("g.properties");
    fs::write(&path, [&b"\xfe"[..], &[0xff; 58], b"t%"].concat()).unwrap();
    assert!(Graph::load(&rt, path).unwrap_err().to_string().contains("g.v: no such file"));
}

#[test]
#[cfg(feature = "webgraph")]
fn webgraph_with_flags_as_java_joins_them() {
    let (rt, folder) = (Runtime::with_threads(1).unwrap(), tempfile::tempdir().unwrap());
    let (graph, path) = (Graph::load(&rt, "rmat:5").unwrap(), folder.path().join("g.properties"));
    graph.export(&rt, &path, Format::Webgraph).unwrap();
    let before = listed(&rt, &Graph::load(&rt, &path).unwrap());
    let flags = "\ncompressionflags=OUTDEGREES_GAMMA | REFERENCES_UNARY | BLOCKS_GAMMA\n";
    fs::write(&path, fs::read_to_string(&path).unwrap() + flags).unwrap();
    assert_eq!(listed(&rt, &Graph::load(&rt, &path).unwrap()), before);
}
