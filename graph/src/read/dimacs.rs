//! The header of a DIMACS file: `p sp` with arcs `a U V W`, or `p edge` with edges `e U V`.

use super::fields::words;
use super::rows::{Declared, Layout};
use super::text::{Text, lines};
use crate::Result;
use crate::build::check_vertex_count;

fn is_comment(line: &[u8]) -> bool {
    line.first().is_none_or(|&first| first == b'c')
}

/// Whether comments and a problem line open `text`. An edge list may have a vertex `c` or `p`,
/// so the line must name a problem that DIMACS has.
pub(super) fn opens(text: &[u8]) -> bool {
    let line = words(lines(text).find(|line| !is_comment(line)).unwrap_or_default());
    matches!(&line[..], [p, problem, _, ..] if p == "p" && ["sp", "edge", "col", "max", "min"].contains(&&**problem))
}

pub(super) fn layout(text: &mut Text) -> Result<Layout> {
    text.skip_comments(is_comment)?;
    let line = words(text.line().unwrap_or_default());
    let counts: Result<Vec<u64>, _> = line.iter().skip(2).map(|word| word.parse()).collect();
    let (Some(problem @ ("sp" | "edge" | "col")), Ok(&[vertices, rows])) =
        (line.get(1).map(String::as_str), counts.as_deref())
    else {
        return Err(text.invalid("expected `p sp VERTICES ARCS` or `p edge VERTICES EDGES`"));
    };
    let vertices = check_vertex_count(vertices).map_err(|cause| text.invalid(cause))?;
    let has_arcs = problem == "sp";
    text.skip_line()?;
    Ok(Layout {
        format: "DIMACS".to_owned(),
        undirected: !has_arcs,
        comments: b"c",
        tag: Some(if has_arcs { b'a' } else { b'e' }),
        ends: [0, 1],
        weight: has_arcs.then_some(2),
        columns: if has_arcs { 3 } else { 2 },
        declared: Some(Declared { vertices, rows }),
        ..Layout::default()
    })
}
