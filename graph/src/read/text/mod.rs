//! The formats that are text.

pub(super) mod adjacency;
mod blocks;
mod dimacs;
mod earlier;
pub(super) mod edge_list;
mod fields;
mod layout;
mod ligra;
mod matrix_market;
mod metis;
mod plain;
mod row_stats;
mod rows;
mod stream;
mod words;

pub(super) use self::earlier::EarlierParts;
pub(super) use self::stream::Text;
use super::input::Input;
use super::state::ReadState;
use crate::cause::Cause;
use crate::{Error, Format, Result};

/// How other kinds of text start, in lower case and without blanks.
const UNSUPPORTED: [(&[&str], &str); 6] = [
    (&["<?xml", "<!doctype", "<html", "<graphml", "<gexf"], "XML or HTML"),
    (&["{\"", "[{", "[[", "[\""], "JSON"),
    (&["graph[", "creator\""], "GML"),
    (&["digraph{", "graph{", "strictgraph", "strictdigraph", "digraphg{", "graphg{"], "DOT"),
    (&["*vertices", "*network"], "a Pajek network"),
    (&["versionhttps://git-lfs"], "a Git LFS pointer, and not the file that it stands for"),
];

pub(super) fn read(
    state: &mut ReadState<'_>,
    earlier: &mut EarlierParts,
    input: Input,
) -> Result<()> {
    let options = state.options;
    let text = Text::new(input, options)?;
    let format = match options.format {
        _ if earlier.is_declared() => return rows::read_continued(state, earlier, text),
        Some(format) => format,
        None => detect(state, &text)?,
    };
    if format.is_edge_list() {
        return edge_list::read(state, earlier, text, options);
    }
    if !options.columns.is_empty() || options.weight_column.is_some() {
        let problem = format!("this is {format}, which has no columns to choose");
        let cause = Cause::with_remedy(problem, "see `format`");
        return Err(Error::invalid(&text.path, None, cause));
    }
    match format {
        Format::Adjlist => return adjacency::read(state, text),
        Format::Mtx | Format::Dimacs if state.is_fresh() => {}
        _ => state.require_alone(&text.path)?,
    }
    match format {
        Format::Mtx => matrix_market::read(state, earlier, text),
        Format::Dimacs => dimacs::read(state, earlier, text),
        Format::Metis => metis::read(state, text),
        _ => ligra::read(state, text),
    }
}

fn detect(state: &ReadState<'_>, text: &Text) -> Result<Format> {
    let (ahead, options) = (text.ahead(), state.options);
    let is_table = !options.columns.is_empty()
        || options.weight_column.is_some()
        || options.header.is_some()
        || options.separator.is_some();
    let start = ahead.iter().take(256).filter(|it| !it.is_ascii_whitespace());
    let start: Vec<u8> = start.map(u8::to_ascii_lowercase).collect();
    let opens_so = |starts: &[&str]| starts.iter().any(|it| start.starts_with(it.as_bytes()));
    Ok(match UNSUPPORTED.iter().find(|(starts, _)| opens_so(starts)) {
        _ if matrix_market::opens(ahead) => Format::Mtx,
        _ if dimacs::opens(ahead) => Format::Dimacs,
        _ if ligra::opens(text.unread()) => Format::Ligra,
        _ if is_table => Format::Txt,
        Some((_, what)) => {
            let remedy = "if it is an edge list, use `format = txt`";
            let cause = Cause::with_remedy(format!("this is {what}"), remedy);
            return Err(Error::invalid(&text.path, None, cause));
        }
        None if state.parts == 1 && metis::is_likely(text)? => Format::Metis,
        None if adjacency::is_likely(text) => Format::Adjlist,
        None => Format::Txt,
    })
}
