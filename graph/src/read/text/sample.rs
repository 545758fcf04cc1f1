//! The first rows of a table, and what they show of it.

use std::cmp::Reverse;

use super::fields::{Field, Syntax, filled, make_utf8, shown};
use super::numbers::{self, is_grouped, is_missing, plain_number, shows_decimal_comma, whole};
use super::rows::IdRule;
use super::stream::{raw_lines, split_line};
use crate::LoadOptions;
use crate::read::columns::{Header, Naming};

/// Rows that are looked at.
pub(super) const ROWS: usize = 500;
/// The most lines above a table.
pub(super) const MOST_TITLES: usize = 20;
/// So many rows of numbers show that words above them are no edge.
const PLENTY: usize = 8;

pub(super) struct Row<'a> {
    pub(super) fields: Vec<Field<'a>>,
    pub(super) text: &'a [u8],
    /// The lines before it, and those up to its end.
    pub(super) lines: (u64, u64),
    follows_blank: bool,
}

/// Some rows, none of which is blank or a comment.
#[derive(Clone, Copy)]
pub(super) struct Sample<'s, 'a>(pub(super) &'s [Row<'a>]);

pub(super) fn rows<'a>(
    mut text: &'a [u8],
    syntax: Syntax,
    is_comment: impl Fn(&[u8]) -> bool,
) -> Vec<Row<'a>> {
    let (mut rows, mut lines, mut follows_blank) = (Vec::new(), 0, false);
    while !text.is_empty() && rows.len() < ROWS {
        let mut fields = Vec::new();
        let rest = (!is_comment(text)).then(|| syntax.split(text, &mut fields).ok()).flatten();
        let (row, after) = text.split_at(text.len() - rest.unwrap_or(split_line(text).1).len());
        let span = (lines, lines + raw_lines(row).count() as u64);
        let is_row = rest.is_some() && filled(&fields) > 0;
        rows.extend(is_row.then_some(Row {
            fields,
            text: row.trim_ascii_end(),
            lines: span,
            follows_blank,
        }));
        (text, lines, follows_blank) = (after, span.1, !is_row);
    }
    rows
}

pub(super) fn header_of(fields: &[Field<'_>]) -> Header {
    /// Far more than any name has. A longer field is not worth parting into words.
    const LONGEST: usize = 200;
    let name = |field: &Field<'_>| {
        let mut text = field.text[..field.text.len().min(LONGEST)].into();
        make_utf8(&mut text);
        String::from_utf8_lossy(&text).into_owned()
    };
    Header::new(fields[..filled(fields)].iter().take(1 << 10).map(name).collect())
}

fn is_number(field: &[u8]) -> bool {
    numbers::weight(field, None).is_ok() || is_grouped(field, b',')
}

/// Whether `field` starts as a number or a date does.
fn is_figure(field: &[u8]) -> bool {
    matches!(field, [b'0'..=b'9', ..] | [b'-' | b'+' | b'.' | b'$', b'0'..=b'9' | b'.', ..])
}

impl Row<'_> {
    pub(super) fn get(&self, column: usize) -> &[u8] {
        self.fields.get(column).map_or(&[], |field| &field.text)
    }

    pub(super) fn width(&self) -> usize {
        filled(&self.fields)
    }

    fn is_numeric(&self) -> bool {
        is_number(self.get(0)) && is_number(self.get(1))
    }

    fn has_numbers(&self) -> bool {
        self.fields.iter().any(|field| is_number(&field.text))
    }
}

