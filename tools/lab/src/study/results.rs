//! The rows of a study, and its page.

use tiergraph_cli::failure::Outcome;

use crate::page::{Page, Row, row};
use crate::trial::{Lab, agreement};

/// Makes `page` that of the study `name`.
pub(super) fn named(name: &str, page: Page) -> Page {
    Page { head: row!("study": name).and(page.head), ..page }
}

/// Publishes the `page` of the study `name`, with the `rows` of its runs.
pub(super) fn conclude(name: &str, lab: &Lab<'_>, mut page: Page, rows: &[Row]) -> Outcome {
    page.findings.push(agreement(rows));
    page.data.push(("runs", rows.to_vec()));
    lab.conclude(&named(name, page), rows)
}

/// The algorithm and the graph of a run.
pub(super) fn case(row: &Row) -> String {
    format!("{} on {}", row.show("algorithm"), row.show("graph"))
}

/// The rows that have `value` under `key`.
pub(super) fn having(rows: &[Row], key: &str, value: &str) -> Vec<Row> {
    rows.iter().filter(|row| row.get(key) == value).cloned().collect()
}
