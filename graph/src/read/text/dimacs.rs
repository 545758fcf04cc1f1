//! DIMACS and PACE: a line `p` with the problem and the counts, and then a line for each edge.
//!
//! Arcs start with `a`, and are directed. Edges start with `e`, or with nothing in PACE's files.

use super::earlier::EarlierParts;
use super::fields::words;
use super::layout::Layout;
use super::rows;
use super::stream::{Text, lines};
use crate::Result;
use crate::read::columns::Header;
use crate::read::state::ReadState;

/// What starts a comment, and the lines about vertices and parameters.
const SKIPPED: &[u8] = b"cndvxCNDVX%#";
/// The problems that have arcs, each with the names of an arc's values. The last is the weight.
const DIRECTED: [(&str, &[&str]); 4] = [
    ("sp", &["length"]),
    ("max", &["capacity"]),
    ("min", &["low", "capacity", "cost"]),
    ("asn", &["cost"]),
];
const UNDIRECTED: [&str; 12] =
    ["edge", "edges", "col", "clq", "mat", "tw", "tdp", "cep", "tww", "ds", "vc", "ocr"];
/// The problems that have no graph.
const OTHERS: [(&str, &str); 5] = [
    ("cnf", "a formula"),
    ("wcnf", "a formula"),
    ("hs", "a hypergraph"),
    ("htd", "a hypergraph"),
    ("aux", "the coordinates or the queries of another file"),
];

fn is_comment(line: &[u8]) -> bool {
    line.first().is_none_or(|first| b"cC%#".contains(first))
}

fn are_counts(words: &[String]) -> bool {
    words.iter().all(|word| word.parse::<u64>().is_ok())
}

/// The first line after the problem that is an edge.
fn first_edge(text: &[u8]) -> Option<&[u8]> {
    let after = lines(text).skip_while(|line| is_comment(line)).skip(1);
    after.into_iter().find(|line| line.first().is_some_and(|first| !SKIPPED.contains(first)))
}

/// Whether comments and a problem line open `text`. An edge list may have a vertex `c` or `p`,
/// so the problem must be a known one, or be followed by an edge.
pub(super) fn opens(text: &[u8]) -> bool {
    let line = words(lines(text).find(|line| !is_comment(line)).unwrap_or_default());
    let [p, problem, counts @ ..] = &line[..] else { return false };
    let mut known = DIRECTED.iter().map(|it| it.0).chain(UNDIRECTED).chain(OTHERS.map(|it| it.0));
    let has_edge = || match &words(first_edge(text).unwrap_or_default())[..] {
        [tag, ends @ ..] if tag == "e" || tag == "a" => ends.len() >= 2 && are_counts(&ends[..2]),
        ends => ends.len() == 2 && are_counts(ends),
    };
    p == "p"
        && counts.len() >= 2
        && (known.any(|it| it == problem) || (are_counts(counts) && has_edge()))
}

pub(super) fn read(
    state: &mut ReadState<'_>,
    earlier: &mut EarlierParts,
    mut text: Text,
) -> Result<()> {
    text.skip_comments(is_comment)?;
    let line = words(text.line().unwrap_or_default());
    let problem = line.get(1).map_or("", String::as_str);
    if let Some((_, what)) = OTHERS.iter().find(|it| it.0 == problem) {
        return Err(text.invalid(format!("`p {problem}` is {what}, and no graph")));
    }
    let counts: Result<Vec<u64>, _> = line.iter().skip(2).map(|word| word.parse()).collect();
    let (vertices, rows) = match (problem, counts.as_deref()) {
        (_, Ok(&[vertices, rows])) => (vertices, rows),
        ("ocr", Ok(&[fixed, free, rows, ref cutwidth @ ..])) => {
            // With a cutwidth, an order of the vertices comes before the edges.
            text.skip_lines(cutwidth.first().map_or(0, |_| fixed.saturating_add(free)))?;
            (fixed.saturating_add(free), rows)
        }
        _ => {
            return Err(
                text.invalid("expected `p`, the problem, and the numbers of vertices and edges")
            );
        }
    };
    let (arc, first) = (DIRECTED.iter().find(|it| it.0 == problem), first_edge(text.ahead()));
    let tag = match first.map(|line| line[0]) {
        Some(tag @ (b'a' | b'A')) => Some(tag),
        _ if arc.is_some() => Some(b'a'),
        Some(b'0'..=b'9') => None,
        Some(b'E') => Some(b'E'),
        _ => Some(b'e'),
    };
    let has_weight = first.is_some_and(|line| words(line).len() == 3 + usize::from(tag.is_some()));
    let values = arc.map_or(&["weight"][..usize::from(has_weight)], |it| it.1);
    let header =
        Header::new(["source", "target"].iter().chain(values).map(|&it| it.to_owned()).collect());
    let width = header.names.len();
    let asked = header.asked_weight(state.options, width).map_err(|it| text.invalid(it))?;
    let weight = asked.or((width > 2).then_some(width - 1));
    let name = if tag.is_some() { "DIMACS" } else { "PACE" };
    let format = if width > 3 {
        format!("{name}, {}", header.describe([0, 1], weight, width))
    } else {
        name.to_owned()
    };
    state.describe(&text.path, format, !matches!(tag, Some(b'a' | b'A')))?;
    let layout = Layout {
        comments: SKIPPED.to_vec(),
        tag,
        ends: [0, 1],
        weight,
        widest: width,
        ..Layout::default()
    };
    rows::read_declared(state, earlier, text, layout, [vertices; 2], rows)
}
