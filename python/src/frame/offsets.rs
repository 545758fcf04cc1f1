//! The rows of the entries of a compressed matrix.

use std::iter;
use std::ops::Range;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tiergraph_graph::{Field, Fields};

use super::buffer::Numbers;
use super::column::Values;

/// A copy of where each row starts, and then the number of entries.
pub(super) struct Rows(Vec<usize>);

impl Extend<Field> for Rows {
    fn extend<I: IntoIterator<Item = Field>>(&mut self, fields: I) {
        let start =
            |field| if let Field::Whole(start) = field { start as usize } else { usize::MAX };
        self.0.extend(fields.into_iter().map(start));
    }
}

impl Rows {
    pub(super) fn new(offsets: &Numbers, entries: usize) -> PyResult<Self> {
        let mut rows = Self(Vec::new());
        offsets.extend(0..offsets.len(), &mut rows);
        if rows.0.first() == Some(&0) && rows.0.last() == Some(&entries) && rows.0.is_sorted() {
            return Ok(rows);
        }
        Err(PyValueError::new_err(format!(
            "matrix: indptr must rise from 0 to its {entries} entries"
        )))
    }
}

impl Values for Rows {
    fn len(&self) -> usize {
        self.0[self.0.len() - 1]
    }

    fn read(&self, entries: Range<usize>, fields: &mut Fields) -> Result<(), String> {
        let first = self.0.partition_point(|&start| start <= entries.start) - 1;
        let rows = self.0[first..].windows(2).take_while(|it| it[0] < entries.end);
        for (bounds, row) in rows.zip(first as u64..) {
            let count = bounds[1].min(entries.end) - bounds[0].max(entries.start);
            fields.extend(iter::repeat_n(Field::Whole(row), count));
        }
        Ok(())
    }
}
