//! What the first rows show of how ids and weights are written.

use super::sample::{Ambiguity, Row, Sample, is_number, starts_as_number};
use crate::cause::Cause;
use crate::notation::escape::shown;
use crate::notation::numbers::{
    NoWeight, is_grouped, is_missing, plain_number, shows_decimal_comma, whole,
};
use crate::read::text::fields::Syntax;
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

    /// Whether `column` is meant for weights, even if some are wrong. Labels and dates are not.
    pub(super) fn holds_weights(self, column: usize) -> bool {
        let is_date = |field: &[u8]| {
            field.iter().skip(1).filter(|byte| b"-/:. ".contains(byte)).count() >= 2
                || field.contains(&b':')
        };
        let is_meant = |field: &&[u8]| {
            is_number(field) || is_missing(field) || (starts_as_number(field) && !is_date(field))
        };
        2 * self.column(column).filter(is_meant).count() >= self.column(column).count()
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
