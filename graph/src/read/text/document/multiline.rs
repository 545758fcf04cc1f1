//! networkx's multi-line adjacency lists: a line with a vertex and its degree, and then a line for each
//! neighbour, with its attributes.

use super::builder::Builder;
use crate::notation::escape::shown;
use crate::notation::numbers::plain_number;
use crate::notation::python;
use crate::read::state::ReadState;
use crate::read::text::scanner::Scanner;
use crate::read::text::stream::{Text, lines};
use crate::{Format, Result};

/// Lines that are looked at.
const SAMPLE: usize = 1000;

fn is_separator(byte: &u8) -> bool {
    b" \t,;|".contains(byte)
}

/// The name that `text` has before its separator.
fn name(text: &[u8]) -> &[u8] {
    text.split_last().filter(|it| is_separator(it.0)).map_or(text, |it| it.1).trim_ascii()
}

fn head(line: &[u8]) -> Option<(&[u8], u64)> {
    let (vertex, degree) = line.split_at(line.iter().rposition(is_separator)? + 1);
    Some((name(vertex), plain_number(degree)?))
}

/// The neighbour of `line`, and its dictionary if it has one.
fn neighbor(line: &[u8]) -> (&[u8], Option<&[u8]>) {
    let start = line
        .windows(2)
        .position(|it| is_separator(&it[0]) && it[1] == b'{')
        .filter(|_| line.ends_with(b"}"));
    start.map_or((line, None), |at| (name(&line[..=at]), Some(&line[at + 1..])))
}

/// Whether each degree is followed by so many lines that are no edges.
pub(in crate::read) fn is_likely(text: &Text) -> bool {
    let mut rows =
        lines(text.ahead()).filter(|line| !line.is_empty() && line[0] != b'#').take(SAMPLE);
    let (mut heads, mut has_neighbor, mut has_dictionary) = (0, false, false);
    while let Some(line) = rows.next() {
        let Some((_, degree)) = head(line) else { return false };
        for (name, dictionary) in rows.by_ref().take(degree as usize).map(neighbor) {
            if dictionary.is_none() && name.iter().any(is_separator) {
                return false;
            }
            has_dictionary |= dictionary.is_some() && !name.iter().any(is_separator);
            has_neighbor = true;
        }
        heads += 1;
    }
    has_dictionary
        || (has_neighbor && heads > 2)
        || Format::of_path(&text.path) == Some(Format::MultilineAdjlist)
}

pub(in crate::read) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    let (mut scanner, mut builder) = (Scanner::new(state, text), Builder::new(state));
    let (mut line, mut source, mut left) = (Vec::new(), Vec::new(), 0);
    while scanner.next_line(&mut line)? {
        match line.trim_ascii() {
            [b'#', ..] if left == 0 => {}
            line if left == 0 => {
                let expected = || {
                    scanner
                        .invalid(format!("expected a vertex and its degree, found {}", shown(line)))
                };
                let (vertex, degree) = head(line).ok_or_else(expected)?;
                (source, left) = (vertex.to_vec(), degree);
                builder.vertex(&scanner, vertex)?;
            }
            line => {
                let (target, dictionary) = neighbor(line);
                if dictionary.is_none() && target.iter().any(is_separator) {
                    return Err(scanner.invalid(format!(
                        "expected a neighbour and its attributes, found {}",
                        shown(line)
                    )));
                }
                dictionary
                    .into_iter()
                    .flat_map(python::attributes)
                    .for_each(|[key, value]| builder.attribute.offer(&key, &value));
                builder.edge_with_attributes(&scanner, [&source, target], true)?;
                left -= 1;
            }
        }
    }
    if left > 0 {
        return Err(scanner.invalid(format!(
            "the file is cut short: {} lacks {left} of its neighbours",
            shown(&source)
        )));
    }
    builder.finish(&scanner.path, "multi-line adjacency lists", false)
}
