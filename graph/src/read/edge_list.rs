//! Edge lists: SNAP, KONECT, `.el`, `.wel`, CSV and TSV.

use super::fields::{self, Field};
use super::rows::Layout;
use super::text::{Text, lines};
use crate::Result;

const COMMENTS: &[u8] = b"#%";
/// Rows that are looked at to tell the separator and a header.
const SAMPLE: usize = 100;

/// Names of columns, in lower case and without punctuation or a final `id`.
const SOURCE_NAMES: [&str; 9] =
    ["source", "src", "from", "fromnode", "sourcenode", "node1", "id1", "start", "origin"];
const TARGET_NAMES: [&str; 11] = [
    "target",
    "dst",
    "to",
    "tonode",
    "targetnode",
    "node2",
    "id2",
    "end",
    "destination",
    "dest",
    "tgt",
];
const WEIGHT_NAMES: [&str; 7] = ["weight", "w", "cost", "length", "distance", "value", "rating"];

fn is_comment(line: &[u8]) -> bool {
    line.first().is_some_and(|first| COMMENTS.contains(first))
}

/// Reads the comments and the header, if there is one.
pub(super) fn layout(text: &mut Text) -> Result<Layout> {
    let mut undirected = false;
    while let Some(line) = text.line().filter(|line| line.is_empty() || is_comment(line)) {
        match fields::words(line).iter().map(String::as_str).collect::<Vec<&str>>()[..] {
            ["%", "sym", ..] | ["#", "undirected", "graph" | "graph:", ..] => undirected = true,
            ["%", "bip", ..] => {
                return Err(text.invalid("KONECT's bipartite graphs are not supported"));
            }
            _ => {}
        }
        text.skip_line()?;
    }
    let is_row = |line: &&[u8]| !line.is_empty() && !is_comment(line);
    let sample: Vec<&[u8]> = lines(text.ahead()).filter(is_row).take(SAMPLE).collect();
    let separator = separator(&sample);
    // Trimming the first line would lose the empty name of an index column.
    let first = split(super::text::split_line(text.ahead()).0, separator);
    let below: Vec<Vec<Field<'_>>> =
        sample.iter().skip(1).map(|line| split(line, separator)).collect();
    let mut layout = Layout {
        format: "edge list".to_owned(),
        undirected,
        separator,
        comments: COMMENTS,
        ends: [0, 1],
        weight: Some(2),
        columns: first.len().max(3),
        ..Layout::default()
    };
    let has_header = match (column(&first, &SOURCE_NAMES), column(&first, &TARGET_NAMES)) {
        (Some(source), Some(target)) => {
            (layout.ends, layout.weight) = ([source, target], column(&first, &WEIGHT_NAMES));
            true
        }
        _ => is_unknown_header(&first, &below),
    };
    if has_header {
        let name = |column: usize| first.get(column).map(|name| fields::shown(name));
        let names: Vec<String> =
            layout.ends.into_iter().chain(layout.weight).filter_map(name).collect();
        layout.format = format!("edge list, columns {}", names.join(", "));
        layout.columns = layout.columns.max(below.first().map_or(0, Vec::len));
        text.skip_line()?;
    }
    Ok(layout)
}

/// The fields of `line`; none if it is malformed, which reading it will then report.
fn split(line: &[u8], separator: Option<u8>) -> Vec<Field<'_>> {
    let mut fields = Vec::new();
    fields::split(line, separator, &mut fields).map(|()| fields).unwrap_or_default()
}

/// The separator that parts the most of `rows`. Blanks come last, since names may hold them.
fn separator(rows: &[&[u8]]) -> Option<u8> {
    let parted =
        |separator: &Option<u8>| rows.iter().filter(|row| split(row, *separator).len() > 1).count();
    // Numbers may be parted by tabs and spaces in any mixture.
    let starts_with_numbers = |row: &&[u8]| matches!(&split(row, None)[..], [a, b, ..] if fields::number(a).and(fields::number(b)).is_some());
    if rows.iter().all(starts_with_numbers) {
        return None;
    }
    [None, Some(b'|'), Some(b','), Some(b';'), Some(b'\t')].into_iter().max_by_key(parted).flatten()
}

/// The first column of `header` that has one of `names`, trying the names in order.
fn column(header: &[Field<'_>], names: &[&str]) -> Option<usize> {
    let is_named = |field: &Field<'_>, name: &str| {
        let letters: Vec<u8> = field
            .iter()
            .filter(|it| it.is_ascii_alphanumeric())
            .map(u8::to_ascii_lowercase)
            .collect();
        letters.strip_suffix(b"id").unwrap_or(&letters) == name.as_bytes()
    };
    names.iter().find_map(|name| header.iter().position(|field| is_named(field, name)))
}

/// Whether `first` is words above columns of numbers: those of both ends, or of the weight.
fn is_unknown_header(first: &[Field<'_>], below: &[Vec<Field<'_>>]) -> bool {
    let is_number = |field: &Field<'_>| fields::number(field).is_some();
    let is_numeric = |column: usize| {
        column < first.len()
            && !below.is_empty()
            && below.iter().all(|row| row.get(column).is_some_and(is_number))
    };
    let names_weight = column(first, &WEIGHT_NAMES) == Some(2) && is_numeric(2);
    !first.iter().any(is_number) && (is_numeric(0) && is_numeric(1) || names_weight)
}
