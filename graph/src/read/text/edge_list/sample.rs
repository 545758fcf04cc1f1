//! The first rows of a table.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::cause::Cause;
use crate::read::columns::{Header, Profile};
use crate::read::text::fields::{Field, Syntax, filled, make_utf8};
use crate::read::text::stream::{raw_lines, split_line};

/// The most rows and fields that are looked at.
pub(super) const ROWS: usize = 500;
const FIELDS: usize = 1 << 15;
/// The most columns that can be chosen without being asked for.
pub(super) const COLUMNS: usize = 1 << 10;

/// The row of a sample that leaves something open, and what.
pub(super) type Ambiguity = (usize, Cause);

pub(super) struct Row<'a> {
    pub(super) fields: Vec<Field<'a>>,
    pub(super) text: &'a [u8],
    /// The lines before it, and those up to its end.
    pub(super) lines: (u64, u64),
    pub(super) follows_blank: bool,
}

/// Some rows, none of which is blank or a comment.
#[derive(Clone, Copy)]
pub(super) struct Sample<'s, 'a>(pub(super) &'s [Row<'a>]);

/// The first rows of `text`, and whether more of it follows them.
pub(super) fn rows<'a>(
    mut text: &'a [u8],
    syntax: Syntax,
    is_comment: impl Fn(&[u8]) -> bool,
) -> (Vec<Row<'a>>, bool) {
    let (mut rows, mut lines, mut follows_blank) = (Vec::new(), 0, false);
    let mut kept = 0;
    while !text.is_empty() && rows.len() < ROWS && kept < FIELDS {
        let mut fields = Vec::new();
        let rest = (!is_comment(text)).then(|| syntax.split(text, &mut fields).ok()).flatten();
        let (row, after) = text.split_at(text.len() - rest.unwrap_or(split_line(text).1).len());
        let span = (lines, lines + raw_lines(row).count() as u64);
        let is_row = rest.is_some() && filled(&fields) > 0;
        kept += if is_row { fields.len() } else { 0 };
        rows.extend(is_row.then_some(Row {
            fields,
            text: row.trim_ascii_end(),
            lines: span,
            follows_blank,
        }));
        (text, lines, follows_blank) = (after, span.1, !is_row);
    }
    (rows, !text.trim_ascii().is_empty())
}

pub(super) fn header_of(fields: &[Field<'_>]) -> Header {
    /// Far more than any name has. A longer field is not worth splitting into words.
    const LONGEST: usize = 200;
    let name = |field: &Field<'_>| {
        let mut text = field.text[..field.text.len().min(LONGEST)].into();
        make_utf8(&mut text);
        String::from_utf8_lossy(&text).into_owned()
    };
    Header::new(fields[..filled(fields)].iter().take(COLUMNS).map(name).collect())
}

impl Row<'_> {
    pub(super) fn get(&self, column: usize) -> &[u8] {
        self.fields.get(column).map_or(&[], |field| &field.text)
    }

    pub(super) fn width(&self) -> usize {
        filled(&self.fields)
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

    pub(super) fn below(self, row: usize) -> Self {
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

    /// Whether `column` has values, and they all pass `test`.
    pub(super) fn all(self, column: usize, test: impl Fn(&[u8]) -> bool) -> bool {
        self.column(column).next().is_some() && self.column(column).all(test)
    }

    /// What the values of each of so many columns are like.
    pub(super) fn profiles(self, width: usize) -> Vec<Profile<'s>> {
        (0..width)
            .map(|column| Profile::new(self.0.iter().map(|row| row.get(column)).collect()))
            .collect()
    }

    /// The values of `column`, sorted and each once.
    pub(super) fn distinct(self, column: usize) -> BTreeSet<&'s [u8]> {
        self.column(column).collect()
    }
}
