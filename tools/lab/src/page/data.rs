//! A page's numbers, for scripts and spreadsheets.

use serde_json::{Value, json};
use tiergraph_graph::{printable, write_csv_text};

use super::{Page, Row, row};

pub(super) fn json(page: &Page) -> String {
    let mut whole =
        page.head.clone().and(row!("findings": page.findings, "warnings": page.warnings));
    page.data.iter().for_each(|(name, rows)| whole.set(name, json!(rows)));
    format!("{}\n", json!(whole))
}

/// All rows as one table, without lists. If there are several kinds, a column `table` tells which.
pub(super) fn csv(page: &Page) -> String {
    let named = |name: &str, it: &Row| match page.data.len() {
        1 => it.clone(),
        _ => row!("table": name).and(it.clone()),
    };
    let rows: Vec<Row> =
        page.data.iter().flat_map(|(name, rows)| rows.iter().map(|it| named(name, it))).collect();
    let mut keys = Vec::<&str>::new();
    for key in rows.iter().flat_map(Row::keys) {
        keys.extend((!keys.contains(&key)).then_some(key));
    }
    keys.retain(|key| !rows.iter().any(|it| it.get(key).is_array() || it.get(key).is_object()));
    let header = line(keys.iter().map(|&key| json!(key)));
    let lines = rows.iter().map(|it| line(keys.iter().map(|key| it.get(key).clone())));
    lines.fold(if keys.is_empty() { String::new() } else { header }, |text, line| text + &line)
}

fn line(values: impl Iterator<Item = Value>) -> String {
    let field = |value: Value| match value {
        Value::Null => String::new(),
        Value::String(text) => {
            let mut bytes = Vec::new();
            write_csv_text(&printable(&text), &mut bytes);
            String::from_utf8_lossy(&bytes).into_owned()
        }
        number => number.to_string(),
    };
    values.map(field).collect::<Vec<String>>().join(",") + "\n"
}
