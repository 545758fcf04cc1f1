//! Counts and first occurrences among the rows of a table.

use crate::cause::Cause;

/// Something that was seen after so many lines.
type AtLine<T> = Option<(u64, T)>;

#[derive(Default)]
pub(super) struct RowStats {
    pub(super) rows: u64,
    /// The rows that have a weight.
    pub(super) weighted: u64,
    /// What is wrong with the first value that is no weight.
    pub(super) bad_weight: AtLine<Cause>,
    /// The first id that is no number, where numbers were expected.
    pub(super) first_name: AtLine<String>,
    /// Some id was written as `7.0`.
    pub(super) has_real_ids: bool,
    /// Some id was not UTF-8.
    pub(super) is_legacy: bool,
    /// The last row has no line end.
    pub(super) is_unended: bool,
}

impl RowStats {
    pub(super) fn join(&mut self, lines: u64, next: Self) {
        self.rows += next.rows;
        self.weighted += next.weighted;
        self.bad_weight =
            self.bad_weight.take().or(next.bad_weight.map(|(line, it)| (lines + line, it)));
        self.first_name =
            self.first_name.take().or(next.first_name.map(|(line, it)| (lines + line, it)));
        self.has_real_ids |= next.has_real_ids;
        self.is_legacy |= next.is_legacy;
        self.is_unended |= next.is_unended;
    }
}
