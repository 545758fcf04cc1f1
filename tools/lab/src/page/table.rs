//! Rows as cells of text, for a terminal and a browser alike.

use super::Row;
use super::unit::heading;

pub(crate) struct Table {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Line>,
    /// Why rows are marked. A row's `status` points here, counting from 1.
    pub(super) reasons: Vec<String>,
}

pub(super) struct Column {
    pub(super) heading: String,
    pub(super) has_numbers: bool,
}

pub(super) struct Line {
    pub(super) cells: Vec<String>,
    pub(super) is_marked: bool,
}

impl Table {
    /// The columns `keys` of `rows`, but for those that no row has a value in.
    pub(crate) fn new(rows: &[Row], keys: &[impl AsRef<str>]) -> Self {
        let is_used = |key: &&str| rows.iter().any(|row| !row.get(key).is_null());
        let keys: Vec<&str> = keys.iter().map(AsRef::as_ref).filter(is_used).collect();
        let column = |key: &&str| Column {
            heading: heading(key),
            has_numbers: rows.iter().any(|row| row.get(key).is_number()),
        };
        let mut reasons = Vec::<String>::new();
        let mut cell = |row: &Row, key: &str| match (key, row.get("reason").as_str()) {
            ("status", Some(reason)) => {
                let known = reasons.iter().position(|it| it == reason);
                reasons.extend(known.is_none().then(|| reason.to_owned()));
                format!("{} [{}]", row.show(key), known.map_or(reasons.len(), |it| it + 1))
            }
            _ => row.show(key),
        };
        let line = |row: &Row| Line {
            cells: keys.iter().map(|key| cell(row, key)).collect(),
            is_marked: !row.is_good(),
        };
        let lines = rows.iter().map(line).collect();
        Self { columns: keys.iter().map(column).collect(), rows: lines, reasons }
    }
}
