//! A system that has run out of something, or that forbids writing.

use super::{ENGINES, pick, streams, writers};
use crate::confine::{LARGE, Rule};
use crate::{Folder, one_line};

/// Fails every writer and every engine that builds a layout, and expects `cause` to be named.
fn each_writer_fails(setup: &str, rules: &[Rule], cause: &str) {
    let folder = Folder::of("kron:14");
    folder.text("mkdir scratch");
    let layouts = ENGINES[2..].iter().flat_map(|engine| {
        ["bfs", "prepare"]
            .map(|it| format!("{it} g.tg --engine {engine} --io threads --scratch scratch"))
    });
    let lines: Vec<String> = writers().map(|it| it.0.to_owned()).chain(layouts).collect();
    writers().for_each(|(_, name)| folder.write(name, b"old"));
    let before = folder.text("find . | sort; cat out.*");
    for line in lines {
        let said = one_line(&folder.confined(&format!("{setup}; tiergraph {line}"), rules), &line);
        assert!(said.contains(cause) && !said.contains(".tiergraph-"), "{line}: {said}");
        assert_eq!(folder.text("chmod u+w . scratch; find . | sort; cat out.*"), before, "{line}");
    }
}

#[test]
fn a_full_disk_is_named() {
    let full = [libc::SYS_write, libc::SYS_pwrite64].map(|it| Rule::fail(it, LARGE, libc::ENOSPC));
    each_writer_fails(":", &full, "No space left");
    each_writer_fails(":", &[full[0], full[1], Rule::no_nameless_files()], "No space left");
}

#[test]
fn a_limit_on_the_size_of_files_is_named() {
    each_writer_fails("ulimit -f 40", &[], "File too large");
}

#[test]
fn a_folder_that_cannot_be_written_is_named_unless_another_will_do() {
    each_writer_fails("chmod a-w . scratch", &[], "Permission denied");
    let folder = Folder::of("kron:10");
    for engine in ENGINES {
        let line = format!("chmod a-w .; tiergraph cc g.tg --engine {engine} --verify");
        assert!(folder.confined(&line, &[]).status.success(), "{line}");
    }
    assert_eq!(folder.text("chmod u+w .; ls -A"), "g.tg\ninput\n");
}

#[test]
fn thirty_two_open_files_are_enough_and_fewer_get_one_line() {
    let folder = Folder::of("rmat:11");
    let engines = ENGINES.map(|it| format!("bc g.tg --engine {it} --verify -o out.tsv"));
    for words in engines.iter().map(String::as_str).chain(writers().map(|it| it.0)) {
        folder.text(&format!("ulimit -n 32; tiergraph {words} -t 16 --scratch . --scratch ."));
        for most in [4, 5, 6, 8] {
            let output = folder.shell(&format!("ulimit -n {most}; tiergraph {words}"));
            if !output.status.success() {
                let said = one_line(&output, words);
                assert!(said.contains("Too many open files"), "{words} with {most}: {said}");
            }
        }
    }
    assert_eq!(folder.leftovers(), "");
}

#[test]
fn too_little_memory_is_named() {
    let folder = Folder::of("kron:14");
    let engines = ENGINES.map(|it| format!("sssp g.tg --engine {it}"));
    for words in engines.iter().map(String::as_str).chain(writers().map(|it| it.0)) {
        let line = format!("tiergraph {} --memory 1M", words.replace("--memory 36M", ""));
        assert!(one_line(&folder.shell(&line), &line).contains("out of memory"), "{line}");
    }
}

#[test]
fn a_limit_on_addresses_gives_an_answer_or_one_line() {
    let (folder, mut refusals) = (Folder::of("kron:14"), 0);
    folder.text("tiergraph export g.tg g.txt.zst");
    let engines = ENGINES.map(|it| format!("sssp g.tg --engine {it} --io threads"));
    let others = writers().map(|it| it.0).chain(["cc g.txt.zst"]);
    let lines: Vec<_> = engines.iter().map(String::as_str).chain(others).collect();
    // Below this, not even the program fits.
    let starts = |mib: &u64| folder.shell(&limited(*mib, "--version")).status.success();
    let least = (1..4096).step_by(2).find(starts).unwrap();
    for (_, mut random) in streams(60) {
        let line =
            limited(least + random.below(40), &format!("{} -t 2", pick(&mut random, &lines)));
        let output = folder.shell(&line);
        if !output.status.success() {
            let said = one_line(&output, &line);
            assert!(said.contains("memory") || said.contains("threads"), "{line}: {said}");
            refusals += 1;
        }
    }
    assert!(refusals > 0);
}

fn limited(mib: u64, words: &str) -> String {
    format!("ulimit -c 0; ulimit -v {}; exec tiergraph {words}", mib << 10)
}

#[test]
fn a_closed_pipe_ends_a_run_quietly_and_a_full_one_is_named() {
    let folder = Folder::of("road:14");
    let engines = ENGINES.map(|it| format!("cc g.tg --engine {it} -o -"));
    let others = [
        "export g.tg - --format mtx",
        "export g.tg - --format gr",
        "info g.tg",
        "suite g.tg",
        "man",
    ];
    for words in engines.iter().map(String::as_str).chain(others) {
        let line = format!("tiergraph {words}");
        let (_, closed) = std::io::pipe().map(|(reader, writer)| (drop(reader), writer)).unwrap();
        let output = folder.command(&line).stdout(closed).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
        let said = one_line(&folder.shell(&format!("{line} > /dev/full")), &line);
        assert!(said.contains("standard output: No space left"), "{said}");
    }
}
