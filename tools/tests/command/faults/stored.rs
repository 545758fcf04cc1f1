//! A `.tg` that is damaged, or that has valid checksums and impossible contents.

use std::ops::Range;

use super::{ENGINES, number, pick, streams};
use crate::{Folder, one_line};

/// Between them, they read every section in every way.
const COMMANDS: [&str; 8] =
    ["bfs --parents", "sssp", "cc", "pr --rounds 3", "bc", "kcore", "tc", "spmv"];
const VERTEX: usize = size_of::<tiergraph::VertexId>();

/// A directed graph with names and real weights, and an undirected one with sparse numbers.
fn graphs() -> [Folder; 2] {
    [("rmat:6", r#""v" $1, "v" $2, $3 / 4"#, ""), ("kron:6", "$1 * 3, $2 * 3, $3", "--undirected")]
        .map(|(name, fields, flags)| {
            let folder = Folder::with("");
            folder.text(&format!(
                "tiergraph export {name} - --format wel | awk '{{ print {fields} }}' \
                 | tiergraph import - g.tg {flags}"
            ));
            folder
        })
}

/// The header's fields and table, and then each section.
fn parts(file: &[u8]) -> Vec<Range<usize>> {
    let entries = (0..number(file, 36, 4)).map(|slot| 112 + 24 * slot);
    let section = |at| number(file, at + 8, 8)..number(file, at + 8, 8) + number(file, at + 16, 8);
    std::iter::once(0..112 + 24 * entries.len()).chain(entries.map(section)).collect()
}

/// `file` after `change`, with its checksums made right again.
fn forged(file: &[u8], change: impl FnOnce(&mut [u8])) -> Vec<u8> {
    let mut new = file.to_vec();
    change(&mut new);
    let sections = parts(file).into_iter().skip(1).zip((116..).step_by(24));
    for (covered, field) in sections.chain([(16..4096, 12)]) {
        let checksum = crc32fast::hash(&new[covered]);
        new[field..field + 4].copy_from_slice(&checksum.to_le_bytes());
    }
    new
}

/// A directed graph whose incoming edges are its outgoing ones. Three have no reverse.
fn unreversed() -> Vec<u8> {
    let folder = Folder::with("0 10 / 8 2 / 7 3");
    folder.text(
        "seq 0 9 | awk '{ print $1, $1 + 1; print $1 + 1, $1 }' | cat - input \
         | tiergraph import - g.tg",
    );
    let whole = folder.read("g.tg");
    let parts = parts(&whole);
    forged(&whole, |file| {
        (1..3).for_each(|it| file.copy_within(parts[it].clone(), parts[it + 2].start))
    })
}

#[test]
fn a_flipped_bit_or_a_cut_gives_the_right_answer_or_a_refusal() {
    let (graphs, mut refusals) = (graphs(), 0);
    for (trial, mut random) in streams(120) {
        let (folder, engine) = (pick(&mut random, &graphs), ENGINES[trial as usize % 6]);
        let command = pick(&mut random, &COMMANDS);
        let line = format!("tiergraph {command} g.tg --engine {engine} -t 1 -o -");
        let (whole, expected) = (folder.read("g.tg"), folder.text(&line));
        let (mut file, part) = (whole.clone(), pick(&mut random, &parts(&whole)).clone());
        let at = part.start + random.below(part.len() as u64) as usize;
        match random.below(8) {
            0 => file.truncate(at.max(1)),
            _ => file[at] ^= 1 << random.below(8),
        }
        folder.write("g.tg", &file);
        // Half of the runs find the layouts of the whole file.
        if random.below(2) == 0 {
            folder.text("rm -f *.layout");
        }
        let output = folder.shell(&line);
        if !output.status.success() || output.stdout != expected.as_bytes() {
            let said = one_line(&output, &format!("{line}, byte {at}"));
            assert!(said.contains("g.tg") && said.contains("damaged"), "{line}, byte {at}: {said}");
            refusals += 1;
        }
        folder.write("g.tg", &whole);
    }
    assert!(refusals > 0);
}

#[test]
fn a_forged_bit_gives_a_verified_answer_or_a_refusal() {
    let graphs = graphs().map(|folder| (folder.read("g.tg"), folder));
    for (trial, mut random) in streams(240) {
        let ((whole, folder), engine) = (pick(&mut random, &graphs), ENGINES[trial as usize % 6]);
        let part = pick(&mut random, &parts(whole)).clone();
        let at = (part.start + random.below(part.len() as u64) as usize).max(16);
        folder.write("g.tg", &forged(whole, |file| file[at] ^= 1 << random.below(8)));
        let command = pick(&mut random, &COMMANDS);
        let line = format!("timeout 60 tiergraph {command} g.tg --engine {engine} --verify -o -");
        let output = folder.shell(&line);
        if !output.status.success() {
            let said = one_line(&output, &format!("{line}, byte {at}"));
            let causes = ["damaged", "negative weight", "vertices"];
            assert!(causes.iter().any(|it| said.contains(it)), "{line}, byte {at}: {said}");
        }
    }
}

#[test]
fn what_no_graph_could_hold_is_refused_by_every_engine() {
    let [directed, undirected] = graphs();
    let (one_way, both_ways) = (directed.read("g.tg"), undirected.read("g.tg"));
    let start = |file: &[u8], section: usize| parts(file)[section].start;
    let set = |file: &[u8], at: usize, width: usize, value: usize| {
        forged(file, |file| file[at..at + width].copy_from_slice(&value.to_le_bytes()[..width]))
    };
    let (offsets, targets) = (start(&both_ways, 1), start(&both_ways, 2));
    // The last edge of some list leads one vertex further, which leaves every list sound.
    let further = |file: &[u8], section: usize| {
        let (offsets, vertices) = (start(file, section - 1), number(file, 40, 8));
        let offset = |vertex: usize| number(file, offsets + 8 * vertex, 8);
        let mut lists = (0..vertices).filter(|&vertex| offset(vertex) < offset(vertex + 1));
        let moved = lists.find_map(|vertex| {
            let at = start(file, section) + VERTEX * (offset(vertex + 1) - 1);
            let target = number(file, at, VERTEX) + 1;
            (target != vertex && target < vertices).then(|| set(file, at, VERTEX, target))
        });
        moved.unwrap()
    };
    let weight = start(&both_ways, 3);
    for (fault, command, file) in [
        (
            "a target that is no vertex",
            "bfs",
            set(&both_ways, parts(&both_ways)[2].end - VERTEX, 4, 1 << 30),
        ),
        ("a self loop", "kcore", set(&both_ways, targets, VERTEX, 0)),
        ("a list out of order", "tc", set(&both_ways, targets + VERTEX, VERTEX, 1)),
        ("offsets past the end", "cc", set(&both_ways, offsets + 8, 8, 1 << 40)),
        ("an edge without its reverse", "kcore", further(&both_ways, 2)),
        (
            "two weights for one edge",
            "sssp",
            set(&both_ways, weight, 1, usize::from(!both_ways[weight])),
        ),
        ("too low a greatest degree", "tc", set(&both_ways, 64, 8, 1)),
        ("more vertices than offsets", "pr", set(&both_ways, 40, 8, 1 << 31)),
        ("an incoming edge that never left", "kcore", further(&one_way, 5)),
        ("edges of one sum that come in the wrong way", "kcore", unreversed()),
        ("a weight that is no number", "sssp", set(&one_way, start(&one_way, 3), 4, !0)),
        ("a name that is not text", "bfs -o -", set(&one_way, start(&one_way, 7), 1, !0)),
    ] {
        directed.write("g.tg", &file);
        let engines = ENGINES.map(|it| format!("tiergraph {command} g.tg --engine {it}"));
        for line in engines.iter().map(String::as_str).chain(["tiergraph check g.tg"]) {
            let said = one_line(&directed.shell(line), &format!("{fault}: {line}"));
            assert!(said.starts_with("tiergraph: g.tg: the stored graph is damaged"), "{said}");
        }
    }
    // This reads only the offsets of the outgoing edges. Other engines read no incoming edge for it.
    directed.write("g.tg", &further(&one_way, 5));
    for engine in ["memory", "mapped", "paged"] {
        let line = format!("tiergraph pr g.tg --engine {engine}");
        assert!(one_line(&directed.shell(&line), &line).contains("damaged"));
    }
}
