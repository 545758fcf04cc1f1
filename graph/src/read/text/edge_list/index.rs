//! A first column that only numbers the rows, as pandas and R write one.

use super::sample::{Ambiguity, Row, Sample};
use crate::cause::Cause;
use crate::notation::numbers::{number, plain_number};
use crate::read::columns::Header;

/// So many rows that count up from 0 may be numbered, and not be the edges of a small tree.
const EVIDENCE: usize = 5;

impl Sample<'_, '_> {
    /// Whether the first column is an index. R leaves its name out of the `header`, which gets one.
    pub(super) fn has_index_below(self, header: &mut Header) -> bool {
        let is_index = self.counts_from().is_some_and(|first| first <= 1) || self.has_row_names();
        if is_index && self.usual_width() == header.names.len() + 1 && header.names.len() >= 2 {
            *header =
                Header::new([String::new()].into_iter().chain(header.names.drain(..)).collect());
        }
        let is_numbered = is_index
            && header.is_called(0, &["x", "row", "edge", "no", "1"])
            && header.weight(&[]) != Some(2);
        header.names.len() >= 3 && (header.names[0].is_empty() || is_numbered)
    }

    /// Whether the first column of a table without a header is an index, or empty.
    pub(super) fn has_index(self) -> Result<bool, Ambiguity> {
        let is_text = |column: usize| self.column(column).any(|it| number(it).is_none());
        // A path or a ring counts up too, but repeats no target. Programs separate those by spaces.
        let is_ambiguous = self.counts_from() == Some(0)
            && self.0.len() >= EVIDENCE
            && self.distinct(1).len() < self.0.len()
            && (1..3).all(|column| self.all(column, |id| plain_number(id).is_some()))
            && !self.0[0].text.starts_with(b"0 ");
        if is_ambiguous && !self.has_row_names() {
            let remedy = "use `columns = 2,3` if so, and `columns = 1,2,3` if they are sources";
            return Err((0, Cause::with_remedy("the first column may number the rows", remedy)));
        }
        let numbers_names =
            self.counts_from().is_some() && self.0.len() > 1 && is_text(1) && is_text(2);
        Ok(self.usual_width() >= 3
            && (numbers_names || self.has_row_names() || self.column(0).next().is_none()))
    }

    /// Whether the first column is numbers in quotes, where other numbers have none. R does that.
    fn has_row_names(self) -> bool {
        let is_named =
            |row: &Row<'_>| row.fields[0].is_quoted && plain_number(row.get(0)).is_some();
        let mut fields = self.0.iter().flat_map(|row| &row.fields);
        self.0.iter().all(is_named) && fields.any(|it| !it.is_quoted && number(&it.text).is_some())
    }

    /// The first value of the first column, if the others count up from it.
    fn counts_from(self) -> Option<u64> {
        let first = plain_number(self.0.first()?.get(0))?;
        let is_in_place =
            |(row, at): (&Row<'_>, u64)| plain_number(row.get(0)) == Some(first.wrapping_add(at));
        self.0.iter().zip(0..).all(is_in_place).then_some(first)
    }
}
