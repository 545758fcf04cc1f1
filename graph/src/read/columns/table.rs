//! A table, as far as its header and its first rows show it.

use super::header::Header;
use super::profile::{Kind, Profile};
use super::vocabulary::{NOUNS, ROW_WORDS};

pub(in crate::read) struct Table<'a> {
    pub(in crate::read) header: &'a Header,
    /// One for each column.
    pub(in crate::read) profiles: Vec<Profile<'a>>,
    /// The columns before this one are known to number the rows.
    pub(in crate::read) first: usize,
    /// No more rows follow.
    pub(in crate::read) is_whole: bool,
    /// Blanks separate the fields, as in the edge lists that programs write.
    pub(in crate::read) is_bare: bool,
    /// The format says that the ends are the first two columns.
    pub(in crate::read) is_fixed: bool,
}

impl Table<'_> {
    pub(in crate::read) fn width(&self) -> usize {
        self.profiles.len()
    }

    pub(in crate::read) fn has_rows(&self) -> bool {
        self.profiles.iter().any(|it| it.rows() > 0)
    }

    pub(super) fn has_names(&self) -> bool {
        !self.header.names.is_empty()
    }

    /// Whether the header and the values of the first column say that it numbers the rows.
    fn starts_with_index(&self) -> bool {
        let ([first, second, _, ..], [name, ..]) = (&self.profiles[..], &self.header.names[..])
        else {
            return false;
        };
        let is_foreign = !self.header.has_word(0, NOUNS) && !first.shares_values(second);
        let is_counter =
            first.counts_from().is_some() && (self.header.is_called(0, ROW_WORDS) || is_foreign);
        name.is_empty() || (is_counter && self.header.weight_rank(2).is_none())
    }

    fn is_index(&self, column: usize) -> bool {
        column < self.first || (column == 0 && self.starts_with_index())
    }

    /// Whether `column` is named as something else than an end.
    pub(super) fn is_misnamed(&self, column: usize) -> bool {
        self.is_index(column)
            || self.header.is_other(column)
            || self.header.weight_rank(column).is_some()
    }

    /// Whether nothing in `column` alone speaks against its being an end.
    pub(super) fn may_be_end(&self, column: usize) -> bool {
        !self.is_misnamed(column) && matches!(self.profiles[column].kind, Kind::Whole | Kind::Text)
    }
}
