//! `compare` and the studies, where there are tiers to tell apart.

use super::{DAX_DEVICE, DAX_FOLDER, guest_tests};
use crate::Folder;
use crate::compare::cells;

guest_tests! {
    fn compare_finds_every_tier_and_leaves_the_device_alone() {
        let folder = Folder::with("");
        let saved = folder.json("tiergraph compare kron:10 -a bfs --trials 1 --overwrite-device");
        let mut expected = vec![
            "memory dram ok dram".to_owned(),
            "memory node:2 ok far".to_owned(),
            format!("memory {DAX_FOLDER} ok dax-file"),
            format!("memory {DAX_DEVICE} cannot-run null"),
        ];
        for engine in ["mapped", "grid", "paged", "sortreduce", "multilog"] {
            expected.push(format!("{engine} {DAX_FOLDER} ok dax-file"));
            expected.push(format!("{engine} storage ok ordinary-file"));
        }
        assert_eq!(cells(&saved, "runs", &["engine", "tier", "status", "medium"]), expected);
        assert_eq!(saved["machine"]["mode"], "mixed");
        assert_eq!(folder.text(&format!("ls -A {DAX_FOLDER}")), "lost+found\n");
    }

    fn the_study_of_tiers_goes_from_each_node_to_each() {
        let saved = Folder::with("").json("tiergraph study tiers --size 4M --trials 1");
        let rows = cells(&saved, "tiers", &["from", "distance", "medium"]);
        let from_first =
            ["local dram", "remote memory-mode", "null far", "null dax-file", "null null"];
        assert_eq!(rows[..5], from_first.map(|it| format!("node 0 {it}")));
        assert_eq!(rows[6], "node 1 local memory-mode");
        assert!(!cells(&saved, "findings", &["verdict"]).contains(&"not-shown".to_owned()));
    }

    fn the_study_of_placement_places() {
        let saved = Folder::with("").json("tiergraph study placement --size 32M --trials 1");
        let rows = cells(&saved, "placements", &["placement", "status", "policy"]);
        let largest = ["local ok prefer:0", "interleaved ok interleave:0,1", "blocked ok prefer:0"];
        assert_eq!(rows[9..], largest);
        assert_ne!(saved["findings"][0]["verdict"], "not-shown");
    }
}
