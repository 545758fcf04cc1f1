//! Python's arrays, lists and tables as frames, which the library reads where they are.

mod arrow;
mod buffer;
mod column;
mod objects;
mod offsets;

use std::ops::Range;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tiergraph_graph::{self as graph, Field, Fields};

use self::column::Values;

/// Values of any type, which the library can read.
#[pyclass(frozen, from_py_object, module = "_tiergraph.native")]
#[derive(Clone)]
pub(crate) struct Column {
    values: Arc<dyn Values>,
    /// NumPy's name for their type, if they are numbers of one type.
    #[pyo3(get)]
    dtype: Option<String>,
}

#[pymethods]
impl Column {
    /// Numbers behind the buffer protocol, of any stride.
    #[staticmethod]
    fn of_buffer(array: &Bound<'_, PyAny>) -> PyResult<Self> {
        let numbers = buffer::Numbers::new(array)?;
        Ok(Self { dtype: Some(numbers.dtype()), values: Arc::new(numbers) })
    }

    /// Anything that can be sliced.
    #[staticmethod]
    fn of_objects(sequence: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self { values: Arc::new(objects::Objects::new(sequence)?), dtype: None })
    }

    /// The row of each of so many `entries`, from where each row of a compressed matrix starts.
    #[staticmethod]
    fn of_offsets(offsets: &Bound<'_, PyAny>, entries: usize) -> PyResult<Self> {
        let rows = offsets::Rows::new(&buffer::Numbers::new(offsets)?, entries)?;
        Ok(Self { values: Arc::new(rows), dtype: None })
    }

    /// Whether its first value is text.
    fn is_text(&self) -> bool {
        let mut fields = Fields::default();
        self.values.read(0..self.values.len().min(1), &mut fields).is_ok() && fields.has_text()
    }

    /// So many values that are neither numbers nor text.
    #[staticmethod]
    fn of_others(count: usize) -> Self {
        Self { values: Arc::new(Others(count)), dtype: None }
    }
}

struct Others(usize);

impl Values for Others {
    fn len(&self) -> usize {
        self.0
    }

    fn read(&self, rows: Range<usize>, fields: &mut Fields) -> Result<(), String> {
        fields.extend(rows.map(|_| Field::Other));
        Ok(())
    }
}

/// The named columns of a table that has `__arrow_c_stream__`.
#[pyfunction]
pub(crate) fn arrow_columns(table: &Bound<'_, PyAny>) -> PyResult<Vec<(String, Column)>> {
    let named = |it: arrow::Chunks| {
        (it.name().to_owned(), Column { dtype: it.dtype(), values: Arc::new(it) })
    };
    Ok(arrow::columns(table)?.into_iter().map(named).collect())
}

/// Named columns of one length.
#[pyclass(frozen, module = "_tiergraph.native")]
pub(crate) struct Frame(Arc<Columns>);

struct Columns {
    name: String,
    names: Vec<String>,
    columns: Vec<Column>,
}

#[pymethods]
impl Frame {
    #[new]
    fn new(name: String, columns: Vec<(String, Column)>) -> PyResult<Self> {
        let length =
            |(name, it): &(String, Column)| format!("{name} has {} values", it.values.len());
        if let Some(pair) =
            columns.windows(2).find(|it| it[0].1.values.len() != it[1].1.values.len())
        {
            let [one, other] = [&pair[0], &pair[1]].map(length);
            return Err(PyValueError::new_err(format!("{name}: {one}, and {other}")));
        }
        let (names, columns) = columns.into_iter().unzip();
        Ok(Self(Arc::new(Columns { name, names, columns })))
    }
}

impl Frame {
    pub(crate) fn shared(&self) -> Arc<dyn graph::Frame> {
        self.0.clone()
    }
}

impl graph::Frame for Columns {
    fn name(&self) -> &str {
        &self.name
    }

    fn names(&self) -> &[String] {
        &self.names
    }

    fn rows(&self) -> usize {
        self.columns.first().map_or(0, |it| it.values.len())
    }

    fn read(&self, column: usize, rows: Range<usize>, fields: &mut Fields) -> Result<(), String> {
        self.columns[column].values.read(rows, fields)
    }
}
