//! Graphs that are larger than the budget: the planner, the promise, and layouts.

use serde_json::Value;

use crate::{Folder, LAYOUT};

const MIB: u64 = 1 << 20;

/// A folder with `g.tg`, which has about 40 MiB.
fn with_graph() -> Folder {
    let folder = Folder::with("");
    folder.text("tiergraph import kron:18 g.tg");
    folder
}

#[test]
fn the_least_budget_that_is_named_is_enough_and_is_kept() {
    let folder = with_graph();
    for command in ["bfs --parents", "sssp", "cc", "pr --rounds 2", "bc", "kcore --k 20", "tc"] {
        let expected = folder.json(&format!("tiergraph {command} g.tg --engine memory"));
        for engine in ["auto", "grid", "sortreduce", "multilog"] {
            let line = format!("tiergraph {command} g.tg --engine {engine} -t 2 -o out.tsv");
            let summary = folder.in_least(&line);
            assert!(summary["engine"] != "memory" && summary["io"]["requests"].as_u64() > Some(0));
            let ids = |summary: &Value| match summary["result"]["top"].as_array() {
                Some(top) => top.iter().map(|it| it["id"].clone()).collect(),
                None => summary["result"].clone(),
            };
            assert_eq!(ids(&summary), ids(&expected), "{line}");
        }
    }
}

/// Its bitmaps take megabytes, which bins and queues must leave to them.
#[test]
fn the_least_budget_is_enough_for_millions_of_vertices() {
    let banner = "%%MatrixMarket matrix coordinate integer symmetric";
    let folder = Folder::with(&format!("{banner} / 16777216 16777216 1 / 2 1 5"));
    folder.text("tiergraph import input g.tg");
    for (command, threads) in [("sssp", 2), ("sssp", 8), ("bc", 2)] {
        let line = format!("tiergraph {command} g.tg --engine paged -t {threads}");
        folder.in_least(&line);
    }
}

/// The page cache holds a file in the pieces that it was written in, and each is mapped whole.
#[test]
fn the_budget_is_kept_by_a_program_that_is_cached_in_large_pieces() {
    let folder = with_graph();
    for piece in ["128K", "256K", "512K", "1M"] {
        folder.text(&format!(
            "dd if=$(command -v tiergraph) of={piece} bs={piece}; chmod +x {piece}"
        ));
        for (command, engine) in [("bfs --parents", "sortreduce"), ("cdlp --rounds 1", "multilog")]
        {
            let line = format!("./{piece} {command} g.tg --engine {engine} -t 2 -o out.tsv");
            folder.in_least(&line);
        }
    }
}

#[test]
fn state_ids_and_results_all_stay_on_storage() {
    let folder = Folder::with("");
    // The names take 50 MiB, and the ranks 16 MiB.
    folder.text(
        "tiergraph export road:21 - --format txt --no-weights | grep -v '^#' \
         | awk '{ print \"junction-\" $1 + 1000000, \"junction-\" $2 + 1000000 }' \
         | tiergraph import - g.tg --undirected",
    );
    let source = "bfs --source junction-2000001 --target junction-2300001";
    for (command, engine) in [
        (source, "sortreduce"),
        ("mis", "sortreduce"),
        ("spmv --vector expected.tsv", "multilog"),
        ("cdlp --rounds 2", "multilog"),
    ] {
        let line = format!("tiergraph {command} g.tg -t 2");
        let stored = format!("{line} --engine {engine} -o found.tsv");
        let summaries = [folder.within(&stored, 48), folder.json(&format!("{line} -o next.tsv"))];
        // Any of several shortest paths is right.
        let [found, expected] = summaries.map(|mut summary| {
            summary["result"]["path"] = summary["result"]["path"].as_array().map(Vec::len).into();
            summary["result"].take()
        });
        assert_eq!(found, expected);
        folder.text("cmp found.tsv next.tsv && mv next.tsv expected.tsv");
    }
}

#[test]
fn a_layout_that_is_damaged_in_the_middle_costs_a_sweep_one_more_run() {
    let folder = Folder::with("");
    folder.text("tiergraph import kron:12 g.tg; tiergraph prepare g.tg --engine multilog --for cc");
    for command in ["cdlp", "bfs"] {
        folder.text(&format!("printf damage | dd of={LAYOUT} bs=1 seek=9000 conv=notrunc"));
        let line = format!("tiergraph {command} g.tg --engine multilog --verify");
        assert_eq!(folder.json(&line)["verified"], true);
    }
}

#[test]
fn the_planner_goes_down_as_the_budget_does_and_says_why() {
    let folder = Folder::with("");
    folder.text("tiergraph import road:21 g.tg --no-weights");
    let degrees = 2 * size_of::<tiergraph::VertexId>() as u64;
    for (command, budget, engine, reason) in [
        ("bfs", 200, "memory", "is free; memory needs"),
        ("bfs", 44, "paged", "MiB; paged needs"),
        ("pr --rounds 2", 78 + degrees, "paged", "likely to fit when packed"),
        ("pr --rounds 2", 60 + degrees, "grid", "faster when each round reads all edges"),
        ("pr --rounds 2", 44, "grid", "grid with its state in files needs"),
        ("cc --engine grid --variant program", 40, "grid", ""),
        ("kcore --k 2", 33, "multilog", "MiB; multilog needs"),
        ("walk --length 2", 38, "multilog", "MiB; multilog needs"),
    ] {
        let summary = folder.within(&format!("tiergraph {command} g.tg -t 2"), budget);
        let said = summary["engine_reason"].as_str().unwrap_or_default();
        assert!(summary["engine"] == engine && said.contains(reason), "{command}: {summary}");
    }
    let said = folder.refusal("tiergraph bfs g.tg --engine paged --variant asynchronous", 2);
    assert!(said.contains("needs --engine memory"), "{said}");
}