impl<'s, 'a> Sample<'s, 'a> {
    pub(super) fn column(self, column: usize) -> impl Iterator<Item = &'s [u8]> + Clone {
        self.0.iter().map(move |row| row.get(column)).filter(|field| !field.is_empty())
    }

    pub(super) fn ids(
        self,
        [source, target]: [usize; 2],
    ) -> impl Iterator<Item = &'s [u8]> + Clone {
        self.column(source).chain(self.column(target))
    }

    fn below(self, row: usize) -> Self {
        Self(&self.0[row + 1..])
    }

    /// The width that most rows have.
    pub(super) fn usual_width(self) -> usize {
        let mut widths: Vec<usize> = self.0.iter().map(Row::width).collect();
        widths.sort_unstable();
        widths
            .chunk_by(|a, b| a == b)
            .max_by_key(|run| (run.len(), Reverse(run[0])))
            .map_or(0, |run| run[0])
    }

    /// The number of titles above the table, and whether its first row is a header.
    pub(super) fn top(self, options: &LoadOptions) -> Result<(usize, bool), (usize, String)> {
        let named = (0..self.0.len().min(MOST_TITLES))
            .take_while(|&at| at == 0 || !self.0[at - 1].is_numeric());
        let named = named.into_iter().find(|&at| self.is_named(at, options));
        match (options.header, named) {
            (Some(false), _) => Ok((0, false)),
            (Some(true), None) => Ok((0, !self.0.is_empty())),
            (_, Some(at)) => {
                let (header, is_numeric) =
                    (&self.0[at], self.below(at).0.iter().all(Row::is_numeric));
                let is_title = |row: &Row<'_>| {
                    row.width() != header.width() || header.follows_blank || is_numeric
                };
                if options.header.is_some() || self.0[..at].iter().all(is_title) {
                    return Ok((at, true));
                }
                let remedy =
                    "use --header yes if the lines above it are titles, and --header no if not";
                Err((at, format!("{} may be a header or an edge; {remedy}", shown(header.text))))
            }
            (None, None) => {
                let titles =
                    (0..self.0.len().min(MOST_TITLES)).take_while(|&at| self.is_title(at)).count();
                let titles =
                    self.0.get(titles).filter(|row| row.width() >= 2).map_or(0, |_| titles);
                Ok((titles, !self.0.is_empty() && self.is_unknown_header(titles)))
            }
        }
    }

    /// Whether row `at` has the names that the user gave, or names for a source and a target.
    fn is_named(self, at: usize, options: &LoadOptions) -> bool {
        let header = header_of(&self.0[at].fields);
        let mut asked =
            options.columns.iter().filter(|name| name.parse::<usize>().is_err()).peekable();
        if asked.peek().is_some() {
            return asked.all(|name| header.find(name).is_some());
        }
        let is_word = |end: usize| {
            header.names[end].chars().all(|it| it.is_alphanumeric() || " _-.".contains(it))
        };
        match header.ends() {
            Some((_, Naming::Usual)) => true,
            Some((ends, Naming::Known)) => {
                ends.into_iter().all(is_word) && !self.is_like_ids(at, ends)
            }
            _ => false,
        }
    }

    /// Whether the fields at `ends` of row `at` are of a kind with those below, as `n1` is with `n7`.
    fn is_like_ids(self, at: usize, ends: [usize; 2]) -> bool {
        let ([one, other], below) = (ends.map(|end| self.0[at].get(end)), self.below(at));
        let stem = &one[..one.iter().zip(other).take_while(|(a, b)| a == b).count()];
        let is_alike = |id: &[u8]| {
            id == one
                || id == other
                || (!stem.is_empty() && id.starts_with(stem))
                || (one.len() == 1 && matches!(id, [letter] if letter.is_ascii_alphabetic()))
        };
        below.0.is_empty() || below.ids(ends).any(is_alike)
    }

    /// Whether row `at` has words, and cannot belong to the table below it.
    fn is_title(self, at: usize) -> bool {
        let (row, below) = (&self.0[at], self.below(at));
        let Some(next) = below.0.first() else { return false };
        let body = &below.0
            [below.0.iter().take(MOST_TITLES).take_while(|row| !row.is_numeric()).count()..];
        let is_numeric = !body.is_empty() && body.iter().all(Row::is_numeric);
        let (width, usual) = (row.width(), below.usual_width());
        let is_set_off = match is_numeric {
            // The last line of words is the header, unless it is too wide for one.
            true if next.is_numeric() => width > usual || (next.follows_blank && row.has_numbers()),
            true => width != usual || next.follows_blank || body.len() >= PLENTY,
            false => width != usual && next.follows_blank,
        };
        let has_words = row.fields.iter().any(|it| {
            !is_number(&it.text)
                && it.text.iter().any(|it| it.is_ascii_alphabetic() || !it.is_ascii())
        });
        has_words && !row.is_numeric() && (width < 2 || (is_set_off && !self.recurs(at)))
    }

    /// Whether an end of row `at` is an end of a later row too.
    fn recurs(self, at: usize) -> bool {
        self.below(at).ids([0, 1]).any(|id| id == self.0[at].get(0) || id == self.0[at].get(1))
    }

    /// Whether row `at` is words above a column of figures, or leaves room for an index column.
    fn is_unknown_header(self, at: usize) -> bool {
        let (row, below) = (&self.0[at], self.below(at));
        let tops_figures = |column: usize| {
            let (top, mut values) =
                (row.get(column), below.column(column).filter(|it| !is_missing(it)).peekable());
            !top.is_empty()
                && !is_figure(top)
                && !is_missing(top)
                && values.peek().is_some()
                && values.all(is_figure)
        };
        let is_named = |column: usize| header_of(&row.fields).weight(&[]) == Some(column);
        let has_index = row.get(0).is_empty() && row.width() >= 3;
        let names_weight = (1..row.width()).any(|column| is_named(column) && tops_figures(column));
        let tops_ids = (0..2).all(tops_figures)
            || (0..2).any(|it| tops_figures(it) && below.0.len() >= PLENTY);
        let tops_others = (2..row.width()).any(tops_figures) && !self.recurs(at);
        has_index || (!row.has_numbers() && (names_weight || tops_ids || tops_others))
    }

    /// The first value of the first column, if the others count up from it.
    pub(super) fn counts_from(self) -> Option<u64> {
        let first =
            plain_number(self.0.first()?.get(0)).filter(|&first| first < u64::MAX - ROWS as u64)?;
        self.0
            .iter()
            .zip(first..)
            .all(|(row, number)| plain_number(row.get(0)) == Some(number))
            .then_some(first)
    }

    /// The rows that there would be if the first held the counts of vertices and edges.
    pub(super) fn rows_if_counted(self) -> Option<u64> {
        let first = self.0.first().filter(|row| row.width() == 2 && self.0.len() > 3)?;
        let (vertices, edges) = (plain_number(first.get(0))?, plain_number(first.get(1))?);
        self.below(0)
            .ids([0, 1])
            .all(|id| plain_number(id) <= Some(vertices))
            .then_some(edges.checked_add(1)?)
    }

    /// How the ids at `ends` are to be taken, or else a row and why that cannot be told.
    pub(super) fn id_rule(self, ends: [usize; 2]) -> Result<IdRule, (usize, String)> {
        let is_whole =
            |id: &[u8]| plain_number(id).is_some() || whole(id, id.contains(&b',')).is_some();
        let is_thousands =
            |id: &[u8]| is_grouped(id, b',') || is_grouped(id, b'.') || is_spaced(id);
        let is_small = |id: &[u8]| plain_number(id).is_some_and(|it| it < 1000);
        let grouped = self.0.iter().enumerate().find_map(|(at, row)| {
            ends.iter().map(|&end| row.get(end)).find(|id| is_thousands(id)).map(|id| (at, id))
        });
        let mut ids = self.ids(ends);
        if let Some((at, id)) = grouped.filter(|_| {
            ids.clone().any(is_small) && ids.clone().all(|id| is_small(id) || is_thousands(id))
        }) {
            return Err((
                at,
                format!(
                    "id {} may have its thousands parted; save ids plainly, or use --text-ids",
                    shown(id)
                ),
            ));
        }
        let is_numeric = self.0.is_empty()
            || (ids.clone().any(is_whole) && ids.all(|id| is_whole(id) || is_missing(id)));
        Ok(if is_numeric { IdRule::Numbers } else { IdRule::Text })
    }

    /// Whether `column` is meant for weights, even if some are wrong. Labels and dates are not.
    pub(super) fn holds_weights(self, column: usize) -> bool {
        let is_date = |field: &[u8]| {
            field.iter().skip(1).filter(|byte| b"-/:. ".contains(byte)).count() >= 2
                || field.contains(&b':')
        };
        let is_meant = |field: &&[u8]| {
            is_number(field) || is_missing(field) || (is_figure(field) && !is_date(field))
        };
        2 * self.column(column).filter(is_meant).count() >= self.column(column).count()
    }

    /// Whether the weights in `column` have a decimal comma, or else a row that has two readings.
    pub(super) fn decimal_comma(
        self,
        column: usize,
        syntax: Syntax,
    ) -> Result<Option<bool>, usize> {
        let mut values = self.column(column);
        let shown = values.clone().find_map(shows_decimal_comma);
        // Semicolons part the fields where the comma is the decimal mark.
        if shown.is_some() || syntax.separator != Some(b';') {
            return Ok(shown);
        }
        if values.clone().any(|value| value.contains(&b',')) {
            return Ok(Some(true));
        }
        let grouped = self.0.iter().position(|row| is_grouped(row.get(column), b'.'));
        grouped.filter(|_| values.any(|value| plain_number(value).is_some())).map_or(Ok(None), Err)
    }
}

/// Whether `id` is digits in threes, parted by some kind of space.
fn is_spaced(id: &[u8]) -> bool {
    is_grouped(
        String::from_utf8_lossy(id).replace([' ', '\u{a0}', '\u{202f}'], "_").as_bytes(),
        b'_',
    )
}
