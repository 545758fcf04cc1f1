//! Bad input and bad usage: one clear message, the right status, and no file harmed.

use crate::Folder;

#[test]
fn bad_input_gets_one_line_that_names_the_file() {
    let folder = Folder::with("0 1 / 1 2");
    folder.text("tiergraph import input g.tg; head -c 5000 g.tg > cut.tg; : > empty; printf '0 1\\nx\\n' > bad");
    for (line, message) in [
        ("bfs missing.txt", "missing.txt: No such file"),
        ("bfs .", ".: the folder holds files of no one series"),
        ("bfs bad", "bad:2: expected a source and a target"),
        ("bfs input --source 9", "input: no vertex has the id \"9\""),
        ("suite input --source x", "input: no vertex has the id \"x\""),
        ("cc cut.tg", "cut.tg: the stored graph is damaged: it is cut short"),
        ("pr empty", "empty: the graph is empty"),
        ("check input", "input: not a stored graph"),
        ("tc kron:70", "kron:70: the scale must be"),
        ("tc krone:4", "krone:4: no such file or generator"),
        ("tc kron:20 --memory 32M --engine memory", "kron:20: out of memory"),
        ("bfs input -o nowhere/out.tsv", "nowhere/out.tsv: "),
        ("bfs input -o /dev/full", "/dev/full: No space left"),
    ] {
        let said = folder.refusal(&format!("tiergraph {line}"), 1);
        assert!(
            said.starts_with(&format!("tiergraph: {message}")) && said.lines().count() == 1,
            "{said}"
        );
    }
}

#[test]
fn a_limit_on_address_space_is_an_error_and_no_abort() {
    let said = Folder::with("").refusal("ulimit -v 600000; tiergraph bfs urand:23 -t 2", 1);
    assert!(said.contains("out of memory"), "{said}");
}

#[test]
fn bad_usage_exits_with_2() {
    let folder = Folder::with("0 1");
    for line in [
        "",
        "bfs",
        "bfs input -t 0",
        "cc input --variant x",
        "pr input --damping 1",
        "kcore input --variant peeling",
        "bc input --sources 0",
    ] {
        assert!(!folder.refusal(&format!("tiergraph {line}"), 2).is_empty());
    }
}

#[test]
fn no_existing_file_is_harmed() {
    let folder = Folder::with("0 1 -1");
    folder.text(
        "echo old > out.tsv; echo old > out.tg; echo x > bad; cp input second; ln -s input link",
    );
    folder.refusal("tiergraph sssp input -o out.tsv", 1);
    folder.refusal("tiergraph import bad out.tg", 1);
    folder.refusal("tiergraph bfs input -o link", 2);
    folder.refusal("tiergraph import input second", 2);
    assert_eq!(folder.text("cat out.tsv out.tg input second"), "old\nold\n0 1 -1\n0 1 -1\n");
    assert_eq!(folder.text("ls -A | wc -l").trim(), "6");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let output = Folder::with("").shell("(tiergraph cc road:18 -o -; echo $? >&2) | head -1");
    assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"id\tcomponent\n"[..], &b"0\n"[..]));
}

#[test]
fn ranks_that_do_not_converge_get_a_warning() {
    let said = Folder::with("").refusal("tiergraph pr road:10 --max-rounds 2", 0);
    assert!(said.contains("did not converge in 2 rounds"), "{said}");
}

#[test]
fn a_benchmarks_own_binary_shows_its_own_usage() {
    let said = Folder::with("").refusal("tiergraph-bfs", 2);
    assert!(said.contains("Usage: tiergraph-bfs [OPTIONS] <GRAPH>"), "{said}");
}
