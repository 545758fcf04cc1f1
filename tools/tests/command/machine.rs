//! What the process inherits from `taskset` and `numactl`.

use crate::Folder;

#[test]
fn threads_follow_affinity() {
    let first_cpu = "$(sed -n 's/^Cpus_allowed_list:\\s*\\([0-9]*\\).*/\\1/p' /proc/self/status)";
    let summary = Folder::with("0 1").json(&format!("taskset -c {first_cpu} tiergraph bfs input"));
    assert_eq!(summary["threads"], 1);
}

#[test]
fn placement_suits_the_algorithm_unless_numactl_set_a_policy() {
    let folder = Folder::with("");
    if !folder.shell("numactl --interleave=all true").status.success() {
        return eprintln!("skipped: numactl is missing or forbidden");
    }
    folder.text("tiergraph import urand:16 g.tg");
    for (line, placement, policy) in [
        ("tiergraph-bfs g.tg", "interleaved", "interleave:"),
        ("tiergraph-pr g.tg", "blocked", "prefer:"),
        ("numactl --membind=all tiergraph-bfs g.tg", "inherit", "bind:"),
        ("numactl --membind=all tiergraph-bfs g.tg --placement local", "local", "prefer:"),
    ] {
        let memory = &folder.json(line)["memory"];
        assert_eq!(memory["placement"], placement);
        assert!(memory["policy"].as_str().unwrap().starts_with(policy), "{line}: {memory}");
    }
}

#[test]
fn small_pages_are_reported_as_such() {
    let memory = &Folder::with("").json("tiergraph bfs urand:16 --pages small")["memory"];
    assert_eq!(
        (memory["pages"].as_str(), memory["huge_share"].as_f64()),
        (Some("small"), Some(0.0))
    );
}
