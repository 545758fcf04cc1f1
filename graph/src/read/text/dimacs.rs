//! DIMACS: `p sp` with arcs `a U V W`, or `p edge` with edges `e U V`.

use super::earlier::EarlierParts;
use super::fields::words;
use super::layout::Layout;
use super::rows;
use super::stream::{Text, lines};
use crate::Result;
use crate::read::state::ReadState;

fn is_comment(line: &[u8]) -> bool {
    line.first().is_none_or(|&first| first == b'c')
}

/// Whether comments and a problem line open `text`. An edge list may have a vertex `c` or `p`,
/// so the line must name a problem that DIMACS has.
pub(super) fn opens(text: &[u8]) -> bool {
    let line = words(lines(text).find(|line| !is_comment(line)).unwrap_or_default());
    matches!(&line[..], [p, problem, _, ..] if p == "p" && ["sp", "edge", "col", "max", "min"].contains(&&**problem))
}

pub(super) fn read(
    state: &mut ReadState<'_>,
    earlier: &mut EarlierParts,
    mut text: Text,
) -> Result<()> {
    text.skip_comments(is_comment)?;
    let line = words(text.line().unwrap_or_default());
    let counts: Result<Vec<u64>, _> = line.iter().skip(2).map(|word| word.parse()).collect();
    let (Some(problem @ ("sp" | "edge" | "col")), Ok(&[vertices, rows])) =
        (line.get(1).map(String::as_str), counts.as_deref())
    else {
        return Err(text.invalid("expected `p sp VERTICES ARCS` or `p edge VERTICES EDGES`"));
    };
    let has_arcs = problem == "sp";
    state.describe(&text.path, "DIMACS".to_owned(), !has_arcs)?;
    let layout = Layout {
        comments: b"c".to_vec(),
        tag: Some(if has_arcs { b'a' } else { b'e' }),
        ends: [0, 1],
        weight: has_arcs.then_some(2),
        widest: if has_arcs { 3 } else { 2 },
        ..Layout::default()
    };
    rows::read_declared(state, earlier, text, layout, [vertices, rows])
}
