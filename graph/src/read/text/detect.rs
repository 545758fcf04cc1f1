//! Telling the format of a text from its start.

use super::document::{gml, multiline, pajek, stp, tuples, xml};
use super::stream::Text;
use super::{adjacency, dimacs, edge_index, lgl, ligra, matrix_market, metis, tntp};
use crate::cause::Cause;
use crate::read::state::ReadState;
use crate::{Error, Format, Result};

/// How other kinds of text start, in lower case and without blanks.
const UNSUPPORTED: [(&[&str], &str); 7] = [
    (&["<?xml", "<!doctype", "<html", "<!--"], "XML or HTML, and neither GraphML nor GEXF"),
    (&["{\"", "[{", "[[", "[\""], "JSON"),
    (&["digraph{", "graph{", "strictgraph", "strictdigraph", "digraphg{", "graphg{"], "DOT"),
    (&["dln=", "dl,n=", "dlnr="], "UCINET's DL"),
    (&["nodedef>"], "GDF"),
    (&["(tlp\""], "Tulip's format"),
    (&["versionhttps://git-lfs"], "a Git LFS pointer, and not the file that it stands for"),
];

/// The format that says so itself.
fn declared(text: &Text) -> Option<Format> {
    let (lines, start) = (text.ahead(), text.unread());
    let marks: [(&dyn Fn() -> bool, Format); 7] = [
        (&|| matrix_market::opens(lines), Format::Mtx),
        (&|| dimacs::opens(lines), Format::Dimacs),
        (&|| ligra::opens(start), Format::Ligra),
        (&|| tntp::opens(lines), Format::Tntp),
        (&|| pajek::opens(lines), Format::Pajek),
        (&|| stp::opens(lines), Format::Stp),
        (&|| gml::opens(start), Format::Gml),
    ];
    marks.into_iter().find(|(opens, _)| opens()).map(|it| it.1).or_else(|| xml::format(start))
}

pub(super) fn format(state: &ReadState<'_>, text: &Text) -> Result<Format> {
    let (options, is_alone) = (state.options, state.parts == 1);
    let is_table =
        !options.columns.is_empty() || options.header.is_some() || options.separator.is_some();
    let start = text.unread().iter().take(256).filter(|it| !it.is_ascii_whitespace());
    let start: Vec<u8> = start.map(u8::to_ascii_lowercase).collect();
    let opens_so = |starts: &[&str]| starts.iter().any(|it| start.starts_with(it.as_bytes()));
    if let Some(format) = declared(text) {
        return Ok(format);
    }
    Ok(match UNSUPPORTED.iter().find(|(starts, _)| opens_so(starts)) {
        _ if is_table => Format::Txt,
        _ if tuples::opens(text.unread()) => Format::Tuples,
        _ if multiline::is_likely(text) => Format::MultilineAdjlist,
        _ if options.weight_column.is_some() => Format::Txt,
        Some((_, what)) => {
            let remedy = "if it is an edge list, use `format = txt`";
            let cause = Cause::with_remedy(format!("this is {what}"), remedy);
            return Err(Error::invalid(&text.path, None, cause));
        }
        None if is_alone && lgl::is_likely(text) => Format::Lgl,
        None if is_alone && metis::is_likely(text)? => Format::Metis,
        None if adjacency::is_likely(text) => Format::Adjlist,
        None if is_alone && edge_index::is_likely(text) => Format::EdgeIndex,
        None => Format::Txt,
    })
}
