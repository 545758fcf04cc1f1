//! A cut or damaged file is never read as a smaller graph, and limits are kept.

use std::fs;

use tiergraph_graph::{Format, Graph, LoadOptions, Random};
use tiergraph_runtime::Runtime;

use crate::round_trip::formats;
use crate::{assert_all, edges_of, refusal};

/// Calls `try_file` with each file of each export that says where it ends, and a way to load it.
fn for_each_export(mut try_file: impl FnMut(&str, &[u8], &dyn Fn(&[u8]) -> Option<(usize, bool)>)) {
    use Format::*;
    let rt = Runtime::with_threads(1).unwrap();
    let graph = Graph::load(&rt, "urand:4").unwrap();
    let is_open_ended =
        |format: &Format| matches!(format, El | Wel | Csv | Tsv | Adjlist | Pairs | Wpairs);
    let packed = [".gz", ".zst", ".bz2", ".xz"].map(|suffix| (El, suffix));
    for (format, suffix) in
        formats().filter(|it| !is_open_ended(it)).map(|it| (it, "")).chain(packed)
    {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(format!("g{suffix}"));
        graph.export(&rt, &path, format).unwrap();
        let whole = Graph::load(&rt, &path).unwrap();
        let ends = |graph: &Graph| edges_of(&rt, graph).into_keys().collect::<Vec<_>>();
        for file in fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()) {
            let bytes = fs::read(&file).unwrap();
            let load = |changed: &[u8]| {
                fs::write(&file, changed).unwrap();
                let found = Graph::load(&rt, &path).ok().filter(|it| it.weights(&rt).is_ok());
                found.map(|it| (it.stats().edges(), ends(&it) == ends(&whole)))
            };
            try_file(&format!("{format}{suffix}: {file:?}"), &bytes, &load);
            fs::write(&file, &bytes).unwrap();
        }
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused_or_has_lost_no_edge() {
    for_each_export(|name, bytes, load| {
        // Within its first two lines, a text cannot show what it was.
        let first = if bytes.is_ascii() { 24 } else { 1 };
        for length in
            (first..bytes.len()).filter(|it| it % 3 == 0 || *it < 40 || bytes.len() - it < 24)
        {
            let outcome = load(&bytes[..length]);
            assert!(
                outcome.is_none_or(|it| it.1),
                "{name} at {length} of {}: {outcome:?}",
                bytes.len()
            );
        }
    });
}

#[test]
fn a_changed_byte_never_panics_and_a_checksum_catches_it() {
    let mut random = Random::new(7, 0);
    for_each_export(|name, bytes, load| {
        for _ in 0..150 {
            let (mut changed, at) = (bytes.to_vec(), random.below(bytes.len() as u64) as usize);
            changed[at] ^= 1 << random.below(8);
            let outcome = load(&changed);
            assert!(
                outcome.is_none_or(|it| it.1) || !name.starts_with("el."),
                "{name} at {at}: {outcome:?}"
            );
        }
    });
}

#[test]
fn damage_that_plain_text_can_show() {
    assert_all(
        &LoadOptions::default(),
        [
            (
                format!("{}1 2 \0\0\0\0\n3 4\n", "5 6 7\n".repeat(20)),
                ":21: the file is damaged: \"1 2 \\0\\0\\0\\0\" holds a NUL",
            ),
            (
                "% sym unweighted\n% 3 4 4\n1 2\n2 3\n".to_owned(),
                ": the file is cut short: a comment declares 3 edges, and 2 follow",
            ),
            ("from,to,time\n1,2,9\n2,3".to_owned(), ":3: the file is cut short in \"2,3\""),
            (
                "from,weight\n1,2\n".to_owned(),
                ":1: the header does not name both a source and a target",
            ),
            (
                "from,to\n1,2\n#DIV/0!,3\n".to_owned(),
                ":3: \"#DIV/0!,3\" may be a comment or an edge",
            ),
            ("<!DOCTYPE html>\n<title>Not found</title>\n".to_owned(), ": this is XML or HTML"),
            (
                "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n".to_owned(),
                ": this is a Git LFS pointer",
            ),
        ],
    );
    assert!(refusal(b"\xff\xfe1\0 \x002\0\n\x003\0 \x004").starts_with(":2: the file is damaged"));
    let mut random = Random::new(1, 1);
    assert!(
        refusal((0..4800).map(|_| random.bits() as u8).collect::<Vec<u8>>())
            .contains("neither text nor")
    );
    assert!(refusal([0; 4800]).contains("cut short or damaged"));
    let mut galois = crate::readers::galois(1, true, 6, &[(0, 1, 5), (0, 2, 6)]);
    galois[0] = 9;
    assert!(refusal(galois).contains("neither text nor"));
}

#[test]
fn limits_on_lines_ids_and_claims() {
    let id = |length: usize| format!("a {}\n", "b".repeat(length));
    assert!(crate::shown(id(1 << 16)).len() > 1 << 16);
    assert!(refusal(id((1 << 16) + 1)).ends_with("is longer than the limit of 64 KiB"));
    assert_all(
        &LoadOptions::default(),
        [
            ("7 ".repeat(1 << 20), ":1: the line is longer than the limit of 1 MiB"),
            (
                format!("1,2{}\n3,4\n", ",".repeat(1 << 14)),
                ":1: the row has more than the limit of 16384 fields",
            ),
            (format!("# {}\n1 2\n", "x".repeat(1 << 21)), ":1: the line is longer than the limit"),
            (format!("a,b\n\"{}", "c,d\n".repeat(1 << 20)), ":2: a quote is not closed"),
            ("# note\n".repeat(1 << 19) + "1 2\n", "1>2:1"),
            (
                "p sp 9 99999999999\na 1 2 3\n".to_owned(),
                ":1: the file is cut short: the header declares 99999999999 edges",
            ),
        ],
    );
}
