//! Python objects, which are read with the GIL, a slice at a time.

use std::ops::Range;

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PySlice, PyString};
use tiergraph_graph::{Field, Fields};

use super::column::Values;

pub(super) struct Objects {
    sequence: Py<PyAny>,
    len: usize,
}

impl Objects {
    pub(super) fn new(sequence: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self { sequence: sequence.clone().unbind(), len: sequence.len()? })
    }

    fn append(&self, py: Python<'_>, rows: Range<usize>, fields: &mut Fields) -> PyResult<()> {
        let slice = PySlice::new(py, rows.start as isize, rows.end as isize, 1);
        let mut items = self.sequence.bind(py).get_item(slice)?;
        if items.hasattr("tolist")? {
            items = items.call_method0("tolist")?;
        }
        for item in items.try_iter()? {
            let item = item?;
            match item.cast::<PyString>() {
                Ok(text) => fields.push_text(text.to_str()?.as_bytes()),
                Err(_) => fields.extend([number(&item)]),
            }
        }
        Ok(())
    }
}

fn number(item: &Bound<'_, PyAny>) -> Field {
    let whole = || {
        item.extract::<i64>().map(Field::from).or_else(|_| item.extract::<u64>().map(Field::from))
    };
    let real = || item.extract::<f64>().map(Field::from);
    let is_missing = || item.is_none() || item.get_type().name().is_ok_and(|it| it == "NAType");
    match () {
        () if item.is_exact_instance_of::<PyInt>() => whole(),
        () if item.is_instance_of::<PyFloat>() => real(),
        () if is_missing() => Ok(Field::Null),
        () if item.extract::<bool>().is_ok() => Ok(Field::Other),
        () => whole().or_else(|_| real()),
    }
    .unwrap_or(Field::Other)
}

impl Values for Objects {
    fn len(&self) -> usize {
        self.len
    }

    fn read(&self, rows: Range<usize>, fields: &mut Fields) -> Result<(), String> {
        Python::try_attach(|py| self.append(py, rows, fields).map_err(|error| error.to_string()))
            .unwrap_or_else(|| Err("Python is ending".to_owned()))
    }
}
