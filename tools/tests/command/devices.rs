//! The out-of-core engines where the system forbids a call, or storage fails.

use serde_json::Value;

use crate::confine::{ALWAYS, LARGE, Rule, with_flag};
use crate::{Folder, one_line};

fn with_graph() -> Folder {
    let folder = Folder::with("");
    folder.text("tiergraph import kron:14 g.tg");
    folder
}

#[test]
fn threads_stand_in_where_io_uring_or_direct_io_is_refused() {
    let no_ring = Rule::fail(libc::SYS_io_uring_setup, ALWAYS, libc::EPERM);
    let no_entry = Rule::fail(libc::SYS_io_uring_enter, ALWAYS, libc::EPERM);
    let no_direct = Rule::fail(libc::SYS_fcntl, with_flag(libc::O_DIRECT), libc::EINVAL);
    for (filter, engine) in [(no_ring, "paged"), (no_entry, "grid"), (no_direct, "paged")] {
        let output = with_graph()
            .confined(&format!("tiergraph sssp g.tg --engine {engine} --verify --json"), &[filter]);
        let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(summary["verified"] == true && summary["io"]["method"] == "threads", "{summary}");
        assert!(filter != no_direct || summary["io"]["direct"] == false);
    }
    let said =
        with_graph().confined("tiergraph bfs g.tg --engine paged --io uring", &[no_ring]).stderr;
    assert!(
        String::from_utf8(said)
            .unwrap()
            .starts_with("tiergraph: io_uring: Operation not permitted")
    );
}

#[test]
fn few_open_files_are_enough_for_many_workers() {
    let summary =
        with_graph().json("ulimit -n 24; tiergraph bc g.tg --engine paged -t 40 --verify");
    assert_eq!(summary["io"]["method"], "threads");
}

#[test]
fn a_failed_read_names_its_file() {
    let (folder, failing) = (with_graph(), Rule::fail(libc::SYS_pread64, LARGE, libc::EIO));
    let refusal = |engine: &str| {
        let line = format!("tiergraph bfs g.tg --engine {engine} --io threads");
        one_line(&folder.confined(&line, &[failing]), &line)
    };
    for engine in ["memory", "grid", "paged", "sortreduce", "multilog"] {
        assert!(refusal(engine).starts_with("tiergraph: g.tg: Input/output error"));
    }
    folder.text("tiergraph prepare g.tg --for bfs");
    let said = refusal("paged");
    assert!(said.contains("g.tg.paged-") && said.contains(".layout: Input/output error"), "{said}");
}
