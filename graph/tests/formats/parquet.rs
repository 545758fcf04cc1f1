//! Parquet as other programs write it. pyarrow wrote the files.

use std::fs;
use std::path::Path;

use tiergraph_graph::Graph;
use tiergraph_runtime::Runtime;

use crate::{DATA, listed};

fn load(path: &Path) -> Result<(usize, String), String> {
    let rt = Runtime::with_threads(2).unwrap();
    Graph::load(&rt, path)
        .map(|it| (it.vertex_count(), listed(&rt, &it)))
        .map_err(|it| it.to_string())
}

fn file(name: &str) -> std::path::PathBuf {
    format!("{DATA}/parquet/{name}.parquet").into()
}

#[test]
fn other_types_and_lists() {
    let uuid = |digit: &str| [8, 4, 4, 4, 12].map(|count| digit.repeat(count)).join("-");
    let uuids = format!("{}>{}:1.5 {1}>{}:0.25", uuid("1"), uuid("2"), uuid("f"));
    for (name, vertices, edges) in [
        ("uuids", 3, uuids.as_str()),
        ("binary", 3, "6162>ff00:1 ff00>ab01:1"),
        ("lists", 4, "1>2:0.5 1>3:1 2>3:4"),
        ("structs", 3, "a>b:2 a>c:3"),
        ("payments", 3, "ann>bob:1.5 ann>cy:3 bob>cy:2"),
    ] {
        assert_eq!(load(&file(name)), Ok((vertices, edges.to_owned())), "{name}");
    }
    assert!(
        load(&file("uneven"))
            .unwrap_err()
            .ends_with("column \"weight\": its list has 1 items, for 2 edges")
    );
}

#[test]
fn the_name_of_a_folder_is_a_column_and_a_log_is_not_ignored() {
    let folder = tempfile::tempdir().unwrap();
    for partition in ["day=7/src=1", "day=8/src=a%2Fb"].map(|it| folder.path().join(it)) {
        fs::create_dir_all(&partition).unwrap();
        fs::copy(file("targets"), partition.join("part-0.parquet")).unwrap();
    }
    assert_eq!(load(folder.path()), Ok((4, "1>2:5 1>3:6 a/b>2:5 a/b>3:6".to_owned())));
    fs::create_dir(folder.path().join("_delta_log")).unwrap();
    for path in [folder.path(), &folder.path().join("day=7/src=1")] {
        assert!(load(path).unwrap_err().contains("a table of Delta Lake"));
    }
}
