//! Importing under limits on memory, open files and scratch space.

use crate::Folder;

#[test]
fn a_budget_changes_no_byte_and_is_kept() {
    let folder = Folder::with("");
    folder.text(
        "mkdir one two parts && tiergraph export rmat:17 plain.wel && tiergraph export rmat:17 g.sg \
         && tiergraph export web:17 g.graph && tiergraph export rmat:17 g.adj.gz \
         && sed -E 's/^([0-9]+) ([0-9]+)/u\\1@x u\\2@x/' plain.wel > names \
         && sed -E 's/^([0-9]+) ([0-9]+)/7\\1999999999 7\\2999999999/' plain.wel | gzip -1 > hashed \
         && split -n l/100 plain.wel parts/",
    );
    for input in
        ["kron:17", "plain.wel", "names", "- < hashed", "g.sg", "g.graph", "g.adj.gz", "parts"]
    {
        let (input, stdin) = input.split_once(' ').unwrap_or((input, ""));
        let whole = folder.json(&format!("tiergraph import {input} whole.tg {stdin}"));
        let cramped = folder.json(&format!(
            "ulimit -n 16; tiergraph import {input} cramped.tg --memory 48M -t 8 --scratch one --scratch two {stdin}"
        ));
        folder.text("cmp whole.tg cramped.tg && [ -z \"$(find one two -type f)\" ]");
        assert!(
            whole["io"]["scratch_bytes"] == 0 && cramped["io"]["scratch_bytes"] != 0,
            "{input}"
        );
        assert!(
            cramped["memory"]["peak_bytes"].as_u64().unwrap() <= 48 << 20,
            "{input}: {cramped}"
        );
    }
}

#[test]
fn what_cannot_be_done_is_refused_and_leaves_nothing() {
    let folder = Folder::with("0 1 2 / 1 2 x");
    for (line, message) in [
        ("tiergraph import kron:9 g.tg --memory 8M", "importing needs"),
        ("tiergraph import kron:9 g.tg --scratch nowhere", "scratch folder nowhere: "),
        ("tiergraph import road:30 g.tg --memory 64M", "importing 1073741824 vertices needs"),
        (
            "trap '' XFSZ; ulimit -f 999; tiergraph import kron:17 g.tg --memory 48M",
            "name another with --scratch",
        ),
        ("tiergraph import input g.tg", "input:2: weight \"x\" is not a number"),
    ] {
        let said = folder.refusal(line, 1);
        assert!(said.contains(message) && said.lines().count() == 1, "{said}");
    }
    assert_eq!(folder.text("ls -A"), "input\n");
    assert_eq!(folder.rows("tiergraph bfs input"), "0=0 1=1 2=2");
}

#[test]
fn flags_may_stand_between_the_inputs_and_the_output() {
    let folder = Folder::with("0 1");
    folder.text("echo 1 2 > more; tiergraph import input -t 1 more --undirected g.tg");
    assert_eq!(folder.rows("tiergraph bfs g.tg --source 2"), "0=2 1=1 2=0");
    assert!(folder.refusal("tiergraph import g.tg", 2).contains("needs an input, and then OUT.tg"));
}

#[test]
fn an_endless_line_is_refused_at_once() {
    let said = Folder::with("").refusal("yes 1 | tr -d '\\n' | tiergraph cc - --memory 32M", 1);
    assert!(
        said.contains("standard input:1: the line is longer than the limit of 1 MiB"),
        "{said}"
    );
}
