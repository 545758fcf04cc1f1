//! Each study, at a small size. What the times are is never checked.

use serde_json::Value;

use crate::Folder;
use crate::compare::cells;

/// The numbers of a study, whose page has at least `plots`, and which has left nothing else behind.
fn study(line: &str, plots: usize) -> Value {
    let folder = Folder::with("");
    let saved = folder.json(&format!("tiergraph study {line} --trials 1 --report r.html"));
    let page = folder.text("cat r.html");
    assert!(
        page.matches("<svg").count() >= plots && page.contains("from other hardware"),
        "{line}"
    );
    assert_eq!(saved["study"], line.split(' ').next().unwrap());
    assert_eq!(folder.text("ls -A"), "input\nr.html\n");
    saved
}

fn all_are_positive(saved: &Value, table: &str, key: &str) -> bool {
    let values = cells(saved, table, &[key]);
    !values.is_empty() && values.iter().all(|it| it.parse::<f64>().is_ok_and(|it| it > 0.0))
}

#[test]
fn tiers_are_read_written_and_named_for_what_they_are() {
    let saved = study("tiers --size 4M --tiers .", 2);
    assert!(cells(&saved, "tiers", &["medium"]).iter().all(|it| it == "ordinary-file"));
    for key in ["sequential_read_bytes_per_second", "random_write_bytes_per_second", "latency_ns"] {
        assert!(all_are_positive(&saved, "tiers", key), "{key}");
    }
    assert_eq!(cells(&saved, "findings", &["verdict"]), ["null", "not-shown", "not-shown"]);
}

#[test]
fn placement_on_one_node_draws_no_conclusion() {
    let saved = study("placement --threads 1", 0);
    assert_eq!(cells(&saved, "findings", &["verdict"]), ["not-shown"; 2]);
    assert!(cells(&saved, "placements", &[]).is_empty());
}

#[test]
fn pages_come_with_faults_and_the_migration_setting() {
    let saved = study("pages urand:16 -a bfs --scratch .", 3);
    assert_eq!(cells(&saved, "runs", &["pages"]), ["small", "transparent", "huge"]);
    assert!(saved["runs"][0]["faults"].as_u64() > Some(0) && saved["runs"][0]["huge_share"] == 0.0);
    assert!(saved["findings"][2]["text"].as_str().unwrap().starts_with("NUMA balancing is "));
}

#[test]
fn the_verdict_on_a_variant_depends_on_the_diameter_of_its_graph() {
    let unshown = |graph: &str| {
        let saved = study(&format!("variants {graph} --scratch ."), 3);
        assert_eq!(cells(&saved, "runs", &["status"]), ["ok"; 9]);
        cells(&saved, "findings", &["verdict"])[..4]
            .iter()
            .map(|it| it == "not-shown")
            .collect::<Vec<_>>()
    };
    assert_eq!(unshown("road:13"), [false, false, false, true]);
    assert_eq!(unshown("kron:9"), [true, true, true, false]);
}

#[test]
fn scaling_doubles_the_threads() {
    let saved = study("scaling kron:9 -a cc -t 5 --scratch .", 2);
    assert_eq!(cells(&saved, "runs", &["threads", "status"]), ["1 ok", "2 ok", "4 ok", "5 ok"]);
    assert_eq!(saved["runs"][0]["speedup_ratio"], 1.0);
    assert_eq!(saved["findings"][1]["verdict"], "not-shown");
}

#[test]
fn the_device_is_judged_only_if_it_was_reached() {
    let saved = study("device kron:10 --size 4M --scratch .", 1);
    assert_eq!(cells(&saved, "runs", &["status"]), ["ok"; 10]);
    assert_eq!(
        cells(&saved, "runs", &["queue_depth", "gather"])[7..],
        ["128 null", "null bins", "null compare-and-swap"]
    );
    let is_direct = all_are_positive(&saved, "reads", "bandwidth_bytes_per_second");
    assert_eq!(saved["findings"][0]["verdict"] == "not-shown", !is_direct);
    let in_ram = study("device kron:6 --scratch /dev/shm", 1);
    assert_eq!(cells(&in_ram, "findings", &["verdict"]), ["not-shown", "null"]);
    assert_eq!(in_ram["runs"][0]["page_cache"], "used");
}

#[test]
fn a_shrinking_budget_is_kept_and_shuts_engines_out() {
    // Either graph has 32 MiB of edges.
    let scale = if cfg!(feature = "wide-ids") { 17 } else { 18 };
    let saved = study(&format!("budget urand:{scale} -a bfs --memory 80M -t 1 --scratch ."), 3);
    let runs = cells(&saved, "runs", &["engine", "status"]);
    assert_eq!([&runs[0], &runs[6], &runs[11]], ["memory ok", "memory cannot-run", "multilog ok"]);
    for run in saved["runs"].as_array().unwrap() {
        assert!(run["peak_bytes"].as_u64() <= run["budget_bytes"].as_u64(), "{run}");
    }
}
