//! Telling the titles and the header of a table from its rows.

use super::sample::{Ambiguity, Row, Sample, header_of};
use crate::LoadOptions;
use crate::cause::Cause;
use crate::notation::escape::shown;
use crate::notation::numbers::{is_missing, plain_number};
use crate::read::columns::{Header, Naming, is_number, is_truth, starts_as_number};
use crate::read::text::fields::Field;

/// The most lines above a table.
pub(super) const MOST_TITLES: usize = 20;
/// So many rows of numbers show that words above them are no edge.
const PLENTY: usize = 8;
/// The columns that are looked at.
const WIDEST: usize = 64;

fn header_of_word(word: &[u8]) -> Header {
    header_of(&[Field { text: word.into(), is_quoted: false }])
}

impl Row<'_> {
    fn is_numeric(&self) -> bool {
        is_number(self.get(0)) && is_number(self.get(1))
    }

    fn has_numbers(&self) -> bool {
        self.fields.iter().any(|field| is_number(&field.text))
    }
}

impl Sample<'_, '_> {
    /// The number of titles above the table, and whether its first row is a header.
    pub(super) fn top(self, options: &LoadOptions) -> Result<(usize, bool), Ambiguity> {
        let mut named = (0..self.0.len().min(MOST_TITLES))
            .take_while(|&at| at == 0 || !self.0[at - 1].is_numeric());
        let named = named.find(|&at| self.is_named(at, options));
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
                let remedy = "use `header = true` if the lines above it are titles, and `header = false` if not";
                let problem = format!("{} may be a header or an edge", shown(header.text));
                Err((at, Cause::with_remedy(problem, remedy)))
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
        match header.ends().map(|it| (it.ends, it.naming)) {
            Some((_, Naming::Usual)) => true,
            Some((ends, Naming::Known)) => {
                ends.into_iter().all(is_word) && !self.is_like_ids(at, ends)
            }
            _ => false,
        }
    }

    /// Whether the `ends` of row `at` are of a kind with those below, as `n1` is with `n7`.
    fn is_like_ids(self, at: usize, ends: [usize; 2]) -> bool {
        let ([one, other], below) = (ends.map(|end| self.0[at].get(end)), self.below(at));
        let stem = &one[..one.iter().zip(other).take_while(|(a, b)| a == b).count()];
        let is_alike = |id: &[u8]| {
            id == one
                || id == other
                || (!stem.is_empty() && id.starts_with(stem))
                || (one.len() == 1 && matches!(id, [letter] if letter.is_ascii_alphabetic()))
        };
        let may_be_edge = self.0[at].width() == 2 || self.0[at].has_numbers();
        (below.0.is_empty() && may_be_edge) || below.ids(ends).any(is_alike)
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

    /// Whether row `at` has no id of the rows below it, and its words are those of a header, or lack
    /// the digits and marks that all those ids have.
    fn is_unlike_ids(self, at: usize) -> bool {
        let (row, below, header) = (&self.0[at], self.below(at), header_of(&self.0[at].fields));
        let is_code = |id: &[u8]| id.iter().any(|it| it.is_ascii_digit() || b"@/:".contains(it));
        let is_named = |column: usize| {
            header.names_vertices(column)
                && !below.column(column).any(|id| header_of_word(id).names_vertices(0))
        };
        let is_plainer = below.0.len() >= PLENTY
            && (0..2).all(|it| !is_code(row.get(it)) && below.all(it, is_code));
        let has_term = || {
            (0..row.width().min(WIDEST)).any(|it| {
                header.is_term(it)
                    && below.column(it).all(|value| !header_of_word(value).is_term(0))
            })
        };
        !below.0.is_empty()
            && !row.has_numbers()
            && (is_plainer || (row.width() > 2 && has_term()) || (0..2).all(is_named))
            && !self.recurs(at)
    }

    /// Whether the first row, which is taken for an edge, is the only one of many that meets no other.
    pub(super) fn starts_apart(self, ends: [usize; 2]) -> bool {
        let mut ids: Vec<&[u8]> = self.ids(ends).collect();
        ids.sort_unstable();
        let is_single = |id: &[u8]| ids.get(ids.partition_point(|it| *it < id) + 1) != Some(&id);
        let is_apart = |row: &Row<'_>| ends.iter().all(|&end| is_single(row.get(end)));
        let is_word =
            |row: &Row<'_>| row.fields.iter().all(|it| !it.text.iter().any(u8::is_ascii_digit));
        let is_new =
            |column: usize| self.below(0).column(column).all(|it| it != self.0[0].get(column));
        let is_wide = self.0.len() > 3
            && self.0[0].width() > 2
            && (0..self.0[0].width().min(WIDEST)).all(is_new);
        (is_wide || self.0.len() > MOST_TITLES)
            && is_word(&self.0[0])
            && is_apart(&self.0[0])
            && !self.0[1..].iter().any(is_apart)
    }

    /// Whether row `at` is words above a column of numbers, or leaves room for an index column.
    fn is_unknown_header(self, at: usize) -> bool {
        let (row, below) = (&self.0[at], self.below(at));
        let is_above_numbers = |column: usize| {
            let (top, mut values) =
                (row.get(column), below.column(column).filter(|it| !is_missing(it)).peekable());
            let is_value = |field: &[u8]| starts_as_number(field) || is_truth(field);
            !top.is_empty()
                && !is_value(top)
                && !is_missing(top)
                && values.peek().is_some()
                && values.all(is_value)
        };
        let has_index = row.get(0).is_empty() && row.width() >= 3 && below.all(0, |_| true);
        // pandas numbers the columns that have no names.
        let is_numbered = (0..row.width()).all(|it| plain_number(row.get(it)) == Some(it as u64))
            && (0..2).all(|column| below.all(column, |id| !starts_as_number(id)));
        let names_weight = {
            let header = header_of(&row.fields);
            (1..header.names.len())
                .any(|it| header.weight_rank(it).is_some() && is_above_numbers(it))
        };
        let is_above_ids = (0..2).all(is_above_numbers)
            || (0..2).any(|it| is_above_numbers(it) && below.0.len() >= PLENTY);
        let is_above_others = row.width() > 2
            && (0..row.width().min(WIDEST)).any(is_above_numbers)
            && !self.recurs(at);
        has_index
            || is_numbered
            || self.is_unlike_ids(at)
            || (!row.has_numbers() && (names_weight || is_above_ids || is_above_others))
    }
}
