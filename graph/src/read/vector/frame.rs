//! A vector from a frame: of ids and values, or of just one of them.

use std::path::Path;

use tiergraph_runtime::Runtime;

use super::values::{Lines, Vector};
use crate::{Error, Field, Fields, Frame, Result};

/// The rows that are read at a time.
const ROWS: usize = 1 << 14;

/// Says whether there were ids.
pub(super) fn read(rt: &Runtime, frame: &dyn Frame, vector: &mut Vector<'_>) -> Result<bool> {
    let invalid = |cause: String| Error::invalid(Path::new(frame.name()), None, cause);
    let (width, mut columns) = (frame.names().len(), <[Fields; 2]>::default());
    let has_ids = width > 1 || vector.lines == Lines::Ids;
    (!has_ids).then(|| vector.follow_vertices());
    for first in (0..frame.rows()).step_by(ROWS) {
        rt.monitor().check()?;
        let rows = first..frame.rows().min(first + ROWS);
        for (column, fields) in columns.iter_mut().enumerate().take(width) {
            fields.fill(frame, column, rows.clone()).map_err(invalid)?;
        }
        let (ids, values) =
            (has_ids.then_some(&columns[0]), columns[..width].get(usize::from(has_ids)));
        for (index, row) in rows.enumerate() {
            let id = ids.map(|it| String::from_utf8_lossy(&it.text(index)).into_owned());
            let found = id.as_deref().and_then(|id| vector.find(id));
            values
                .map_or(Ok(1.0), |it| value(it, index))
                .and_then(|value| vector.set(id.as_deref(), found, value))
                .map_err(|cause| invalid(format!("item {row}: {cause}")))?;
        }
    }
    Ok(has_ids)
}

fn value(fields: &Fields, index: usize) -> Result<f64, String> {
    match fields.values[index] {
        Field::Whole(value) => Ok(value as f64),
        Field::Negative(value) => Ok(value as f64),
        Field::Real(value) if !value.is_nan() => Ok(value),
        _ => Err(format!("the value is {}, and must be a number", fields.shown(index))),
    }
}
