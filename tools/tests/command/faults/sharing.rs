//! Folders and files that others use too.

use std::thread;

use super::ENGINES;
use crate::confine::Rule;
use crate::{Folder, LAYOUT, one_line};

#[test]
fn runs_on_one_graph_and_one_scratch_folder_leave_each_other_alone() {
    let folder = Folder::of("rmat:12");
    let expected = folder.text("mkdir scratch; tiergraph sssp g.tg -o -");
    for system in [&[][..], &[Rule::no_nameless_files()]] {
        folder.text("rm -f scratch/*");
        thread::scope(|scope| {
            for engine in ENGINES.repeat(2) {
                let (folder, expected) = (&folder, &expected);
                scope.spawn(move || {
                    let line = format!(
                        "tiergraph sssp g.tg --engine {engine} --scratch scratch -o out.tsv >&2 \
                         && tiergraph import rmat:12 g.tg >&2 && cat out.tsv"
                    );
                    let output = folder.confined(&line, system);
                    let said = String::from_utf8_lossy(&output.stderr);
                    assert!(output.stdout == expected.as_bytes(), "{engine}: {said}");
                });
            }
        });
        assert_eq!(folder.leftovers(), "");
    }
}

#[test]
fn an_output_that_is_an_input_is_refused_under_any_name() {
    let folder = Folder::of("kron:8");
    folder.text(
        "ln g.tg hard.tg; ln -s g.tg soft.tsv; ln g.tg hard.csv; tiergraph export g.tg set.e; \
         tiergraph spmv g.tg -o vector.tsv",
    );
    let before = folder.text("cksum *");
    for words in [
        "import g.tg g.tg",
        "import g.tg hard.tg --reorder",
        "import - g.tg < g.tg",
        "export g.tg soft.tsv",
        "export set.properties set.e",
        "export g.tg - --format mtx >> g.tg",
        "bfs g.tg -o ./soft.tsv --engine paged",
        "bfs g.tg -o - >> g.tg",
        "bfs set.e -o set.v",
        "spmv g.tg --vector vector.tsv -o vector.tsv",
        "compare g.tg -o hard.csv",
    ] {
        let said = folder.refusal(&format!("tiergraph {words}"), 2);
        assert!(said.contains("would overwrite the input"), "{words}: {said}");
    }
    assert_eq!(folder.text("cksum *"), before);
}

#[test]
fn a_planted_link_is_not_followed() {
    let folder = Folder::of("kron:8");
    folder.text(&format!(
        "mkdir victim; echo kept > victim/file; \
         ln -s victim/file {LAYOUT}; \
         tiergraph bfs g.tg --engine paged --verify -o out.tsv",
    ));
    // Only root can make a link that is another user's.
    if nix::unistd::geteuid().is_root() {
        let line = "chmod 1777 .; ln -s victim/file ranks.tsv; chown -h 4242 ranks.tsv; \
                    tiergraph pr g.tg -o ranks.tsv";
        assert!(one_line(&folder.shell(line), line).contains("another user's link"));
    }
    assert_eq!(folder.text("cat victim/*"), "kept\n");
}

#[test]
fn a_new_file_is_no_more_open_than_the_one_it_replaces_or_stands_for() {
    let line = "umask 022; touch a.tsv b.tsv; chmod 600 g.tg a.tsv; chmod 666 b.tsv; \
                for name in a b c; do tiergraph bfs g.tg --engine grid -o $name.tsv >&2; done; \
                stat -c %a *.tsv *.layout";
    assert_eq!(Folder::of("kron:8").text(line), "600\n666\n644\n600\n");
}
