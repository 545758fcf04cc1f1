//! A first column that only numbers the rows, as pandas and R write one.

use super::sample::{Row, Sample};
use crate::notation::numbers::{number, plain_number};
use crate::read::columns::Header;

impl Sample<'_, '_> {
    /// Whether the way in which the first column is written shows that it is an index. R leaves its
    /// name out of the `header`, which gets one.
    pub(super) fn has_index(self, header: &mut Header) -> bool {
        if header.names.is_empty() {
            return self.usual_width() >= 3
                && (self.has_row_names() || self.column(0).next().is_none());
        }
        let is_index = self.counts_from().is_some_and(|first| first <= 1) || self.has_row_names();
        if is_index && self.usual_width() == header.names.len() + 1 && header.names.len() >= 2 {
            *header =
                Header::new([String::new()].into_iter().chain(header.names.drain(..)).collect());
        }
        header.names.len() >= 3 && header.names[0].is_empty()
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
