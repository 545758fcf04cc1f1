//! What the first rows show of how ids and weights are written.

use super::sample::{Ambiguity, COLUMNS, Row, Sample};
use crate::cause::Cause;
use crate::notation::escape::shown;
use crate::notation::numbers::{
    NoWeight, is_grouped, is_missing, plain_number, shows_decimal_comma, whole,
};
use crate::read::text::fields::{Field, Syntax};
use crate::read::text::layout::IdRule;

impl<'s, 'a> Sample<'s, 'a> {
    /// How the ids at `ends` are to be taken.
    pub(super) fn id_rule(self, ends: [usize; 2]) -> Result<IdRule, Ambiguity> {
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
            let problem = format!("id {} may have thousands separators", shown(id));
            return Err((at, Cause::with_remedy(problem, "save ids plainly, or use `text_ids`")));
        }
        let is_numeric = self.0.is_empty()
            || (ids.clone().any(is_whole) && ids.all(|id| is_whole(id) || is_missing(id)));
        Ok(if is_numeric { IdRule::Numbers } else { IdRule::Text })
    }

    /// The first id that is no number, if most are numbers.
    pub(super) fn first_odd_name(self, ends: [usize; 2]) -> Option<(&'s Row<'a>, &'s [u8])> {
        let all = self.0.iter().flat_map(|row| ends.map(|end| (row, row.get(end))));
        let mut names = all.filter(|(_, id)| plain_number(id).is_none());
        (2 * names.clone().count() < self.0.len()).then(|| names.next())?
    }

    /// Whether an id at `ends` starts with `mark`, outside quotes.
    pub(super) fn starts_id(self, ends: [usize; 2], mark: u8) -> bool {
        let mut ids = self.0.iter().flat_map(|row| ends.map(|end| row.fields.get(end))).flatten();
        ids.any(|id| !id.is_quoted && id.text.first() == Some(&mark))
    }

    /// Whether there are only two or three wide rows, of which the first two have values in common.
    pub(super) fn may_be_turned(self) -> bool {
        const WIDE: usize = 5;
        let ([first, second] | [first, second, _]) = self.0 else { return false };
        let is_shared =
            |field: &&Field<'_>| second.fields.iter().take(COLUMNS).any(|it| it.text == field.text);
        first.width() >= WIDE
            && 3 * first.fields.iter().take(COLUMNS).filter(is_shared).count()
                > first.width().min(COLUMNS)
    }

    /// Fails if each row starts as `(1, 2` or `1: 2 3` does.
    pub(super) fn check_unpunctuated(self, first: usize) -> Result<(), Ambiguity> {
        let is_punctuated = self
            .0
            .iter()
            .all(|row| !row.fields.get(first).is_some_and(|id| id.is_quoted))
            && self.all(first, |id| match id {
                [b'(' | b'[' | b'{', rest @ ..] => !rest.iter().any(|byte| b")]}".contains(byte)),
                [number @ .., b':'] => plain_number(number).is_some(),
                _ => false,
            });
        let problem = "brackets or colons would be part of the ids";
        if is_punctuated {
            Err((0, Cause::with_remedy(problem, "remove them, or use `columns`")))
        } else {
            Ok(())
        }
    }

    /// Whether the weights in `column` have a decimal comma.
    pub(super) fn decimal_comma(
        self,
        column: usize,
        syntax: Syntax,
    ) -> Result<Option<bool>, Ambiguity> {
        let mut values = self.column(column);
        let evident = values.clone().find_map(shows_decimal_comma);
        // Semicolons separate the fields where the comma is the decimal mark.
        if evident.is_some() || syntax.separator != Some(b';') {
            return Ok(evident);
        }
        if values.clone().any(|value| value.contains(&b',')) {
            return Ok(Some(true));
        }
        let grouped = self.0.iter().position(|row| is_grouped(row.get(column), b'.'));
        grouped
            .filter(|_| values.any(|value| plain_number(value).is_some()))
            .map_or(Ok(None), |at| {
                Err((at, NoWeight::Ambiguous.cause(shown(self.0[at].get(column)))))
            })
    }
}

/// Whether `id` is digits in threes, separated by some kind of space.
fn is_spaced(id: &[u8]) -> bool {
    is_grouped(
        String::from_utf8_lossy(id).replace([' ', '\u{a0}', '\u{202f}'], "_").as_bytes(),
        b'_',
    )
}