#[test]
fn a_worklist_that_outgrows_its_estimate_sends_the_run_to_storage() {
    let folder = Folder::with("");
    folder.text("tiergraph import web:20 g.tg");
    let line = "tiergraph sssp g.tg -t 1";
    let ample = folder.within(line, 900);
    let words = ample["engine_reason"].as_str().unwrap().split(' ');
    let sizes: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
    let [free, estimate] = sizes[..] else { panic!("{ample}") };
    let summary = folder.within(line, (901.0 - free + estimate).ceil() as u64);
    assert!(summary["engine_reason"].as_str().unwrap().contains("memory ran out"), "{summary}");
    assert_eq!(summary["result"], ample["result"]);
}

#[test]
fn a_generator_and_a_mirrored_graph_are_sorted_within_the_budget() {
    let folder = Folder::with("");
    folder.text("tiergraph import rmat:18 g.tg");
    for line in ["bfs kron:18", "sssp g.tg --undirected"].map(|it| format!("tiergraph {it} -t 2")) {
        let summary = folder.within(&line, 40);
        assert_eq!(summary["engine"], "paged");
        assert_eq!(summary["result"], folder.json(&line)["result"]);
    }
}

#[test]
fn the_suite_verifies_text_that_does_not_fit_and_leaves_no_file() {
    let folder = Folder::with("");
    folder.text("tiergraph export urand:18 g.txt");
    let suite = folder.json("tiergraph suite g.txt --memory 48M -t 2 --k 20");
    for run in suite["runs"].as_array().unwrap() {
        assert!(
            run["verified"] == true && run["memory"]["peak_bytes"].as_u64().unwrap() <= 48 * MIB,
            "{run}"
        );
    }
    assert_eq!(suite["runs"][0]["engine"], "paged");
    assert_eq!(folder.text("ls -A"), "g.txt\ninput\n");
}

#[test]
fn prepared_layouts_are_found_by_later_runs() {
    let folder = Folder::with("0 1 5 / 1 2 7");
    folder.text("tiergraph import input g.tg; mkdir a b");
    for flags in ["--engine grid", "--engine paged --scratch a --scratch b"] {
        let built = |line: &str, key: fn(&Value) -> &Value| -> Vec<bool> {
            let summary = folder.json(&format!("tiergraph {line} g.tg {flags}"));
            key(&summary).as_array().unwrap().iter().map(|it| it["built"] == true).collect()
        };
        assert_eq!(built("prepare --for bc", |it| &it["layouts"]), [true, true]);
        assert_eq!(built("prepare", |it| &it["layouts"]), [false, true, false, true]);
        assert_eq!(built("sssp", |it| &it["io"]["layouts"]), [false]);
    }
    assert_eq!(folder.text("ls *.layout a/* b/* | wc -l").trim(), "12");
    assert!(folder.refusal("tiergraph prepare input", 1).contains("tiergraph import"));
    assert!(folder.refusal("tiergraph prepare g.tg --engine memory", 2).contains("no layout"));
}

#[test]
fn a_folder_that_cannot_be_written_still_works() {
    let folder = Folder::with("0 1 / 1 2");
    folder.text("mkdir fixed; tiergraph import input fixed/g.tg; tiergraph prepare fixed/g.tg --engine grid --for bfs; chmod 555 fixed");
    // Root has to give up its power over permissions.
    let run = "$([ $(id -u) = 0 ] && echo setpriv --bounding-set -dac_override) tiergraph";
    for (engine, is_built) in [("grid", false), ("paged", true)] {
        let summary = folder.json(&format!("{run} bfs fixed/g.tg --engine {engine} --source 0"));
        let layout = &summary["io"]["layouts"][0];
        assert!(
            layout["built"] == is_built
                && layout["kept"] != is_built
                && summary["result"]["reached"] == 3,
            "{summary}"
        );
    }
    assert!(folder.refusal(&format!("{run} prepare fixed/g.tg"), 1).contains("--scratch"));
    folder.text("chmod 755 fixed");
}

#[test]
fn a_graph_that_fits_only_when_packed_is_read_once() {
    let folder = Folder::with("");
    folder.text("tiergraph import web:20 g.tg --no-weights");
    for command in ["pr --rounds 3", "bc"] {
        let summary = folder.within(&format!("tiergraph {command} g.tg -t 2 --trials 2"), 120);
        let bytes = |key: &str| summary["io"].pointer(key).and_then(Value::as_u64).unwrap();
        // pr reads the offsets too.
        let (layout, offsets) = (bytes("/layouts/0/bytes"), 9 << 20);
        assert!(summary["engine"] == "paged" && layout > 3 * offsets, "{summary}");
        assert!(bytes("/trials/0/bytes_read") < layout + layout / 32 + offsets, "{summary}");
        assert!(bytes("/trials/1/bytes_read") < offsets, "{summary}");
    }
}
