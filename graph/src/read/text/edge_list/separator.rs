//! Detecting what separates the fields of an edge list.

use super::sample::header_of;
use super::top::MOST_TITLES;
use crate::notation::numbers::{number, weight};
use crate::read::columns::Naming;
use crate::read::text::fields::{Field, Syntax, filled};

/// Of those that do equally well, the last wins. Blanks are first, since names may hold them.
const SEPARATORS: [Option<u8>; 5] = [None, Some(b','), Some(b'|'), Some(b';'), Some(b'\t')];

/// The syntax of `lines`, none of which is blank or a comment.
pub(super) fn choose(lines: &[&[u8]], no_quotes: bool) -> Syntax {
    // Titles may be separated otherwise than the table, so the first lines count least.
    let (top, body) = lines.split_at((lines.len() / 2).min(MOST_TITLES));
    let merit = |syntax: &Syntax| {
        let has_names = |line: &&[u8]| {
            header_of(&syntax.fields(line)).ends().is_some_and(|it| it.naming == Naming::Usual)
        };
        let sum = |lines: &[&[u8]]| lines.iter().map(|line| score(*syntax, line)).sum::<usize>();
        (sum(body), top.iter().any(has_names), sum(top))
    };
    let candidates = SEPARATORS.map(|separator| Syntax { separator, no_quotes });
    let best = candidates.into_iter().max_by_key(merit).unwrap_or_default();
    // Numbers may be separated by tabs and spaces in any mixture, if no empty field can get lost.
    let is_alike = |line: &&[u8]| {
        let fields = best.fields(line);
        fields.len() <= 3 && fields == candidates[0].fields(line)
    };
    let is_loose = best.separator == Some(b'\t')
        && lines.iter().all(is_alike)
        && body.iter().all(|line| starts_with_numbers(&best.fields(line)));
    if is_loose { candidates[0] } else { best }
}

fn starts_with_numbers(fields: &[Field<'_>]) -> bool {
    matches!(fields, [a, b, ..] if number(&a.text).and(number(&b.text)).is_some())
}

/// How well `syntax` splits `line`: best if the first two fields hold nothing that might separate
/// them.
fn score(syntax: Syntax, line: &[u8]) -> usize {
    let fields = syntax.fields(line);
    let holds = |field: &Field<'_>, bytes: &[u8]| {
        !field.is_quoted && field.text.iter().any(|byte| bytes.contains(byte))
    };
    let is_mixed = |field: &Field<'_>| {
        holds(field, b",|;\t")
            && weight(&field.text, Some(true)).is_err()
            && !field.text.starts_with(b"{")
    };
    let first_two = || fields.iter().take(2);
    match syntax.separator {
        _ if filled(&fields) < 2 => 0,
        None if starts_with_numbers(&fields) => 4,
        None if line.contains(&b'\t') || fields.iter().any(is_mixed) => 1,
        None if first_two().any(|field| holds(field, b",")) => 1,
        Some(_) if first_two().any(|field| holds(field, b"\t")) => 1,
        Some(_) if first_two().any(is_mixed) => 2,
        Some(_) if first_two().any(|field| holds(field, b" ")) => 3,
        _ => 4,
    }
}
